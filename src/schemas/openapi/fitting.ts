// Whether a member of a value, or the text of an element, fits a field.
import { isList, isPlainObject } from '../../checks.js';
import { impliesList, type Mapping, TEXT_KEY } from '../../mapping/model.js';
import { booleanOf } from '../../xml/booleans.js';
import { isScalar } from './facts.js';

const INFINITE = /^([+-]?INF|NaN)$/;

/** False only if the member is sure not to fit the field. Text may stand for any scalar. */
export function admits(field: Mapping, member: unknown): boolean {
  if (impliesList(field) === true) return true;
  if (member === null) return field.nullable !== false;
  if (!isScalar(member)) return true;
  const text = String(member).trim();
  if (text === '' && field.nullable !== false) return true;
  if (field.enumeration !== undefined) return isEnumerated(field, text);
  if (field.type === 'object') return text === '' || takesText(field);
  return (
    typesOfText(field)?.some((type) => {
      if (type === 'infinite') return INFINITE.test(text);
      if (type === 'boolean') return booleanOf(text) !== undefined;
      if (type === 'integer') return Number.isInteger(numberOf(text));
      return (type !== 'number' && type !== 'decimal') || !Number.isNaN(numberOf(text));
    }) ?? true
  );
}

/** How far into a value its types are compared. A value may be huge, or may hold itself. */
const MOST_LEVELS = 4;

/** Whether the value has the field's type as it is, and not only once it is text. */
export function hasTypeOf(field: Mapping, value: unknown, levels = MOST_LEVELS): boolean {
  if (isList(value)) {
    return levels === 0 || value.every((it) => hasTypeOf(field.items ?? {}, it, levels - 1));
  }
  if (isPlainObject(value)) {
    const fits = ([key, member]: [string, unknown]): boolean =>
      hasTypeOf(fieldAt(field, key) ?? {}, member, levels - 1);
    return levels === 0 || 'toJSON' in value || Object.entries(value).every(fits);
  }
  if (!isScalar(value) && typeof value !== 'bigint') return true;
  const isNumber = typeof value === 'number' || typeof value === 'bigint';
  return (
    typesOfText(field)?.some((type) => {
      if (type === 'boolean') return typeof value === 'boolean';
      if (type === 'integer') return isNumber && Number.isInteger(Number(value));
      if (type === 'number' || type === 'decimal') return isNumber;
      return typeof value === 'string' && (type !== 'infinite' || INFINITE.test(value));
    }) ?? true
  );
}

export function fieldAt({ fields, others }: Mapping, key: string): Mapping | undefined {
  return fields?.get(key) ?? others?.(key);
}

function typesOfText({ readAs, type }: Mapping): Mapping['readAs'] {
  return readAs ?? (typeof type === 'string' && type !== 'object' ? [type] : undefined);
}

export function isEnumerated({ enumeration }: Mapping, given: unknown): boolean {
  const text = String(given).trim();
  return (
    enumeration?.some((it) => {
      if (typeof it === 'string') return it.trim() === text;
      return it === (typeof it === 'number' ? numberOf(text) : booleanOf(text));
    }) ?? true
  );
}

function numberOf(text: string): number {
  return text === '' ? NaN : Number(text);
}

export function takesText({ fields }: Mapping): boolean {
  return [...(fields ?? [])].some(([key, { as }]) => as === 'text' || key === TEXT_KEY);
}

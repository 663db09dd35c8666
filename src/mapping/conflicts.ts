// Parts of a mapping that are each valid, but cannot hold together.
import { isDeclarationName } from '../xml/names.js';
import type { Mapping } from './model.js';

const ELEMENT_ONLY = [
  'item',
  'items',
  'wrapped',
  'fields',
  'order',
  'attributes',
  'list',
  'unmapped',
] as const;
const UNFIT = {
  element: [],
  attribute: [...ELEMENT_ONLY, 'cdata'],
  text: [...ELEMENT_ONLY, 'name', 'xmlns', 'omitEmpty'],
} as const;

export function requireFitForRole(field: Mapping, place: string): void {
  const role = field.as ?? 'element';
  for (const option of UNFIT[role]) {
    if (field[option] === undefined || (option === 'cdata' && !field.cdata)) continue;
    throw new TypeError(`${place} has as: '${role}', so it cannot have ${option}`);
  }
  if (role !== 'element' && (field.type === 'object' || typeof field.type === 'function')) {
    throw new TypeError(`${place} has as: '${role}', so its type cannot be an object or a class`);
  }
  if (role === 'attribute' && field.xmlns?.has('') === true) {
    throw new TypeError(
      `${place} is an attribute, so its namespace needs a prefix, as in { name: 'p:id', xmlns: { p: uri } }`,
    );
  }
}

export function requireFitForType(field: Mapping, place: string): void {
  const { type, list } = field;
  if (field.fractionDigits !== undefined && type !== 'decimal' && type !== 'dateTime') {
    throw new TypeError(`${place} has fractionDigits, so it needs type: 'decimal' or 'dateTime'`);
  }
  const refuseAny = (options: readonly (keyof Mapping)[], cause: string): void => {
    const option = options.find((it) => field[it] !== undefined);
    if (option !== undefined) {
      throw new TypeError(`${place} has ${cause}, so it cannot have ${option}`);
    }
  };
  if (typeof type === 'string' && type !== 'object') {
    refuseAny(['fields', 'order', 'unmapped'], `type: '${type}'`);
  }
  if (list === false) refuseAny(['item', 'items', 'wrapped'], 'list: false');
}

export function requireDistinctAttributes({ attributes, fields }: Mapping, place: string): void {
  const takenBy = new Map<string, string>();
  for (const name of attributes?.keys() ?? []) takenBy.set(name, `attributes.${name}`);
  for (const [key, field] of fields ?? []) {
    if (field.as !== 'attribute' || field.ignore === true) continue;
    const name = field.name?.text ?? key;
    if (isDeclarationName(name)) {
      throw new TypeError(
        `${place}.fields.${key} cannot be the attribute ${name}; use xmlns to declare a namespace`,
      );
    }
    const other = takenBy.get(name);
    if (other !== undefined) {
      throw new TypeError(`${place}.fields.${key} and ${other} are both the attribute ${name}`);
    }
    takenBy.set(name, `fields.${key}`);
  }
}

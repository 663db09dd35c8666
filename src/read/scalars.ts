// From text to the value that its type asks for.
import { show } from '../checks.js';
import { digitsOf, reduced } from '../xml/decimals.js';
import { Fault } from '../xml/error.js';
import { normalized } from '../xml/whitespace.js';
import type { Place } from './place.js';

type Type = NonNullable<Place['readAs']>[number];

/** A double holds any 15 digits. */
const SHORT_NUMBER = /^-?\d{1,9}(?:\.\d{1,6})?$/;

const EXPECTED: Partial<Record<Type, string>> = {
  number: 'a number',
  decimal: 'a number',
  integer: 'an integer',
  boolean: 'true or false',
};

export function readScalar(given: string, { readAs, mapping, rules }: Place): unknown {
  if (readAs === undefined || readAs[0] === 'string') return normalized(given, mapping.whiteSpace);
  const text = given.trim() || mapping.emptyText;
  if (text === undefined) return null;
  for (const type of readAs) {
    const value = valueAs(type, text);
    if (value === undefined) continue;
    if (rules.refusesOverflow && overflows(value, type)) {
      throw new Fault('XML_INVALID_VALUE', `${show(text)} is too large for a number`);
    }
    return value;
  }
  const expected = readAs.flatMap((type) => EXPECTED[type] ?? []).join(', or ');
  throw new Fault('XML_INVALID_VALUE', `${show(text)} is not ${expected}`);
}

function overflows(value: unknown, type: Type): boolean {
  return typeof value === 'string' && type in EXPECTED && !Number.isFinite(Number(value));
}

/** Undefined if the text is not of the type. */
function valueAs(type: Type, text: string): unknown {
  switch (type) {
    case 'number':
    case 'decimal':
      return numberOf(text, false);
    case 'integer':
      return numberOf(text, true);
    case 'boolean':
      return booleanOf(text);
    case 'infinite':
      // JSON has no such numbers.
      return /^([+-]?INF|NaN)$/.test(text) ? text : undefined;
    default:
      return text;
  }
}

export function booleanOf(text: string): boolean | undefined {
  const word = text.length > 'false'.length ? '' : text.toLowerCase();
  if (word === 'true' || word === '1') return true;
  return word === 'false' || word === '0' ? false : undefined;
}

/** A number that a double would round stays a string of its digits. */
function numberOf(text: string, isWhole: boolean): number | string | undefined {
  const value = Number(text);
  if (SHORT_NUMBER.test(text)) return isWhole && !Number.isInteger(value) ? undefined : value;
  const digits = digitsOf(text);
  const given = digits && reduced(digits);
  if (given === undefined || (isWhole && given.exponent < 0)) return undefined;
  const printed = digitsOf(String(value));
  const kept = printed && reduced(printed);
  const isExact = kept?.digits === given.digits && kept.exponent === given.exponent;
  return isExact ? value : text.replace(/^\+/, '');
}

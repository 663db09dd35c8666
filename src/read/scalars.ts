// From text to the value that its type asks for.
import { show } from '../checks.js';
import { booleanOf } from '../xml/booleans.js';
import { digitsOf, reduced, SAFE_DIGITS } from '../xml/decimals.js';
import { Fault } from '../xml/error.js';
import { normalized } from '../xml/whitespace.js';
import type { Place } from './place.js';

type Type = NonNullable<Place['readAs']>[number];

const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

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
    if (type === 'string') return normalized(given, mapping.whiteSpace);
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

/**
 * Undefined unless the text is a few digits with at most a sign and a point. This takes a fraction of
 * the time of `Number`, and is exact, since it divides one exact double by another.
 */
function shortNumberOf(text: string): number | undefined {
  if (text.length > SAFE_DIGITS) return undefined;
  const first = text.charCodeAt(0) === MINUS ? 1 : 0;
  let digits = 0;
  let divisor = 0;
  for (let index = first; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= ZERO && code <= ZERO + 9) {
      digits = digits * 10 + (code - ZERO);
      divisor *= 10;
    } else if (code === POINT && divisor === 0 && index > first) divisor = 1;
    else return undefined;
  }
  if (text.length === first) return undefined;
  return (first === 0 ? digits : -digits) / (divisor || 1);
}

/** A number that a double would round stays a string of its digits. */
function numberOf(text: string, isWhole: boolean): number | string | undefined {
  const short = shortNumberOf(text);
  if (short !== undefined) return isWhole && !Number.isInteger(short) ? undefined : short;
  const value = Number(text);
  const digits = digitsOf(text);
  const given = digits && reduced(digits);
  if (given === undefined || (isWhole && given.exponent < 0)) return undefined;
  const printed = digitsOf(String(value));
  const kept = printed && reduced(printed);
  const isExact = kept?.digits === given.digits && kept.exponent === given.exponent;
  return isExact ? value : text.replace(/^\+/, '');
}

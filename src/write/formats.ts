// The forms in which typed values are written. A value that does not fit its type stays as it is.
import type { Mapping } from '../mapping/model.js';
import { digitsOf, plainDecimal, roundedDecimal } from '../xml/decimals.js';
import type { Scalar } from '../xml/writer/writer.js';

export type Format = (value: Scalar) => Scalar;

const DATE_TIME =
  /^([+-]?\d{4,}-\d\d-\d\d)(T\d\d:\d\d)(?:(:\d\d)(?:\.(\d+))?)?(Z|[+-]\d\d(?::?\d\d)?)?$/;

/** Undefined where the value is written as its JSON is. */
export function formatOf({ type, fractionDigits }: Mapping): Format | undefined {
  if (type === 'integer') return asInteger;
  if (type === 'date') return asDate;
  if (fractionDigits === undefined) return type === 'decimal' ? asDecimal : undefined;
  return (value) => (type === 'decimal' ? asFixed : asDateTime)(value, fractionDigits);
}

function asDecimal(value: Scalar): Scalar {
  // These are the numbers that JavaScript prints with no exponent.
  if (typeof value === 'number' && Math.abs(value) >= 1e-6 && Math.abs(value) < 1e21) return value;
  const text = String(value);
  const digits = /e/i.test(text) ? digitsOf(text) : undefined;
  return (digits && plainDecimal(digits)) ?? value;
}

function asInteger(value: Scalar): Scalar {
  const plain = asDecimal(value);
  return typeof plain === 'string' ? plain.replace(/^([+-]?\d+)\.0*$/, '$1') : plain;
}

function asFixed(value: Scalar, fractionDigits: number): Scalar {
  const digits = digitsOf(String(value));
  return (digits && roundedDecimal(digits, fractionDigits)) ?? value;
}

function asDate(value: Scalar): Scalar {
  return DATE_TIME.exec(String(value))?.[1] ?? value;
}

function asDateTime(value: Scalar, fractionDigits: number): Scalar {
  const parts = DATE_TIME.exec(String(value));
  if (parts === null) return value;
  const [, date = '', minutes = '', seconds = ':00', given = '', zone = ''] = parts;
  const fraction = given.slice(0, fractionDigits).padEnd(fractionDigits, '0');
  return `${date}${minutes}${seconds}${fraction === '' ? '' : '.'}${fraction}${zone}`;
}

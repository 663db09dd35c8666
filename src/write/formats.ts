// The forms in which typed values are written. A value that does not fit its type stays as it is.
import { isObject, show } from '../checks.js';
import type { Mapping } from '../mapping/model.js';
import { digitsOf, plainDecimal, reduced, roundedDecimal } from '../xml/decimals.js';
import { Fault } from '../xml/error.js';
import type { Scalar } from '../xml/writer/writer.js';

export type Format = (value: Scalar) => Scalar;

type DatePart = Exclude<Mapping['spelling'], 'hexBinary' | undefined>;

const DATE_TIME =
  /^([+-]?\d{4,}-\d\d-\d\d)(T\d\d:\d\d)(?:(:\d\d)(?:\.(\d+))?)?(Z|[+-]\d\d(?::?\d\d)?)?$/;

/** Undefined where the value is written as its JSON is. */
export function formatOf(mapping: Mapping): Format | undefined {
  const { type, fractionDigits, mostFractionDigits, spelling } = mapping;
  if (type === 'integer') return asInteger;
  if (type === 'date') return asDate;
  if (fractionDigits !== undefined) {
    return (value) => (type === 'decimal' ? asFixed : asDateTime)(value, fractionDigits);
  }
  if (type === 'decimal') {
    if (mostFractionDigits === undefined) return asDecimal;
    return (value) => asRounded(value, mostFractionDigits);
  }
  if (spelling === undefined || spelling === 'hexBinary') return undefined;
  return (value) => asPartOfDate(value, spelling);
}

export function hexOf({ buffer, byteOffset, byteLength }: Uint8Array): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString('hex').toUpperCase();
}

/** The text of an `xs:list`. */
export function spacedList(items: readonly unknown[], itemMapping: Mapping): string {
  const format = formatOf(itemMapping) ?? String;
  const texts = items.map((item) => {
    const isScalar = item !== null && item !== undefined && !isObject(item);
    const text = isScalar ? String(format(item as Scalar)) : '';
    if (/^[^ \t\r\n]+$/.test(text)) return text;
    const reason = `Spaces separate the items of this list, so ${show(item)} cannot be one of them`;
    throw new Fault('XML_INVALID_VALUE', reason);
  });
  return texts.join(' ');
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

/** With no more than so many digits after the point, and no zeros added. */
function asRounded(value: Scalar, mostDigits: number): Scalar {
  const digits = digitsOf(String(value));
  if (digits === undefined || -reduced(digits).exponent <= mostDigits) return asDecimal(value);
  const rounded = digitsOf(roundedDecimal(digits, mostDigits) ?? '');
  return (rounded && plainDecimal(reduced(rounded))) ?? value;
}

/** The part of a Date that one of XML Schema's smaller date types holds. */
function asPartOfDate(value: Scalar, spelling: DatePart): Scalar {
  const parts = DATE_TIME.exec(String(value));
  if (parts === null) return value;
  const [, date = '', minutes = '', seconds = ':00', fraction = '', zone = ''] = parts;
  const [year, month, day] = [date.slice(0, -6), date.slice(-5, -3), date.slice(-2)];
  return {
    time: `${minutes.slice(1)}${seconds}${Number(fraction) === 0 ? '' : `.${fraction}`}${zone}`,
    gYearMonth: `${year}-${month}`,
    gYear: year,
    gMonthDay: `--${month}-${day}`,
    gMonth: `--${month}`,
    gDay: `---${day}`,
  }[spelling];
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

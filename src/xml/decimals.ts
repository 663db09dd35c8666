// Numbers as text, worked on digit by digit so that no double can round them.

const NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/** A double holds any number of so many digits. */
export const SAFE_DIGITS = 15;

/** Beyond this, a few characters of data would be spelt out as megabytes of zeros. */
const MOST_ADDED_ZEROS = 1000;

export interface Digits {
  readonly isNegative: boolean;
  /** With no zeros in front, so empty for zero. */
  readonly digits: string;
  /** The power of ten that `digits` is multiplied by. */
  readonly exponent: number;
}

/** Undefined for text that is no decimal number. */
export function digitsOf(text: string): Digits | undefined {
  const parts = NUMBER.exec(text);
  if (parts === null) return undefined;
  const [, sign, whole = '', fraction = '', exponent = '0'] = parts;
  return {
    isNegative: sign === '-',
    digits: (whole + fraction).replace(/^0+/, ''),
    exponent: Number(exponent) - fraction.length,
  };
}

/** The same number with no zeros at the end of its digits, so that equal numbers look alike. */
export function reduced({ isNegative, digits, exponent }: Digits): Digits {
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  const dropped = digits.length - end;
  return { isNegative, digits: digits.slice(0, end), exponent: end === 0 ? 0 : exponent + dropped };
}

/** With no exponent. Undefined if that takes too many zeros. */
export function plainDecimal({ isNegative, digits, exponent }: Digits): string | undefined {
  if (Math.max(exponent, -exponent - digits.length) > MOST_ADDED_ZEROS) return undefined;
  const sign = isNegative && digits !== '' ? '-' : '';
  if (exponent >= 0) return digits === '' ? '0' : sign + digits + '0'.repeat(exponent);
  const padded = digits.padStart(1 - exponent, '0');
  return `${sign}${padded.slice(0, exponent)}.${padded.slice(exponent)}`;
}

/** As `plainDecimal`, with exactly so many digits after the point. A half goes away from zero. */
export function roundedDecimal(number: Digits, fractionDigits: number): string | undefined {
  const { isNegative, digits, exponent } = number;
  if (exponent > MOST_ADDED_ZEROS) return undefined;
  const end = digits.length + exponent + fractionDigits;
  const kept = digits === '' || end <= 0 ? '' : digits.slice(0, end).padEnd(end, '0');
  const rounded = digits.charAt(end) >= '5' ? plusOne(kept) : kept;
  return plainDecimal({ isNegative, digits: rounded, exponent: -fractionDigits });
}

function plusOne(digits: string): string {
  let last = digits.length - 1;
  while (digits[last] === '9') last--;
  const raised = last < 0 ? '1' : `${digits.slice(0, last)}${Number(digits[last]) + 1}`;
  return raised + '0'.repeat(digits.length - 1 - last);
}

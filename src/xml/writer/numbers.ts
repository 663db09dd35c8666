const ZERO = 0x30;
const POINT = 0x2e;
const LARGEST_INT32 = 0x7fffffff;

export const MOST_NUMBER_BYTES = 25;

/**
 * Puts a finite number as JSON has it, and returns where it ends. Counts and prices skip
 * `String(value)`, which costs more than the rest of their element.
 */
export function putNumber(bytes: Uint8Array, at: number, value: number): number {
  if (value >= 0 && value <= LARGEST_INT32) {
    if ((value | 0) === value) return putDigits(bytes, at, value | 0);
    // If two decimals give the number back exactly, JSON prints no more than those.
    const cents = (value * 100 + 0.5) | 0;
    if (cents / 100 === value) return putCents(bytes, at, cents);
  }
  const text = String(value);
  for (let index = 0; index < text.length; index++) bytes[at + index] = text.charCodeAt(index);
  return at + text.length;
}

function putDigits(bytes: Uint8Array, start: number, whole: number): number {
  let end = start + 1;
  for (let power = 10; whole >= power; power *= 10) end++;
  for (let at = end - 1, rest = whole; at >= start; at--) {
    const tenth = (rest / 10) | 0;
    bytes[at] = ZERO + rest - 10 * tenth;
    rest = tenth;
  }
  return end;
}

function putCents(bytes: Uint8Array, start: number, cents: number): number {
  const at = putDigits(bytes, start, (cents / 100) | 0);
  bytes[at] = POINT;
  bytes[at + 1] = ZERO + (((cents / 10) | 0) % 10);
  bytes[at + 2] = ZERO + (cents % 10);
  return cents % 10 === 0 ? at + 2 : at + 3;
}

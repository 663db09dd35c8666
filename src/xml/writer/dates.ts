const MS_A_DAY = 86_400_000;
const ZERO = 0x30;
/** The end of the year 9999, after which ISO 8601 takes a sign and six digits. */
const LAST_TIME = 253_402_300_799_999;

export const DATE_BYTES = '1970-01-01T00:00:00.000Z'.length;

export function isUsualTime(time: number): boolean {
  return time >= 0 && time <= LAST_TIME;
}

/**
 * Puts a usual time as `toISOString` has it, and returns where it ends. That method alone takes
 * more than half as long as the JSON of a whole order.
 */
export function putDate(bytes: Uint8Array, at: number, time: number): number {
  const days = Math.floor(time / MS_A_DAY) | 0;
  const ms = (time - days * MS_A_DAY) | 0;

  // Counted from 1 March of the year 0, a leap day is the last of its year, and of its 4 or 400.
  const quarterDays = 4 * (days + 719_468) + 3;
  const centuries = (quarterDays / 146_097) | 0;
  const ofCentury = (quarterDays % 146_097) | 3;
  const dayOfYear = (ofCentury % 1461) >> 2;
  const monthsAfterMarch = ((5 * dayOfYear + 2) / 153) | 0;
  const isNextYear = monthsAfterMarch >= 10;
  const year = 100 * centuries + ((ofCentury / 1461) | 0) + (isNextYear ? 1 : 0);

  putPair(bytes, at, (year / 100) | 0, ZERO);
  putPair(bytes, at + 2, year % 100, 0x2d);
  putPair(bytes, at + 5, monthsAfterMarch + (isNextYear ? -9 : 3), 0x2d);
  putPair(bytes, at + 8, dayOfYear - (((153 * monthsAfterMarch + 2) / 5) | 0) + 1, 0x54);
  putPair(bytes, at + 11, (ms / 3_600_000) | 0, 0x3a);
  putPair(bytes, at + 14, ((ms / 60_000) | 0) % 60, 0x3a);
  putPair(bytes, at + 17, ((ms / 1000) | 0) % 60, 0x2e);
  putPair(bytes, at + 20, ((ms % 1000) / 10) | 0, ZERO + (ms % 10));
  bytes[at + 23] = 0x5a;
  return at + DATE_BYTES;
}

function putPair(bytes: Uint8Array, at: number, pair: number, next: number): void {
  bytes[at] = ZERO + ((pair / 10) | 0);
  bytes[at + 1] = ZERO + (pair % 10);
  bytes[at + 2] = next;
}

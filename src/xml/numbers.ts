import type { ByteSink } from './byte-sink.js';

const ZERO = 0x30;
const POINT = 0x2e;
const LARGEST_INT32 = 0x7fffffff;
const LONGEST_SHORTCUT = 12;

/**
 * Writes a finite number as JSON does. Counts and prices skip `String(value)`, which costs more
 * than the rest of their element.
 */
export function writeNumber(sink: ByteSink, value: number): void {
  sink.reserve(LONGEST_SHORTCUT);
  if (value >= 0 && value <= LARGEST_INT32) {
    if ((value | 0) === value) {
      writeDigits(sink, value | 0);
      return;
    }
    // Few digits that give the number back exactly are its shortest form.
    const cents = (value * 100 + 0.5) | 0;
    if (cents / 100 === value) {
      writeCents(sink, cents);
      return;
    }
  }
  sink.ascii(String(value));
}

function writeDigits(sink: ByteSink, whole: number): void {
  let end = sink.length + 1;
  for (let rest = whole; rest >= 10; rest = (rest / 10) | 0) end++;
  const { bytes, length: start } = sink;
  for (let at = end - 1, rest = whole; at >= start; at--, rest = (rest / 10) | 0) {
    bytes[at] = ZERO + (rest % 10);
  }
  sink.length = end;
}

function writeCents(sink: ByteSink, cents: number): void {
  writeDigits(sink, (cents / 100) | 0);
  sink.bytes[sink.length++] = POINT;
  sink.bytes[sink.length++] = ZERO + (((cents / 10) | 0) % 10);
  if (cents % 10 !== 0) sink.bytes[sink.length++] = ZERO + (cents % 10);
}

// The bytes of JSON text, and the tokens in them.
import { parseJson } from '../view/parse-json.js';
import type { ByteSink } from '../xml/byte-sink.js';
import { IN_TEXT } from '../xml/escape.js';
import type { Name } from '../xml/names.js';

export const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
/** Starts U+F000 to U+FFFF, where the characters are that XML cannot hold. */
const LAST_LEAD = 0xef;

const PADDING = 8;
const LARGEST_SPARE = 8 * 1024 * 1024;
/** What `copyLeaf` makes room for. A longer value is decoded. */
const LONGEST_COPY = 4096;

/** For each byte, 1 if a JSON string and XML text both have it as it is. */
const SAME_IN_BOTH = Uint8Array.from({ length: 0x100 }, (_, byte) =>
  byte < 0x80
    ? Number(byte >= 0x20 && byte !== BACKSLASH && IN_TEXT[byte] === 1)
    : Number(byte !== LAST_LEAD),
);

let spare: Buffer | undefined;

function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

export class JsonText {
  readonly bytes: Buffer;
  readonly view: DataView;
  /** A zero byte stands here, which ends every token. */
  readonly end: number;

  constructor(text: string) {
    const most = 3 * text.length + PADDING;
    const size = most <= LARGEST_SPARE ? most : Buffer.byteLength(text) + PADDING;
    this.bytes = spare !== undefined && spare.length >= size ? spare : Buffer.allocUnsafeSlow(size);
    spare = undefined;
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    this.end = this.bytes.write(text);
    this.bytes[this.end] = 0;
  }

  release(): void {
    if (this.bytes.length <= LARGEST_SPARE) spare = this.bytes;
  }

  skipSpace(start: number): number {
    const { bytes } = this;
    let at = start;
    for (let byte = bytes[at] as number; byte <= 0x20; byte = bytes[++at] as number) {
      if (byte !== 0x20 && byte !== 0xa && byte !== 0xd && byte !== 0x9) break;
    }
    return at;
  }

  /**
   * Writes `<name>scalar</name>` in UTF-8, if XML spells the scalar at `start` as JSON does.
   * Returns where the scalar ends, or else `start`.
   */
  copyLeaf(sink: ByteSink, name: Name, start: number): number {
    sink.reserve(name.tagBytes + LONGEST_COPY);
    const { bytes: from } = this;
    const { bytes: to, view } = sink;
    let at = name.startTag.put(view, sink.length);
    let next = start;
    if (from[start] === QUOTE) {
      const last = start + LONGEST_COPY;
      let byte = from[++next] as number;
      for (; SAME_IN_BOTH[byte] === 1 && next < last; byte = from[++next] as number)
        to[at++] = byte;
      if (byte !== QUOTE) return start;
      next++;
    } else {
      const end = this.endOfPlainLiteral(start);
      if (end === start) return start;
      while (next < end) to[at++] = from[next++] as number;
    }
    sink.length = name.endTag.put(view, at);
    return next;
  }

  /** Where the scalar at `start` ends, if it is one. `decode` finds out. */
  endOfScalar(start: number): number {
    const { bytes, end } = this;
    let at = start + 1;
    if (bytes[start] === QUOTE) {
      while (at < end && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
      return Math.min(at + 1, end);
    }
    while (at < end && isInLiteral(bytes[at] as number)) at++;
    return Math.min(at, end);
  }

  /** Throws for what is no scalar, and for U+FFFD, which may have been a lone surrogate. */
  decode(start: number, end: number): unknown {
    const token = this.bytes.toString('utf8', start, end);
    if (token.includes('\ufffd')) throw new SyntaxError('The bytes may differ from the text');
    return this.bytes[start] === QUOTE ? JSON.parse(token) : parseJson(token);
  }

  isNullAt(at: number): boolean {
    return this.view.getInt32(at, true) === 0x6c6c756e;
  }

  /** The end of `true`, `false`, or a short number that JavaScript prints the same. Else `start`. */
  private endOfPlainLiteral(start: number): number {
    const { bytes, view } = this;
    const whole = bytes[start] === MINUS ? start + 1 : start;
    let at = whole;
    while (isDigit(bytes[at] as number)) at++;
    if (at === whole) {
      const word = view.getInt32(start, true);
      if (word === 0x65757274) return start + 'true'.length;
      return word === 0x736c6166 && bytes[start + 4] === 0x65 ? start + 'false'.length : start;
    }
    const startsWithZero = bytes[whole] === ZERO;
    if (startsWithZero && at > whole + 1) return start;
    if (bytes[at] === POINT) {
      const fraction = ++at;
      while (isDigit(bytes[at] as number)) at++;
      // From 0.0000001 down, a number is printed with an exponent.
      const mayBeTiny = startsWithZero && at - fraction > 6 && bytes[fraction] === ZERO;
      if (at === fraction || bytes[at - 1] === ZERO || mayBeTiny) return start;
    } else if (startsWithZero && whole > start) {
      return start;
    }
    return isInLiteral(bytes[at] as number) || at - start > LONGEST_COPY ? start : at;
  }
}

/** True of letters, digits, signs and the point. */
function isInLiteral(byte: number): boolean {
  const letter = byte | 0x20;
  return (
    (letter >= 0x61 && letter <= 0x7a) ||
    isDigit(byte) ||
    byte === POINT ||
    byte === MINUS ||
    byte === 0x2b
  );
}

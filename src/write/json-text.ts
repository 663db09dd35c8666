// The bytes of JSON text, and the tokens in them.
import { parseJson } from '../view/parse-json.js';
import type { ByteSink } from '../xml/writer/byte-sink.js';
import { Markup } from '../xml/markup.js';
import type { Name } from '../xml/names.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
/** Starts U+F000 to U+FFFF, where the characters are that XML cannot hold. */
const LAST_LEAD = 0xef;
/** The first four letters of each, as one word. */
const TRUE = 0x65757274;
const FALSE = 0x736c6166;
const NULL = 0x6c6c756e;

const PADDING = 8;
const LARGEST_SPARE = 8 * 1024 * 1024;
/** What `copyLeaf` makes room for. A longer value is decoded. */
const LONGEST_COPY = 4096;
const COPY_ROOM = LONGEST_COPY + 32;

/** For each byte, 1 if a JSON string and XML both have it as it is. */
const IS_SAME = Uint8Array.from({ length: 0x100 }, (_, byte) =>
  Number(byte >= 0x20 && byte !== LAST_LEAD && !'"\\&<>\''.includes(String.fromCharCode(byte))),
);

/** XML text for the usual bytes that differ, and for the usual ones after a backslash. */
const FOR_BYTE = markupByCode({ '&': '&amp;', '<': '&lt;', '>': '&gt;', "'": '&apos;' });
const FOR_ESCAPE = markupByCode({
  '"': '&quot;',
  '\\': '\\',
  '/': '/',
  n: '\n',
  t: '\t',
  r: '&#13;',
});

function markupByCode(texts: Readonly<Record<string, string>>): (Markup | undefined)[] {
  return Array.from({ length: 0x100 }, (_, code) => {
    const text = texts[String.fromCharCode(code)];
    return text === undefined ? undefined : new Markup(text);
  });
}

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
    return (this.bytes[start] as number) > 0x20 ? start : this.skipSomeSpace(start);
  }

  /**
   * Writes `<name>scalar</name>` in UTF-8, if the scalar at `start` needs no decoding. Returns where
   * the scalar ends, or else `start`.
   */
  copyLeaf(sink: ByteSink, name: Name, start: number): number {
    sink.reserve(name.tagBytes + COPY_ROOM);
    const at = name.startTag.put(sink.view, sink.length);
    return this.bytes[start] === QUOTE
      ? this.copyString(sink, name, start, at)
      : this.copyLiteral(sink, name, start, at);
  }

  /** The end of a scalar that an attribute spells as JSON does, but for the quotes. Else `start`. */
  endOfPlainScalar(start: number): number {
    const { bytes } = this;
    if (bytes[start] !== QUOTE) return this.endOfPlainLiteral(start);
    let at = start + 1;
    while (IS_SAME[bytes[at] as number] === 1) at++;
    return bytes[at] === QUOTE ? at + 1 : start;
  }

  /** `[` and `{` differ in one bit. */
  isContainerAt(at: number): boolean {
    return ((this.bytes[at] as number) | 0x20) === 0x7b;
  }

  isStringAt(at: number): boolean {
    return this.bytes[at] === QUOTE;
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

  /** Parses one scalar. It throws for broken text, and for U+FFFD, which may have been a lone surrogate. */
  decode(start: number, end: number): unknown {
    const token = this.bytes.toString('utf8', start, end);
    if (token.includes('\ufffd')) throw new SyntaxError('The bytes may differ from the text');
    return this.bytes[start] === QUOTE ? JSON.parse(token) : parseJson(token);
  }

  isNullAt(at: number): boolean {
    return this.view.getInt32(at, true) === NULL;
  }

  private skipSomeSpace(start: number): number {
    const { bytes } = this;
    let at = start;
    while (bytes[at] === 0x20 || bytes[at] === 0xa || bytes[at] === 0xd || bytes[at] === 0x9) at++;
    return at;
  }

  /** Copies four bytes at a time. Bytes that land past the string's end are overwritten next. */
  private copyString(sink: ByteSink, name: Name, start: number, target: number): number {
    const { view: from } = this;
    const { view: to } = sink;
    let next = start + 1;
    for (let at = target; at < target + LONGEST_COPY;) {
      const word = from.getInt32(next, true);
      to.setInt32(at, word, true);
      const count = sameBytesIn(word);
      next += count;
      at += count;
      if (count === 4) continue;

      const byte = (word >>> (8 * count)) & 0xff;
      if (byte === QUOTE) {
        sink.length = name.endTag.put(to, at);
        return next + 1;
      }
      const markup = byte === BACKSLASH ? FOR_ESCAPE[from.getUint8(++next)] : FOR_BYTE[byte];
      if (markup === undefined) break;
      at = markup.put(to, at);
      next++;
    }
    return start;
  }

  private copyLiteral(sink: ByteSink, name: Name, start: number, target: number): number {
    const length = this.endOfPlainLiteral(start) - start;
    if (length === 0) return start;
    const { view: to } = sink;
    for (let done = 0; done < length; done += 4) {
      to.setInt32(target + done, this.view.getInt32(start + done, true), true);
    }
    sink.length = name.endTag.put(to, target + length);
    return start + length;
  }

  /** The end of `true`, `false`, or a short number that JavaScript prints the same. Else `start`. */
  private endOfPlainLiteral(start: number): number {
    const { bytes, view } = this;
    const whole = bytes[start] === MINUS ? start + 1 : start;
    let at = whole;
    while (isDigit(bytes[at] as number)) at++;
    if (at === whole) {
      const word = view.getInt32(start, true);
      if (word === TRUE) return start + 'true'.length;
      return word === FALSE && bytes[start + 4] === 0x65 ? start + 'false'.length : start;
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
    const hasExponent = ((bytes[at] as number) | 0x20) === 0x65;
    return hasExponent || at - start > LONGEST_COPY ? start : at;
  }
}

/** How many of a word's bytes, from the first on, are the same in XML. */
function sameBytesIn(word: number): number {
  if (IS_SAME[word & 0xff] === 0) return 0;
  if (IS_SAME[(word >>> 8) & 0xff] === 0) return 1;
  if (IS_SAME[(word >>> 16) & 0xff] === 0) return 2;
  return IS_SAME[word >>> 24] === 0 ? 3 : 4;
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

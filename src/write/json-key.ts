const WORD_BYTES = 4;
const LARGEST_INDEX = 2 ** 32 - 2;

/** A key as it stands in JSON text, with its quotes and its colon, ready to be recognised there. */
export class JsonKey {
  readonly byteLength: number;
  /** The number of a key such as `7`, which parsing would move to the front. For other keys, -1. */
  readonly index: number;
  /** A hash with one of 30 bits set, to rule out quickly that a key comes twice. */
  readonly bit: number;
  /** Its first and last four bytes, which may overlap, and the words between them. */
  private readonly first: number;
  private readonly last: number;
  private readonly middle: number[] = [];

  constructor(key: string) {
    // Two kinds of key get words that nothing matches: the empty one is too short, and
    // U+FFFD in bytes may have been a lone surrogate.
    const isRecognised = key !== '' && !key.includes('\ufffd');
    const bytes = Buffer.from(isRecognised ? `${JSON.stringify(key)}:` : '\0\0\0\0');
    this.byteLength = bytes.length;
    this.index = /^(0|[1-9]\d*)$/.test(key) && Number(key) <= LARGEST_INDEX ? Number(key) : -1;
    this.bit = 1 << (bytes.reduce((hash, byte) => (hash * 33 + byte) % 65_521, 0) % 30);
    this.first = bytes.readInt32LE(0);
    this.last = isRecognised ? bytes.readInt32LE(bytes.length - WORD_BYTES) : -1;
    for (let at = WORD_BYTES; at < bytes.length - WORD_BYTES; at += WORD_BYTES) {
      this.middle.push(bytes.readInt32LE(at));
    }
  }

  /** The text must be followed by a zero byte, which no key has, and by three more of any kind. */
  isAt(text: DataView, at: number): boolean {
    if (text.getInt32(at, true) !== this.first) return false;
    const { middle } = this;
    for (let count = 0; count < middle.length; count++) {
      if (text.getInt32(at + (count + 1) * WORD_BYTES, true) !== middle[count]) return false;
    }
    return text.getInt32(at + this.byteLength - WORD_BYTES, true) === this.last;
  }
}

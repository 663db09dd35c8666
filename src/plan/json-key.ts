const WORD_BYTES = 4;
const LARGEST_INDEX = 2 ** 32 - 2;

/** A key as it stands in JSON text, with its quotes and its colon, ready to be recognised there. */
export class JsonKey {
  readonly byteLength: number;
  /** For a key such as `7`, which parsing would move to the front. Else -1. */
  readonly index: number;
  /** One of 30 bits. Keys with different bits are different. */
  readonly bit: number;
  private readonly words: Int32Array;

  constructor(key: string) {
    const bytes = Buffer.from(`${JSON.stringify(key)}:`);
    this.byteLength = bytes.length;
    this.index = /^(0|[1-9]\d*)$/.test(key) && Number(key) <= LARGEST_INDEX ? Number(key) : -1;
    this.bit = 1 << (bytes.reduce((hash, byte) => (hash * 33 + byte) % 65_521, 0) % 30);
    // The last word overlaps the one before it. Two kinds of key get none, and are never recognised:
    // the empty one is too short, and U+FFFD in bytes may have been a lone surrogate in the text.
    const length = key === '' || key.includes('\ufffd') ? 0 : Math.ceil(bytes.length / WORD_BYTES);
    this.words = Int32Array.from({ length }, (_, count) =>
      bytes.readInt32LE(Math.min(count * WORD_BYTES, bytes.length - WORD_BYTES)),
    );
  }

  /** The text must be followed by a zero byte, which no key has, and by three more of any kind. */
  isAt(text: DataView, at: number): boolean {
    const { words } = this;
    const last = words.length - 1;
    for (let count = 0; count < last; count++) {
      if (text.getInt32(at + count * WORD_BYTES, true) !== words[count]) return false;
    }
    return last >= 0 && text.getInt32(at + this.byteLength - WORD_BYTES, true) === words[last];
  }
}

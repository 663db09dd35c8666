export const WORD_BYTES = 8;

/**
 * Fixed markup, such as a tag, as UTF-8 packed into 8-byte words: two stores write most tags.
 * The words are doubles. Only a NaN could change in transit, and that takes a byte 0x7F or 0xFF,
 * which no name or punctuation has.
 */
export class Markup {
  readonly byteLength: number;
  readonly first: number;
  readonly second: number;
  readonly rest: number[] = [];

  constructor(text: string) {
    const padded = Buffer.from(text + '\0'.repeat(2 * WORD_BYTES));
    this.byteLength = padded.length - 2 * WORD_BYTES;
    this.first = padded.readDoubleLE(0);
    this.second = padded.readDoubleLE(WORD_BYTES);
    for (let at = 2 * WORD_BYTES; at < this.byteLength; at += WORD_BYTES) {
      this.rest.push(padded.readDoubleLE(at));
    }
  }
}

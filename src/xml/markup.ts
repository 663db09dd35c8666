export const WORD_BYTES = 8;

/**
 * Fixed markup, such as a tag, as UTF-8 packed into 8-byte words: one store writes most tags.
 * The words are doubles. Only a NaN could change in transit, and that takes a byte 0x7F or 0xFF,
 * which no name or punctuation has.
 */
export class Markup {
  readonly byteLength: number;
  readonly words: number[] = [];

  constructor(text: string) {
    const padded = Buffer.from(text + '\0'.repeat(WORD_BYTES));
    this.byteLength = padded.length - WORD_BYTES;
    for (let at = 0; at < this.byteLength; at += WORD_BYTES) {
      this.words.push(padded.readDoubleLE(at));
    }
  }
}

const WORD_BYTES = 8;

/** How far past its end `put` may write. */
export const MARKUP_SLACK = 2 * WORD_BYTES;

/**
 * Fixed markup, such as a tag, as UTF-8 packed into 8-byte words: two stores write most tags.
 * The words are doubles. Only a NaN could change in transit, and that takes a byte 0x7F or 0xFF,
 * which no name or punctuation has.
 */
export class Markup {
  readonly byteLength: number;
  private readonly first: number;
  private readonly second: number;
  private readonly rest: number[] = [];

  constructor(text: string) {
    const padded = Buffer.from(text + '\0'.repeat(MARKUP_SLACK));
    this.byteLength = padded.length - MARKUP_SLACK;
    this.first = padded.readDoubleLE(0);
    this.second = padded.readDoubleLE(WORD_BYTES);
    for (let at = 2 * WORD_BYTES; at < this.byteLength; at += WORD_BYTES) {
      this.rest.push(padded.readDoubleLE(at));
    }
  }

  /** Puts whole words, and returns where the markup ends. What lies past that is overwritten next. */
  put(view: DataView, at: number): number {
    view.setFloat64(at, this.first, true);
    if (this.byteLength > WORD_BYTES) {
      view.setFloat64(at + WORD_BYTES, this.second, true);
      if (this.byteLength > 2 * WORD_BYTES) this.putRest(view, at + 2 * WORD_BYTES);
    }
    return at + this.byteLength;
  }

  private putRest(view: DataView, at: number): void {
    const { rest } = this;
    for (let index = 0; index < rest.length; index++) {
      view.setFloat64(at + index * WORD_BYTES, rest[index] as number, true);
    }
  }
}

// `maxBytes` in a stream. It limits all that has to be held at once: a row, or a text or tag outside the rows.
import { Fault } from '../xml/error.js';
import type { Attribute, Listener, Markup, XmlParser } from '../xml/parser/parser.js';

/** Stands between a parser and its listener, and measures each piece of the document in UTF-8. */
export class SizeLimit implements Listener {
  /** The level of the element that is measured as one piece, while it is open. */
  private rowLevel: number | undefined = undefined;
  /** The byte at which the current piece starts. */
  private start = 0;
  /** How far the bytes have been counted, in characters and in bytes. */
  private offset = 0;
  private bytes = 0;
  /** The text that is being parsed, and the offset of its first character. */
  private chunk = '';
  private chunkOffset = 0;

  /** @param startsRow Whether the element that has just been opened is going to be held whole. */
  constructor(
    private readonly maxBytes: number,
    private readonly parser: XmlParser,
    private readonly listener: Listener,
    private readonly startsRow: () => boolean,
  ) {}

  write(text: string): void {
    this.chunkOffset += this.chunk.length;
    this.chunk = text;
    this.parser.write(text);
    this.checkUpTo(this.chunkOffset + text.length);
  }

  open(local: string, prefix: string, attributes: readonly Attribute[], uri: string): void {
    this.listener.open(local, prefix, attributes, uri);
    if (this.rowLevel === undefined && this.startsRow()) this.rowLevel = this.parser.level;
    this.endPiece();
  }

  text(text: string): void {
    // The parser has already read the `<` that ends a text.
    this.endPiece(-1);
    this.listener.text(text);
  }

  close(): void {
    if (this.rowLevel === this.parser.level) this.rowLevel = undefined;
    this.endPiece();
    this.listener.close();
  }

  markup(markup: Markup): void {
    // The parser has yet to read the `>` that ends a comment.
    this.endPiece(markup.kind === 'comment' ? 1 : 0);
    if (markup.kind === 'cdata') this.listener.text(markup.text);
  }

  /** @param shift How many bytes after the parser's position the piece ends. */
  private endPiece(shift = 0): void {
    if (this.rowLevel !== undefined) return;
    this.checkUpTo(this.parser.offset, shift);
    this.start = this.bytes + shift;
  }

  private checkUpTo(offset: number, shift = 0): void {
    const { chunk, chunkOffset } = this;
    this.bytes += Buffer.byteLength(chunk.slice(this.offset - chunkOffset, offset - chunkOffset));
    this.offset = offset;
    if (this.bytes + shift - this.start <= this.maxBytes) return;
    const reason = `A row, or a text or tag outside the rows, is larger than maxBytes (${this.maxBytes})`;
    throw new Fault(
      'XML_TOO_LARGE',
      `${reason}; raise maxBytes, or check that at leads to the rows`,
    );
  }
}

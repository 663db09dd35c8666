// The reader of a stream. It only passes through the elements that lead to the rows, and reads each
// row as `Reader` reads any element.
import { ServerFault } from '../xml/error.js';
import type { Tag } from '../xml/parser/cursor.js';
import type { Decoded } from '../xml/parser/decoding.js';
import { isBlank } from '../xml/whitespace.js';
import { readXsiAttributes } from './attributes.js';
import { requireRoot } from './matching.js';
import { Passage } from './passage.js';
import { targetAt } from './place.js';
import { Reader } from './reader.js';
import type { ReadSettings } from './settings.js';
import { SizeLimit } from './size-limit.js';
import { strayTextIn } from './values.js';

export class RowReader extends Reader {
  /** The rows that have been read and not yet taken. */
  readonly rows: unknown[] = [];
  root: Tag | undefined = undefined;
  private readonly limit: SizeLimit;

  constructor(
    settings: ReadSettings,
    private readonly at: readonly string[],
    maxBytes: number,
  ) {
    super(settings);
    const { parser, cursor } = this;
    const startsRow = (): boolean => cursor.isWaiting || !(this.frame instanceof Passage);
    this.limit = new SizeLimit(maxBytes, parser, cursor, startsRow);
    parser.start(this.limit);
  }

  /** If this throws, `rows` has those that came before the fault. */
  write(piece: Decoded, isLast: boolean): void {
    try {
      this.parse(piece, isLast);
    } catch (error) {
      throw this.explained(error);
    }
  }

  override open(tag: Tag): void {
    const { frame: parent, settings } = this;
    if (parent === undefined) {
      this.root = tag;
      requireRoot(tag, settings);
      this.pass(new Passage(undefined, tag, targetAt(settings.root), this.at, this.rows));
    } else if (this.skipped > 0 || !(parent instanceof Passage)) {
      super.open(tag);
    } else {
      const target = parent.targetOfChild(tag, this.cursor);
      if (target === undefined || parent.isRow(target)) this.enter(tag, target);
      else this.pass(parent.inner(tag, target));
    }
  }

  override text(text: string): void {
    const { frame } = this;
    if (!(frame instanceof Passage)) {
      super.text(text);
    } else if (frame.place.kind === 'list' && this.skipped === 0 && !isBlank(text)) {
      throw strayTextIn(frame, text);
    }
  }

  override close(): void {
    const { frame } = this;
    if (this.skipped > 0 || !(frame instanceof Passage)) {
      super.close();
    } else {
      frame.end();
      this.frame = frame.parent;
    }
  }

  private parse({ text, fault }: Decoded, isLast: boolean): void {
    try {
      this.limit.write(text);
      if (fault !== undefined) throw fault;
      if (isLast) this.parser.end();
    } catch (error) {
      // Rows that have been recorded came before the fault too.
      this.cursor.stopWaiting();
      throw error;
    }
  }

  private pass(passage: Passage): void {
    this.frame = passage;
    readXsiAttributes(passage, this.cursor.scope);
    const { refusal } = passage.place.mapping;
    if (refusal !== undefined) throw new ServerFault('XML_INVALID_VALUE', refusal);
  }
}

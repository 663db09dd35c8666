import { Fault } from '../error.js';
import { type Markup, MARKUP_SLACK } from '../markup.js';

const FIRST_SIZE = 16 * 1024;
const LARGEST_SPARE = 8 * 1024 * 1024;
/** Room for one chunk of a stream, and for the row that fills it. */
const LARGEST_WHILE_IDLE = 128 * 1024;

interface Storage {
  readonly bytes: Buffer;
  readonly view: DataView;
}

// The storage that the last sink left. A sink takes it out of here while it writes, so a toJSON that
// calls toXml gets storage of its own.
let spare: Storage | undefined;

function allocate(size: number): Storage {
  const bytes = Buffer.allocUnsafeSlow(size);
  return { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, size) };
}

/** A growing buffer of UTF-8. Its storage is reused, so callers get only copies of its bytes. */
export class ByteSink {
  bytes: Buffer;
  view: DataView;
  length = 0;
  /** How far writes may go before `grow` has to look at the storage and the limit. */
  private room: number;
  private countedFrom = 0;

  constructor(private readonly maxBytes: number) {
    const { bytes, view } = spare ?? allocate(FIRST_SIZE);
    spare = undefined;
    this.bytes = bytes;
    this.view = view;
    this.room = Math.min(bytes.length, maxBytes);
  }

  hasRoom(count: number): boolean {
    return this.length + count <= this.room;
  }

  /** Makes room for `count` more bytes. Read `bytes` and `view` only after this. */
  reserve(count: number): void {
    if (this.length + count > this.room) this.grow(count);
  }

  markup(markup: Markup): void {
    this.reserve(markup.byteLength + MARKUP_SLACK);
    this.length = markup.put(this.view, this.length);
  }

  /** Writes short ASCII text as it is. */
  ascii(text: string): void {
    this.reserve(text.length);
    const { bytes, length } = this;
    for (let index = 0; index < text.length; index++) {
      bytes[length + index] = text.charCodeAt(index);
    }
    this.length = length + text.length;
  }

  /** Writes any text as it is. */
  utf8(text: string): void {
    this.reserve(Buffer.byteLength(text));
    this.length += this.bytes.write(text, this.length);
  }

  checkLimit(): void {
    if (this.length - this.countedFrom > this.maxBytes) {
      throw new Fault('XML_TOO_LARGE', `The XML is larger than maxBytes (${this.maxBytes})`);
    }
  }

  /** Counts only what is written from here on against the limit. */
  restartLimit(): void {
    this.countedFrom = this.length;
  }

  takeBytes(): Buffer {
    const copy = Buffer.allocUnsafe(this.length);
    this.bytes.copy(copy, 0, 0, this.length);
    this.length = this.countedFrom = 0;
    return copy;
  }

  takeString(): string {
    const text = this.bytes.toString('utf8', 0, this.length);
    this.length = this.countedFrom = 0;
    return text;
  }

  /** Leaves the storage to the next sink. This one must not be written to again. */
  release(): void {
    const { bytes, view } = this;
    if (bytes.length <= LARGEST_SPARE && bytes.length > (spare?.bytes.length ?? 0)) {
      spare = { bytes, view };
    }
  }

  /** Swaps large storage for small while the sink is empty, since a stream may wait for long. */
  shrink(): void {
    if (this.bytes.length <= LARGEST_WHILE_IDLE) return;
    this.release();
    ({ bytes: this.bytes, view: this.view } = allocate(FIRST_SIZE));
    this.room = Math.min(FIRST_SIZE, this.maxBytes);
  }

  private grow(count: number): void {
    this.checkLimit();
    const needed = this.length + count;
    const limit = this.countedFrom + this.maxBytes;
    if (needed > this.bytes.length) {
      const size = Math.max(needed, Math.min(this.bytes.length * 2, limit)) + FIRST_SIZE;
      const { bytes, view } = allocate(size);
      this.bytes.copy(bytes, 0, 0, this.length);
      this.bytes = bytes;
      this.view = view;
    }
    this.room = Math.min(this.bytes.length, limit);
  }
}

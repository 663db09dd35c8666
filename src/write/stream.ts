import { Readable } from 'node:stream';
import { isObject } from '../checks.js';
import { toPublicError, within } from '../xml/error.js';
import { Converter } from './converter.js';
import { writeProlog } from './document.js';
import type { Rows } from './rows.js';
import type { Settings } from '../plan/settings.js';
import { Visit } from '../view/visit.js';

const CHUNK_BYTES = 64 * 1024;

/** What JSON would show of a row, where that is not the row itself. */
export type RowFilter = (row: unknown) => unknown;

/** Writes a list as its items arrive. It gives no byte before it has the first, or the end. */
export class XmlStream extends Readable {
  private readonly converter: Converter;
  private readonly list = new Visit(undefined, '', [], [], []);
  private rowCount = 0;
  private isPumping = false;
  private isWanted = false;
  private isSourceDone = false;
  private plannedFlush: NodeJS.Immediate | undefined = undefined;
  /** Held back until the rows before it have been read, since `destroy` drops them. */
  private failure: { readonly error: unknown } | undefined = undefined;

  constructor(
    private readonly rows: Rows,
    private readonly settings: Settings,
    private readonly rowFilter?: RowFilter,
  ) {
    // With no read-ahead, `_read` means that all that was pushed has been taken.
    super({ highWaterMark: 0 });
    this.converter = new Converter(settings);
  }

  /** Resolves to true once there are bytes to read, and to false if it is closed before that. */
  started(): Promise<boolean> {
    return new Promise((resolve, reject) => {
      this.once('readable', () => resolve(true));
      this.once('close', () => resolve(false));
      this.once('error', reject);
    });
  }

  override _read(): void {
    this.isWanted = true;
    if (this.failure !== undefined) this.fail(this.failure.error);
    else if (!this.isPumping) void this.pump();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    clearImmediate(this.plannedFlush);
    if (!this.isSourceDone) this.rows.close();
    done(error);
  }

  private async pump(): Promise<void> {
    this.isPumping = true;
    try {
      while (this.isWanted && !this.destroyed) {
        const next = this.rows.next();
        const row = 'then' in next ? await this.whileWaiting(next) : next;
        if (this.destroyed as boolean) return;
        if (row.done === true) {
          this.finish();
          return;
        }
        this.write(row.value);
        const isFull = this.converter.writer.sink.length >= CHUNK_BYTES;
        if (isFull || this.rowCount === 1) await this.flushAndYield();
      }
    } catch (error) {
      this.failAfterRows(toPublicError(error));
    } finally {
      this.isPumping = false;
    }
  }

  /** Rows go out together while the source has more at hand, and at once when it has none. */
  private whileWaiting<T>(row: Promise<T>): Promise<T> {
    this.plannedFlush ??= setImmediate(() => {
      this.plannedFlush = undefined;
      this.flush();
    });
    return row;
  }

  /** A source and a reader that never wait would otherwise hold the event loop to the end. */
  private async flushAndYield(): Promise<void> {
    this.flush();
    await new Promise(setImmediate);
  }

  private write(row: unknown): void {
    const { converter, settings, rowCount: index } = this;
    const { sink } = converter.writer;
    const start = sink.length;
    try {
      if (index === 0) this.start();
      sink.restartLimit();
      const data = this.rowFilter === undefined ? row : this.rowFilter(row);
      converter.element(settings.root.itemSlot, new Visit(this.list, index, data, row, row));
      sink.checkLimit();
      sink.restartLimit();
      this.rowCount++;
    } catch (error) {
      sink.length = start;
      throw within(index, error);
    }
  }

  private start(): void {
    writeProlog(this.converter.writer, this.settings);
    this.converter.open(this.settings.root);
  }

  private finish(): void {
    const { writer } = this.converter;
    this.isSourceDone = true;
    if (this.rowCount === 0) this.start();
    writer.close(this.settings.root.name);
    clearImmediate(this.plannedFlush);
    this.push(writer.finishBytes());
    this.push(null);
  }

  private flush(): void {
    const { writer } = this.converter;
    if (this.rowCount === 0 || writer.sink.length === 0) return;
    this.isWanted = false;
    this.push(writer.takeBytes());
  }

  private failAfterRows(error: unknown): void {
    this.failure = { error };
    const wasWaiting =
      this.isWanted && (this.rowCount === 0 || this.converter.writer.sink.length === 0);
    if (wasWaiting) this.fail(error);
    else this.flush();
  }

  private fail(error: unknown): void {
    // A stream that is destroyed with no error looks like one that was only closed.
    this.destroy(isObject(error) ? (error as Error) : new Error(String(error)));
  }
}

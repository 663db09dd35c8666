import { Readable } from 'node:stream';
import { isObject } from '../checks.js';
import { toPublicError } from '../xml/error.js';
import type { RowWriter } from './row-writers.js';
import type { Rows } from './rows.js';

const CHUNK_BYTES = 64 * 1024;

/**
 * Writes a list as its rows arrive. It gives no bytes until it has the first row or the list has
 * ended, so an early failure can still become an error response.
 */
export class RowStream extends Readable {
  private rowCount = 0;
  private isPumping = false;
  private isWanted = false;
  private isSourceDone = false;
  private isStopped = false;
  private plannedFlush: NodeJS.Immediate | undefined = undefined;
  /** Held back until the rows before it have been read, since `destroy` drops them. */
  private failure: { readonly error: unknown } | undefined = undefined;

  constructor(
    private readonly rows: Rows,
    private readonly writer: RowWriter,
  ) {
    // With no read-ahead, `_read` means that all that was pushed has been taken.
    super({ highWaterMark: 0 });
  }

  /** Resolves to true once there are bytes to read, and to false if it is stopped before that. */
  started(): Promise<boolean> {
    return new Promise((resolve, reject) => {
      this.once('readable', () => resolve(!this.isStopped));
      this.once('close', () => resolve(false));
      this.once('error', reject);
    });
  }

  /** For when something else is sent instead: it gives no more bytes, and neither ends nor fails. */
  abandon(): void {
    this.stop();
    this.unpipe();
    this.read();
  }

  override _read(): void {
    if (this.isStopped) return;
    this.isWanted = true;
    if (this.failure !== undefined) this.fail(this.failure.error);
    else if (!this.isPumping) void this.pump();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.stop();
    done(error);
  }

  private stop(): void {
    this.isStopped = true;
    clearImmediate(this.plannedFlush);
    if (!this.isSourceDone) this.rows.close();
  }

  private async pump(): Promise<void> {
    this.isPumping = true;
    try {
      while (this.isWanted && !this.isStopped) {
        const next = this.rows.next();
        const row = 'then' in next ? await this.whileWaiting(next) : next;
        if (this.isStopped as boolean) return;
        if (row.done === true) {
          this.finish();
          return;
        }
        this.writer.write(row.value, this.rowCount);
        this.rowCount++;
        const isFull = this.writer.size >= CHUNK_BYTES;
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

  private finish(): void {
    this.isSourceDone = true;
    const bytes = this.writer.finish();
    clearImmediate(this.plannedFlush);
    this.push(bytes);
    this.push(null);
  }

  private get hasRowsWaiting(): boolean {
    return this.rowCount > 0 && this.writer.size > 0;
  }

  private flush(): void {
    if (!this.hasRowsWaiting) return;
    this.isWanted = false;
    this.push(this.writer.take());
  }

  private failAfterRows(error: unknown): void {
    if (this.isStopped) return;
    this.failure = { error };
    if (this.isWanted && !this.hasRowsWaiting) this.fail(error);
    else this.flush();
  }

  private fail(error: unknown): void {
    // A stream that is destroyed with no error looks like one that was only closed.
    this.destroy(isObject(error) ? (error as Error) : new Error(String(error)));
  }
}

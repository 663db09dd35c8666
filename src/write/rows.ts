import { Readable } from 'node:stream';
import { types } from 'node:util';
import { isObject } from '../checks.js';

type RowSource = Iterable<unknown> | AsyncIterable<unknown>;

export function isRowSource(value: unknown): value is RowSource {
  if (!isObject(value) || ArrayBuffer.isView(value)) return false;
  return Symbol.asyncIterator in value || Symbol.iterator in value;
}

/** Also true of a stream from a package such as readable-stream, which has classes of its own. */
function isStream(source: object): source is Readable {
  const { pipe, on, destroy } = source as Partial<Readable>;
  return [pipe, on, destroy].every((method) => typeof method === 'function');
}

function ignore(): void {}

/** Reads and closes a source of rows, which may or may not be asynchronous. */
export class Rows {
  private iterator: Iterator<unknown> | AsyncIterator<unknown> | undefined = undefined;
  private isClosed = false;

  constructor(private readonly source: RowSource) {
    if (source instanceof Readable && !source.readableObjectMode) {
      throw new TypeError(
        'Rows must come from a stream of objects (objectMode: true), but this is a stream of bytes. To send bytes, pipe the stream to the response',
      );
    }
    // An error event before the first read would end the process. The read still reports the error.
    if (isStream(source)) source.on('error', ignore);
  }

  next(): IteratorResult<unknown> | Promise<IteratorResult<unknown>> {
    return this.opened().next();
  }

  /** Never fails and never waits: a generator that is waiting for a row closes once it has one. */
  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    if (this.iterator === undefined) this.start().catch(ignore);
    this.stop().catch(ignore);
  }

  /**
   * A generator that has not started closes without running any of its code, so the cursor that it
   * would loop over stays open. `stream.map()` is such a generator too. Another asynchronous iterator
   * is not started, since it may not expect `return` while `next` is pending.
   */
  private async start(): Promise<void> {
    const iterator = this.opened();
    const canStart = types.isGeneratorObject(iterator) || !(Symbol.asyncIterator in this.source);
    if (canStart) await this.next();
  }

  private async stop(): Promise<void> {
    // The iterator of a stream would first wait for the row that it has asked for.
    if (isStream(this.source)) this.source.destroy();
    await this.opened().return?.();
  }

  private opened(): Iterator<unknown> | AsyncIterator<unknown> {
    const { source } = this;
    return (this.iterator ??=
      Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]());
  }
}

import { Readable } from 'node:stream';
import { isObject } from '../checks.js';

export type RowSource = Iterable<unknown> | AsyncIterable<unknown>;

export function isRowSource(value: unknown): value is RowSource {
  if (!isObject(value) || ArrayBuffer.isView(value)) return false;
  return Symbol.asyncIterator in value || Symbol.iterator in value;
}

/** The items of a stream, from a source that may or may not be asynchronous. */
export class Rows {
  private iterator: Iterator<unknown> | AsyncIterator<unknown> | undefined = undefined;

  private isClosed = false;

  constructor(private readonly source: RowSource) {
    if (!(source instanceof Readable)) return;
    if (!source.readableObjectMode) {
      throw new TypeError('Rows come from a stream of objects, not from a stream of bytes');
    }
    // An error before the first read must not end the process. That read still reports it.
    source.on('error', () => undefined);
  }

  next(): IteratorResult<unknown> | Promise<IteratorResult<unknown>> {
    return this.started().next();
  }

  /** Never fails and never waits: a generator that is waiting for a row closes once it has one. */
  close(): void {
    if (!this.isClosed) this.closeSource().catch(() => undefined);
    this.isClosed = true;
  }

  private async closeSource(): Promise<void> {
    // The iterator of a Readable would first wait for the row that it has asked for.
    if (this.source instanceof Readable) this.source.destroy();
    else await this.started().return?.();
  }

  private started(): Iterator<unknown> | AsyncIterator<unknown> {
    const { source } = this;
    return (this.iterator ??=
      Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]());
  }
}

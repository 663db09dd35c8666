// What `xml` and `sendRows` take for rows, and how a stream of them is broken off.
import { types } from 'node:util';
import { isList, refuse } from '../../checks.js';
import { isRowSource, Rows } from '../../write/rows.js';

export function refuseReadyMade(body: unknown, receiver: 'res' | 'reply'): void {
  if (typeof body === 'string' || ArrayBuffer.isView(body) || types.isAnyArrayBuffer(body)) {
    throw new TypeError(
      `${receiver}.xml converts a value, and was given ${typeof body === 'string' ? 'a string' : 'bytes'}. ` +
        `Send ready-made XML with ${receiver}.type('application/xml').send(xml)`,
    );
  }
}

/** The rows of a generator or an async iterable. What has JSON of its own is a value. */
export function rowsOf(body: unknown): Rows | undefined {
  if (!isRowSource(body) || isList(body)) return undefined;
  const { next, toJSON } = body as { next?: unknown; toJSON?: unknown };
  const isLazy = Symbol.asyncIterator in body || typeof next === 'function';
  return isLazy && typeof toJSON !== 'function' ? new Rows(body) : undefined;
}

export function someRows(given: unknown, receiver: 'res' | 'reply'): Rows {
  if (isRowSource(given)) return new Rows(given);
  return refuse(`The rows of ${receiver}.sendRows`, 'an iterable or async iterable', given);
}

/** Makes sure that the client cannot take what it has for the whole. */
export function breakOff(response: { destroy(error?: Error): unknown }, error: Error): void {
  // With no error, HTTP/2 ends its stream cleanly. With one, HTTP/1 blames the client.
  response.destroy('stream' in response ? error : undefined);
}

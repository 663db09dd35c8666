// What may be given to res.xml and reply.xml.
import { types } from 'node:util';
import { isObject } from '../checks.js';
import { isRowSource, Rows } from '../write/rows.js';

export function refuseReadyMade(body: unknown, receiver: 'res' | 'reply'): void {
  if (typeof body === 'string' || ArrayBuffer.isView(body) || types.isAnyArrayBuffer(body)) {
    throw new TypeError(
      `${receiver}.xml converts a value, and was given ${typeof body === 'string' ? 'a string' : 'bytes'}. ` +
        `Send ready-made XML with ${receiver}.type('application/xml').send(xml)`,
    );
  }
}

/** The rows of a generator or an async iterable. A list, a Set or a Map is a value, as in JSON. */
export function rowsOf(body: unknown): Rows | undefined {
  const isLazy = isObject(body) && (Symbol.asyncIterator in body || 'next' in body);
  return isLazy && isRowSource(body) ? new Rows(body) : undefined;
}

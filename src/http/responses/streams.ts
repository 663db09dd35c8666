// What `xml` and `sendRows` take for rows, and how a stream of them starts and is broken off.
import { types } from 'node:util';
import { isList, refuse } from '../../checks.js';
import { JsonRows, type JsonStyle, XmlRows } from '../../write/row-writers.js';
import { isRowSource, Rows } from '../../write/rows.js';
import { RowStream } from '../../write/stream.js';
import { USUAL_CONTENT_TYPE, withCharset } from '../media-types.js';
import type { Exchange, XmlAnswer } from './exchange.js';
import { describeXml } from './headers.js';

/** Node's own response, which closes when the client leaves. */
interface Connection extends Pick<NodeJS.EventEmitter, 'once'> {
  readonly destroyed: boolean;
  readonly writableEnded: boolean;
}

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

/**
 * Waits for the first row, and then sets the headers. Undefined if by then the client has left, or
 * the app has sent something else.
 */
export async function startStream(
  exchange: Exchange,
  answer: XmlAnswer | 'as is',
  rows: Rows,
  connection: Connection,
  style?: JsonStyle,
): Promise<RowStream | undefined> {
  const { head } = exchange;
  try {
    const xml = answer === 'as is' ? undefined : { ...answer, ...exchange.conversionFor(answer) };
    if (xml?.transform !== undefined) {
      throw new TypeError(
        'A stream cannot have a transform, which needs the whole document. Collect the rows in an array, and send that',
      );
    }
    const stream = new RowStream(
      rows,
      xml ? new XmlRows(xml.settings, style) : new JsonRows(style),
    );
    exchange.rowStream = stream;
    connection.once('close', () => stream.destroy());
    if (connection.destroyed) return void stream.destroy();
    if (!(await stream.started()) || connection.writableEnded) return undefined;

    if (xml === undefined) {
      const given = head.getHeader('content-type') ?? USUAL_CONTENT_TYPE;
      head.setHeader('Content-Type', withCharset(String(given)));
    } else {
      describeXml(head, withCharset(xml.contentType, xml.settings.output.charset));
    }
    return stream;
  } catch (error) {
    exchange.noteFailure();
    throw error;
  }
}

/** Makes sure that the client cannot take what it has for the whole. */
export function breakOff(response: { destroy(error?: Error): unknown }, error: Error): void {
  // With no error, HTTP/2 ends its stream cleanly. With one, HTTP/1 blames the client.
  response.destroy('stream' in response ? error : undefined);
}

// What both frameworks share of streaming: checking the call, starting, and failing late.
import { types } from 'node:util';
import { isList, refuse } from '../../checks.js';
import { JsonRows, type JsonStyle, XmlRows } from '../../write/row-writers.js';
import { isRowSource, Rows } from '../../write/rows.js';
import { RowStream } from '../../write/stream.js';
import { USUAL_CONTENT_TYPE, withCharset } from '../media-types.js';
import type { Exchange, XmlAnswer } from './exchange.js';
import { describeXml } from './headers.js';
import { aLayer, ALWAYS_XML, type Layer } from './options.js';

/** Node's own response, which closes when the client leaves. */
interface Connection extends Pick<NodeJS.EventEmitter, 'once'> {
  readonly destroyed: boolean;
  readonly writableEnded: boolean;
}

/** What the app calls the response, for error messages. */
type Receiver = 'res' | 'reply';

/** Checks the arguments of `xml`. `rows` is set if the body is to be streamed. */
export function checkXmlCall(
  body: unknown,
  options: unknown,
  receiver: Receiver,
): { readonly demand: Layer; readonly rows: Rows | undefined } {
  refuseReadyMade(body, receiver);
  const rows = rowsOf(body);
  const demand = options === undefined ? ALWAYS_XML : layerFor(rows, options, `${receiver}.xml`);
  return { demand, rows };
}

/** Checks the arguments of `sendRows`, and sets its options on the response. */
export function checkRowsCall(
  exchange: Exchange,
  source: unknown,
  options: unknown,
  receiver: Receiver,
): Rows {
  const caller = `${receiver}.sendRows`;
  if (!isRowSource(source)) {
    return refuse(`The rows of ${caller}`, 'an iterable or async iterable', source);
  }
  const rows = new Rows(source);
  if (options !== undefined) exchange.addLayer(layerFor(rows, options, caller));
  return rows;
}

/** Options may come from a request, so a wrong one must not leave a database cursor open. */
function layerFor(rows: Rows | undefined, options: unknown, caller: string): Layer {
  try {
    return aLayer(options, `${caller} options`);
  } catch (error) {
    rows?.close();
    throw error;
  }
}

function refuseReadyMade(body: unknown, receiver: Receiver): void {
  if (typeof body === 'string' || ArrayBuffer.isView(body) || types.isAnyArrayBuffer(body)) {
    throw new TypeError(
      `${receiver}.xml converts an object or an array to XML, but was given ${typeof body === 'string' ? 'a string' : 'bytes'}. ` +
        `To send XML that you already have, use ${receiver}.type('application/xml').send(xml)`,
    );
  }
}

/** A generator or an async iterable is streamed. An array, or an object with `toJSON`, is not. */
function rowsOf(body: unknown): Rows | undefined {
  if (!isRowSource(body) || isList(body)) return undefined;
  const { next, toJSON } = body as { next?: unknown; toJSON?: unknown };
  const isLazy = Symbol.asyncIterator in body || typeof next === 'function';
  return isLazy && typeof toJSON !== 'function' ? new Rows(body) : undefined;
}

/**
 * Waits for the first row, and then sets the headers. Returns undefined if by then the client has
 * left, or the app has sent something else.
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
        'A stream cannot have a transform, because a transform needs the whole document. Remove that option, or collect the rows in an array and send the array',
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

/**
 * Breaks the connection, so that the client cannot mistake a partial document for a complete one.
 */
export function breakOff(response: { destroy(error?: Error): unknown }, error: Error): void {
  // HTTP/2 needs the error to reset its stream. HTTP/1 would report it as a `clientError`.
  response.destroy('stream' in response ? error : undefined);
}

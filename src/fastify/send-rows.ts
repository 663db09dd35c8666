import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import type { Exchange } from '../http/responses/exchange.js';
import { describeRefusal, hasNoBody } from '../http/responses/headers.js';
import type { Layer } from '../http/responses/options.js';
import { breakOff, startStream } from '../http/responses/streams.js';
import type { Rows } from '../write/rows.js';
import { routeOf } from './route.js';

/**
 * Streams rows. It rejects only while nothing has been sent.
 * @param demand Unset if the format is negotiated.
 * @param send Fastify's own `reply.send`.
 */
export async function sendRows(
  reply: FastifyReply,
  exchange: Exchange,
  demand: Layer | undefined,
  rows: Rows,
  send: (payload?: Readable) => unknown,
): Promise<void> {
  const answer = exchange.decide(demand);
  if (answer === 'refused' || hasNoBody(reply)) {
    if (answer === 'refused') describeRefusal(exchange.head);
    rows.close();
    send();
    return;
  }
  if (routeOf(reply.request).schemasFor(reply.statusCode) !== undefined) {
    throw new TypeError(
      `A stream cannot be sent under the response schema for status ${reply.statusCode}, ` +
        'because the schema would not filter the rows. Remove that schema and select only the fields that the client may see, or send an array',
    );
  }
  const stream = await startStream(exchange, answer, rows, reply.raw);
  if (stream === undefined) return;
  // Fastify would read a stream to its end for HEAD.
  if (reply.request.method === 'HEAD') stream.destroy();
  stream.on('error', (error) => {
    if (reply.raw.headersSent) breakOff(reply.raw, error);
  });
  send(stream.destroyed ? Readable.from([]) : stream);
}

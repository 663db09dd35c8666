import type { Exchange } from '../http/responses/exchange.js';
import { describeRefusal, hasNoBody } from '../http/responses/headers.js';
import type { Layer } from '../http/responses/options.js';
import { breakOff, startStream } from '../http/responses/streams.js';
import type { JsonStyle } from '../write/row-writers.js';
import type { Rows } from '../write/rows.js';
import type { ExpressResponse } from './response.js';

/**
 * Streams rows. It rejects only while nothing has been sent.
 * @param demand Unset if the format is negotiated.
 */
export async function sendRows(
  res: ExpressResponse,
  exchange: Exchange,
  demand: Layer | undefined,
  rows: Rows,
): Promise<void> {
  const answer = exchange.decide(demand);
  if (answer === 'refused' || hasNoBody(res)) {
    if (answer === 'refused') describeRefusal(res);
    rows.close();
    res.send();
    return;
  }
  const stream = await startStream(exchange, answer, rows, res, styleOf(res));
  if (stream === undefined) return;

  exchange.showTagsTo('wire');
  if (res.req.method === 'HEAD' || res.req.fresh) {
    stream.destroy();
    res.send();
    return;
  }
  stream.on('error', (error) => {
    // No error handler can answer now, so this logs it as Express logs one that none handled.
    if (res.app?.get('env') !== 'test') console.error(error);
    breakOff(res, error);
  });
  stream.pipe(res);
  // The `compression` middleware would otherwise hold back the rows of a slow source.
  stream.on('data', () => res.flush?.());
}

function styleOf({ app }: ExpressResponse): JsonStyle {
  return {
    replacer: (app?.get('json replacer') || undefined) as JsonStyle['replacer'],
    spaces: app?.get('json spaces') as JsonStyle['spaces'],
    escapes: Boolean(app?.get('json escape')),
  };
}

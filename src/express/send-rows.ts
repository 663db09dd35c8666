import { isList } from '../checks.js';
import { parseJson } from '../view/parse-json.js';
import type { Rows } from '../write/rows.js';
import type { RowFilter } from '../write/stream.js';
import type { Exchange } from '../http/exchange.js';
import type { Layer } from '../http/options.js';
import type { ExpressResponse } from './response.js';

/** Streams rows as XML. It rejects only while nothing has been sent. */
export async function sendRows(
  res: ExpressResponse,
  exchange: Exchange,
  demand: Layer,
  rows: Rows,
): Promise<void> {
  const answer = exchange.decide(demand);
  if (typeof answer === 'string') {
    rows.close();
    res.send();
    return;
  }
  const stream = await exchange.stream(answer, rows, res, filterOf(res));
  if (stream === undefined) return;

  if (res.req.method === 'HEAD' || res.req.fresh) {
    stream.destroy();
    res.send();
    return;
  }
  stream.on('error', (error) => {
    // No error handler can answer now, so this logs it as Express logs one that none handled.
    if (res.app.get('env') !== 'test') console.error(error);
    res.destroy();
  });
  stream.pipe(res);
  // Compression would hold a slow source's rows back.
  stream.on('data', () => res.flush?.());
}

function filterOf(res: ExpressResponse): RowFilter | undefined {
  const replacer = res.app.get('json replacer') as Parameters<typeof JSON.stringify>[1];
  if (!replacer) return undefined;
  return (row) => {
    const list = parseJson(JSON.stringify([row], replacer));
    return isList(list) ? list[0] : undefined;
  };
}

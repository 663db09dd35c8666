// What a second mount of xmlBody costs, from a request's bytes to its body.
import assert from 'node:assert/strict';
import { type IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { toXmlBuffer, xmlBody } from 'xml-responses';
import { raceAsync } from './measure-async.js';
import { printTable } from './measure.js';
import { ORDERS_SCHEMA, plainOrders } from './orders.js';

type Request = IncomingMessage & { body?: unknown };
type Middleware = ReturnType<typeof xmlBody>;

const ORDERS = toXmlBuffer(plainOrders(1000), { root: 'orders', item: 'order', format: 'none' });

export async function bodyUnder(mounts: readonly Middleware[], bytes = ORDERS): Promise<unknown> {
  const headers = { 'content-type': 'application/xml', 'content-length': String(bytes.length) };
  const req = Object.assign(Readable.from([bytes]), { headers }) as unknown as Request;
  const res = new ServerResponse(req);
  for (const mount of mounts) {
    assert.ifError(await new Promise((next) => mount(req, res, next)));
  }
  return req.body;
}

export async function benchBodies(): Promise<void> {
  const appWide = xmlBody({ limit: '10mb' });
  const typed = xmlBody({ limit: '10mb', item: 'order', schema: ORDERS_SCHEMA });
  assert.deepEqual(await bodyUnder([appWide, typed]), await bodyUnder([typed]));

  const times = await raceAsync({
    "A route's own mount": () => bodyUnder([typed]),
    "An app-wide mount and a route's own": () => bodyUnder([appWide, typed]),
  });
  console.log('Reading a body of 1,000 orders, as a multiple of the time of one mount:\n');
  printTable(
    ['Mounts', 'Time'],
    Object.entries(times).map(([name, time]) => [name, time / times["A route's own mount"]]),
  );
}

// Whatever becomes of a response, the source of its rows is closed.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { describe, test } from 'node:test';
import packaged from 'readable-stream';
import { toXmlStream } from 'xml-responses';
import { FRAMEWORKS } from '../../helpers/http';

function* counting() {
  for (let sku = 0; ; sku++) yield { sku };
}

async function* looping(query) {
  for await (const row of query) yield row.sku;
}

const closing = (stream) => new Promise((resolve) => stream.once('close', resolve));

function behind(wrap, query = Readable.from(counting())) {
  return { rows: wrap(query), closed: closing(query) };
}

function idle(Stream) {
  const feed = new Stream({ objectMode: true });
  feed.write({ price: 3 });
  return behind((it) => it, feed);
}

const SOURCES = {
  'a cursor behind map': () => behind((query) => query.map((row) => row.sku)),
  'a cursor behind map and filter': () =>
    behind((query) => query.map(Object.values).filter(Boolean)),
  'a cursor behind a generator': () => behind(looping),
  'a cursor behind a generator in a stream': () => behind((query) => Readable.from(looping(query))),
  'an idle stream': () => idle(PassThrough),
  'an idle stream of readable-stream': () => idle(packaged.PassThrough),
  'a synchronous cursor behind a generator'() {
    let close;
    const closed = new Promise((resolve) => (close = resolve));
    const cursor = { next: () => ({ value: 1 }), return: () => (close(), {}) };
    function* rows() {
      yield* { [Symbol.iterator]: () => cursor };
    }
    return { rows: rows(), closed };
  },
};

for (const [name, create] of Object.entries(SOURCES)) {
  describe(name, { timeout: 20_000 }, () => {
    test('is closed with a toXmlStream that nobody has read', async () => {
      const { rows, closed } = create();
      toXmlStream(rows).destroy();
      await closed;
    });

    for (const [framework, serve] of FRAMEWORKS) {
      for (const [status, accept] of [
        [204, '*/*'],
        [406, 'image/png'],
      ]) {
        test(`${framework}: is closed at a ${status}`, async (t) => {
          const { rows, closed } = create();
          const handler = (response) => response.status(status === 204 ? 204 : 200).sendRows(rows);
          const server = await serve(t, { app: { strictAccept: true }, handler });
          assert.equal((await server.get({ accept })).status, status);
          await closed;
        });
      }

      test(`${framework}: is closed if the client has left before sendRows`, async (t) => {
        const { rows, closed } = create();
        const leaving = new AbortController();
        const handler = ({ res }) => {
          (res.raw ?? res).once('close', () => res.sendRows(rows));
          leaving.abort();
        };
        const { port } = await serve(t, { handler });
        await assert.rejects(fetch(`http://127.0.0.1:${port}/`, { signal: leaving.signal }));
        await closed;
      });

      test(`${framework}: is closed if the client leaves after a row`, async (t) => {
        const { rows, closed } = create();
        const response = await (
          await serve(t, { handler: ({ res }) => res.sendRows(rows) })
        ).open();
        await once(response, 'readable');
        response.destroy();
        await closed;
      });
    }
  });
}

test('an asynchronous iterator that is no generator is closed unread', async () => {
  const calls = [];
  const iterator = {
    next: async () => calls.push('next'),
    return: async () => calls.push('return'),
  };
  await closing(toXmlStream({ [Symbol.asyncIterator]: () => iterator }).destroy());
  assert.deepEqual(calls, ['return']);
});

for (const [framework, serve] of FRAMEWORKS) {
  for (const method of ['sendRows', 'xml']) {
    test(`${framework}: ${method} closes the source if its options are wrong`, async (t) => {
      const query = Readable.from(counting());
      const server = await serve(t, { handler: ({ res }) => res[method](query, { root: 'a b' }) });
      assert.equal((await server.get()).text, '{"failed":"TypeError"}');
      assert.ok(query.destroyed);
    });
  }
}

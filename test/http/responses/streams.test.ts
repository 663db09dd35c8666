// What `xml` takes for rows, how a stream is broken off, and whose `sendRows` is called.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect, constants } from 'node:http2';
import { describe, test } from 'node:test';
import fastify from 'fastify';
import { xmlResponses } from 'xml-responses';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { EXPRESSES, FRAMEWORKS, listenOn, XML } from '../../helpers/http';
import { xmlOf } from '../../helpers/xml';

async function createApp(options = {}, serverOptions = {}) {
  const app = fastify(serverOptions);
  await app.register(xmlPlugin, { declaration: false, ...options });
  return app;
}

for (const [framework, serve] of FRAMEWORKS) {
  describe(framework, () => {
    const answer = async (t, setup, headers = XML) =>
      (await serve(t, { handler: ({ json }) => json({ a: 1 }), ...setup })).get(headers);

    test('a list or a page with a field `next` is a value', async (t) => {
      const rows = Object.assign([{ id: 1 }], { next: '/p2' });
      const pages = [null, () => 1].map((next) => ({
        next,
        *[Symbol.iterator]() {
          yield { hash: 'x' };
        },
        toJSON: () => [{ id: 1 }],
      }));
      for (const body of [rows, ...pages]) {
        const response = await answer(t, { handler: ({ res }) => res.xml(body) });
        assert.equal(xmlOf(response), '<response><item><id>1</id></item></response>');
        assert.ok('content-length' in response.headers);
      }
    });
  });
}

for (const method of ['xml', 'sendRows']) {
  test(`reply.${method} resets an HTTP/2 stream that fails late`, async (t) => {
    let fail;
    const failure = new Promise((_resolve, reject) => (fail = reject));
    async function* rows() {
      yield 1;
      await failure;
    }
    const app = (await createApp({}, { http2: true })).get('/', (_request, reply) =>
      reply[method](rows()),
    );
    const session = connect(await app.listen({ port: 0, host: '127.0.0.1' }));
    t.after(() => (session.destroy(), app.close()));
    const stream = session.request({ ':path': '/' });
    await once(stream, 'data');
    fail(new Error('Lost the database'));
    await assert.rejects(once(stream, 'close'), { code: 'ERR_HTTP2_STREAM_ERROR' });
    assert.equal(stream.rstCode, constants.NGHTTP2_INTERNAL_ERROR);
  });
}

describe("an app's own sendRows stays", () => {
  function sendRows(rows) {
    return this.send({ rows });
  }
  const handler = (_request, response) => response.sendRows([1]);

  for (const [name, express] of EXPRESSES) {
    test(name, async (t) => {
      const app = express().use(xmlResponses()).get('/', handler);
      app.response.sendRows = sendRows;
      const { get } = await listenOn(t, createServer(app));
      assert.equal((await get()).text, '{"rows":[1]}');
    });
  }

  for (const [name, express] of EXPRESSES) {
    test(`${name}, in a sub-app`, async (t) => {
      const reports = express().get('/reports', handler);
      reports.response.sendRows = sendRows;
      const app = express().use(xmlResponses(), reports).get('/', handler);
      const { get } = await listenOn(t, createServer(app));
      assert.equal((await get({}, { path: '/reports' })).text, '{"rows":[1]}');
      assert.equal((await get()).text, '[1]');
    });
  }

  test('Fastify', async () => {
    const app = fastify().decorateReply('sendRows', sendRows);
    await app.register(xmlPlugin);
    assert.equal((await app.get('/', handler).inject('/')).body, '{"rows":[1]}');
  });

  test('Fastify, added after the plugin', async () => {
    const app = await fastify().register(xmlPlugin);
    app.decorateReply('sendRows', sendRows);
    assert.equal((await app.get('/', handler).inject('/')).body, '{"rows":[1]}');
  });

  test('Fastify, in one child scope of two', async () => {
    const app = await fastify().register(xmlPlugin);
    app.register(async (child) => child.decorateReply('sendRows', sendRows).get('/own', handler));
    app.register(async (child) => child.get('/', handler));
    assert.equal((await app.inject('/own')).body, '{"rows":[1]}');
    assert.equal((await app.inject('/')).body, '[1]');
  });
});

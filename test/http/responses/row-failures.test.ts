// An error between sendRows and the first byte gets the error handler's answer, and no rows.
import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import fastifyCompress from '@fastify/compress';
import fastify from 'fastify';
import { xmlResponses } from 'xml-responses';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { EXPRESSES, listenOn, XML } from '../../helpers/http';

const sendRows = (rows) => (_request, reply) => reply.sendRows(rows);
const slowHook = (app) => app.addHook('onSend', () => sleep(20));
const badHeader = (rows) => (_request, reply) =>
  reply.header('content-disposition', 'attachment; filename="€.xml"').sendRows(rows);

const FAILURES = {
  'a header that Node refuses': { handler: badHeader },
  'a header that Node refuses, after a slow hook': { setUp: slowHook, handler: badHeader },
  'an onSend hook that fails': {
    setUp: (app) => app.addHook('onSend', async (_request, _reply, body) => assert.ok(!body)),
  },
  handlerTimeout: {
    route: { handlerTimeout: 20 },
    source: () => new PassThrough({ objectMode: true }),
  },
  'a second row that fails under compression': {
    setUp: (app) => app.register(fastifyCompress, { threshold: 0 }),
    source: () => Readable.from([1, { toJSON: assert.fail }]),
  },
  'a handler that throws': {
    handler: (rows) => (_request, reply) => assert.ok(!reply.sendRows(rows)),
  },
  'an async handler that throws': {
    handler: (rows) => async (_request, reply) => assert.ok(!reply.sendRows(rows)),
  },
  'a handler that throws while a slow hook has the stream': {
    setUp: slowHook,
    handler: (rows) => async (_request, reply) => {
      reply.sendRows(rows);
      await sleep(5);
      assert.fail();
    },
  },
};

describe('Fastify', { timeout: 20_000 }, () => {
  for (const [name, failure] of Object.entries(FAILURES)) {
    const { setUp, route = {}, handler = sendRows, source = () => Readable.from([1, 2]) } = failure;
    for (const delay of [undefined, 10]) {
      test(`${name}, with ${delay ? 'a slow' : 'a quick'} error handler`, async (t) => {
        const rows = source();
        const closed = new Promise((resolve) => rows.once('close', resolve));
        const app = await fastify().register(xmlPlugin);
        await setUp?.(app);
        let count = 0;
        app.setErrorHandler((_error, _request, reply) => {
          count++;
          reply.removeHeader('content-disposition').code(500);
          if (delay) setTimeout(() => reply.send(), delay);
          else reply.send();
        });
        await app.get('/', route, handler(rows)).ready();
        const server = await listenOn(t, app.server);
        const { status, type, text } = await server.get({ ...XML, 'accept-encoding': 'gzip' });
        assert.deepEqual([status, type, text, count], [500, undefined, '', 1]);
        await closed;
      });
    }
  }
});

for (const [version, express] of EXPRESSES) {
  for (const method of ['send', 'end']) {
    test(`${version}: a handler that throws, answered with res.${method}`, async (t) => {
      const rows = Readable.from([1, 2]);
      const closed = new Promise((resolve) => rows.once('close', resolve));
      const errors = [];
      const app = express().use(xmlResponses(), (_req, res) => assert.ok(!res.sendRows(rows)));
      app.use((_error, _req, res, _next) => res.status(500)[method]());
      app.use((error, _req, _res, _next) => errors.push(error));
      const { status, text } = await (await listenOn(t, createServer(app))).get(XML);
      await closed;
      assert.deepEqual([status, text, errors], [500, '', []]);
    });
  }
}

// The app's own hooks, serializers and wrappers of `reply.send`.
import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import fastify from 'fastify';
import { element } from 'xml-responses/builder';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { JSON_TYPE, listenOn, XML, XML_TYPE } from '../helpers/http';

const row = { id: 1, hash: 'x' };
const ACCOUNT = { pin: '1234' };
const mask = (text) => (typeof text === 'string' ? text.replace('"1234"', '"****"') : text);

async function createApp(options = {}, serverOptions = {}) {
  const app = fastify(serverOptions);
  await app.register(xmlPlugin, { declaration: false, ...options });
  return app;
}

for (const [failures, type, start] of [
  [1, XML_TYPE, '<error>'],
  [Infinity, JSON_TYPE, '{"statusCode":500'],
]) {
  test(`a later hook that throws ${failures} times leaves a body of its own type`, async (t) => {
    let count = 0;
    const app = (await createApp()).addHook('onSend', async () => assert.ok(count++ >= failures));
    await app.get('/', () => row).ready();
    const response = await (await listenOn(t, app.server)).get(XML);
    assert.deepEqual(
      [response.status, response.type, response.text.slice(0, start.length)],
      [500, type, start],
    );
  });
}

test("a serializer's stream keeps the handler's type", async () => {
  const app = (await createApp()).get('/', (_request, reply) => {
    reply
      .type('application/xml')
      .serializer(() => Readable.from(['<own/>']))
      .send({});
  });
  const { body, headers } = await app.inject('/');
  assert.deepEqual([body, headers['content-type']], ['<own/>', 'application/xml']);
});

test('an earlier wrapper of send gets an element as text', async () => {
  const app = fastify().addHook('onRequest', async (_request, reply) => {
    const send = reply.send.bind(reply);
    reply.send = (body) => send(typeof body === 'object' ? { data: body } : body);
  });
  await app.register(xmlPlugin);
  assert.equal((await app.get('/', () => element('a')).inject('/')).body, '<a/>');
});

test("masking moves from a route's onSend to a hook before the plugin", async () => {
  const onSend = async (_request, _reply, text) => mask(text);
  const late = (await fastify().register(xmlPlugin)).get('/', { onSend }, () => ACCOUNT);
  assert.match((await late.inject({ url: '/', headers: XML })).body, /1234/);
  const early = (await fastify().addHook('onSend', onSend).register(xmlPlugin)).get(
    '/',
    () => ACCOUNT,
  );
  assert.match((await early.inject({ url: '/', headers: XML })).body, /<pin>\*{4}</);
});

// Each limit that the manual states, and the remedy that it gives.
import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { test } from 'node:test';
import fastifyCaching from '@fastify/caching';
import apicache from 'apicache';
import express from 'express';
import fastify from 'fastify';
import serverless from 'serverless-http';
import { xmlResponses } from 'xml-responses';
import { element, generate } from 'xml-responses/builder';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { JSON_TYPE, listenOn, XML, XML_TYPE } from './helpers/http';
import { compact } from './helpers/xml';

const ACCOUNT = { pin: '1234' };
const sendAccount = (_req, res) => res.json(ACCOUNT);
const mask = (text) => (typeof text === 'string' ? text.replace('"1234"', '"****"') : text);
const serve = (t, app) => listenOn(t, createServer(app));

test('a cache that ignores Vary is keyed by Accept', async (t) => {
  for (const [options, type] of [
    [{}, XML_TYPE],
    [{ appendKey: (req) => req.headers.accept ?? '' }, JSON_TYPE],
  ]) {
    const cache = apicache.newInstance(options);
    t.after(() => cache.clear());
    const server = await serve(
      t,
      express().use(xmlResponses(), cache.middleware('1 minute'), sendAccount),
    );
    await server.get(XML);
    assert.equal((await server.get()).type, type);
  }
});

test('@fastify/caching keeps the formats apart when it comes after ours', async () => {
  const statusFor = async (plugins) => {
    const app = fastify();
    for (const plugin of plugins) await app.register(plugin);
    app.get('/', (_request, reply) => reply.etag('"v1"').send(ACCOUNT));
    const { etag } = (await app.inject({ url: '/', headers: XML })).headers;
    const again = (headers) => app.inject({ url: '/', headers });
    return [
      etag,
      (await again({ ...XML, 'if-none-match': etag })).statusCode,
      (await again({ ...XML, 'if-none-match': '"v1"' })).statusCode,
    ];
  };
  assert.deepEqual(await statusFor([fastifyCaching, xmlPlugin]), ['"v1~xml"', 200, 304]);
  assert.deepEqual(await statusFor([xmlPlugin, fastifyCaching]), ['"v1~xml"', 304, 200]);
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

test('masking moves from app.response.send or res.end to a send wrapper after ours', async (t) => {
  const wrap = (holder, method) => {
    const inner = holder[method];
    holder[method] = function (body, ...rest) {
      return inner.call(this, mask(body), ...rest);
    };
  };
  const wrapper = (method) => (_req, res, next) => (wrap(res, method), next());
  for (const [setUp, pin] of [
    [(app) => wrap(app.response, 'send'), '1234'],
    [(app) => app.use(wrapper('end')), '1234'],
    [(app) => app.use(wrapper('send')), '****'],
  ]) {
    const app = express().use(xmlResponses());
    setUp(app);
    assert.ok(
      (await (await serve(t, app.use(sendAccount))).get(XML)).text.includes(`<pin>${pin}</pin>`),
    );
  }
});

test('a client that lists XML first and JSON too is kept on JSON by choose', async (t) => {
  const restTemplate = {
    accept: 'application/xml, text/xml, application/json, application/*+xml, application/*+json',
  };
  const choose = (req) => (req.headers.accept?.includes('json') ? 'json' : undefined);
  assert.equal(
    (await (await serve(t, express().use(xmlResponses(), sendAccount))).get(restTemplate)).type,
    XML_TYPE,
  );
  const server = await serve(t, express().use(xmlResponses({ choose }), sendAccount));
  assert.deepEqual(
    [(await server.get(restTemplate)).type, (await server.get(XML)).type],
    [JSON_TYPE, XML_TYPE],
  );
});

test('an error handler removes an XML type that was left on the response', async (t) => {
  for (const [removes, type] of [
    [false, XML_TYPE],
    [true, JSON_TYPE],
  ]) {
    const app = express().use(xmlResponses(), (_req, res) => assert.ok(!res.type('xml')));
    app.use((_error, _req, res, _next) => {
      if (removes) res.removeHeader('Content-Type');
      res.status(500).json({});
    });
    assert.equal((await (await serve(t, app)).get()).type, type);
  }
});

test('Ajv is told of the keyword xml', async () => {
  const schema = { body: { type: 'object', xml: { name: 'order' } } };
  const start = async (options) =>
    fastify(options)
      .post('/', { schema }, () => 1)
      .ready();
  await assert.rejects(start({}), /unknown keyword: "xml"/);
  await start({ ajv: { customOptions: { keywords: ['xml'] } } });
});

test('ISO-8859-1 leaves Lambda as a binary type', async () => {
  const app = express().use(xmlResponses({ encoding: 'ISO-8859-1' }), (_req, res) => res.json('é'));
  const invoke = (options) =>
    serverless(app, options)({ httpMethod: 'GET', path: '/', headers: XML }, {});
  assert.match((await invoke({})).body, /\ufffd/);
  const { body } = await invoke({ binary: ['application/xml'] });
  assert.match(Buffer.from(body, 'base64').toString('latin1'), /<response>é</);
});

test('a condition among children ends in null, since false is text', () => {
  const isGift = false;
  assert.equal(generate(element('a', [isGift && element('b')])), '<a>false</a>');
  assert.equal(generate(element('a', [isGift ? element('b') : null])), '<a/>');
});

test('an exponent goes with the type decimal', () => {
  assert.equal(compact({ a: 5e-7 }), '<r><a>5e-7</a></r>');
  assert.equal(
    compact({ a: 5e-7 }, { fields: { a: { type: 'decimal' } } }),
    '<r><a>0.0000005</a></r>',
  );
});

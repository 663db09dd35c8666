// ETags, conditional requests, and the caches that rely on them.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import fastifyCaching from '@fastify/caching';
import fastifyEtag from '@fastify/etag';
import apicache from 'apicache';
import express from 'express';
import fastify from 'fastify';
import { validatorCompiler } from 'fastify-type-provider-zod';
import { xmlResponses } from 'xml-responses';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { z } from 'zod';
import {
  answerBy,
  FRAMEWORKS,
  JSON_TYPE,
  serveApp,
  withHeaders,
  XML,
  XML_TYPE,
} from '../../helpers/http';

const ACCOUNT = { pin: '1234' };
const sendAccount = (_req, res) => res.json(ACCOUNT);

for (const [framework, serve] of FRAMEWORKS) {
  describe(framework, () => {
    const answer = answerBy(serve);

    test("a handler's own comparison of If-None-Match", async (t) => {
      const handler = ({ request, res, status, header, json }) => {
        header('etag', '"v1"');
        if (request.headers['if-none-match'] !== '"v1"') return json({ a: 1 });
        status(304);
        return 'end' in res ? res.end() : res.send();
      };
      const seen = async (headers) => {
        const response = await answer(t, { handler }, headers);
        return [response.status, response.headers.etag, response.headers.vary];
      };
      assert.deepEqual(await seen({ ...XML, 'if-none-match': '"v1~xml"' }), [
        304,
        '"v1~xml"',
        'Accept',
      ]);
      assert.deepEqual(await seen({ ...XML, 'if-none-match': '"v0~xml"' }), [
        200,
        '"v1~xml"',
        'Accept',
      ]);
      assert.deepEqual(await seen({ 'if-none-match': '"v1~xml"' }), [200, '"v1"', 'Accept']);
      assert.deepEqual(await seen({ 'if-none-match': '"v1"' }), [304, '"v1"', undefined]);
    });

    test('a digest and a file name of the JSON do not stay on the XML', async (t) => {
      const given = {
        'content-digest': 'sha-256=:AA==:',
        'repr-digest': 'sha-256=:AA==:',
        'content-disposition': `attachment; filename="a.json.json"; filename*=UTF-8''%C3%A9.JSON`,
      };
      const pick = ({ headers }) => Object.keys(given).map((name) => headers[name]);
      const handler = withHeaders(given);
      assert.deepEqual(pick(await answer(t, { handler })), [
        undefined,
        undefined,
        `attachment; filename="a.json.xml"; filename*=UTF-8''%C3%A9.xml`,
      ]);
      assert.deepEqual(pick(await answer(t, { handler }, {})), Object.values(given));
    });
  });
}

test('Fastify: @fastify/etag in an earlier child scope keeps the formats apart', async () => {
  const app = fastify();
  await app.register(async (child) => {
    await child.register(fastifyEtag);
    child.get('/', () => ({ a: 1 }));
  });
  await app.register(xmlPlugin);
  const get = (headers) => app.inject({ url: '/', headers });
  const [json, xml] = [(await get({})).headers.etag, (await get(XML)).headers.etag];
  assert.notEqual(json, xml);
  for (const [headers, tag, status, etag] of [
    [XML, json, 200, xml],
    [XML, xml, 304, xml],
    [{}, xml, 200, json],
    [{}, json, 304, json],
  ]) {
    const response = await get({ ...headers, 'if-none-match': tag });
    assert.deepEqual([response.statusCode, response.headers.etag], [status, etag]);
  }
});

test('a cache that ignores Vary is keyed by Accept', async (t) => {
  for (const [options, type] of [
    [{}, XML_TYPE],
    [{ appendKey: (req) => req.headers.accept ?? '' }, JSON_TYPE],
  ]) {
    const cache = apicache.newInstance(options);
    t.after(() => cache.getIndex().all.forEach((key) => cache.clear(key)));
    const server = await serveApp(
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

for (const [name, headersFor] of Object.entries({
  'other headers': () => ({ 'x-trace': '1' }),
  'a copy of the headers': (request) => ({ ...request.headers, 'x-trace': '1' }),
})) {
  for (const side of ['before', 'after']) {
    test(`Fastify: a hook ${side} the plugin assigns ${name}`, async () => {
      const app = fastify();
      const assign = async (request) => void (request.headers = headersFor(request));
      if (side === 'before') app.addHook('onRequest', assign);
      await app.register(xmlPlugin, { declaration: false });
      if (side === 'after') app.addHook('onRequest', assign);
      await app.register(fastifyEtag);
      app.get('/', ({ headers }) => [
        headers['if-match'],
        headers['if-none-match'],
        headers['x-trace'],
      ]);
      app.get('/tagged', (_request, reply) => reply.header('etag', '"b"').send({}));

      const tags = { 'if-match': '"a~xml"', 'if-none-match': '"b~xml"' };
      const get = (url, headers) => app.inject({ url, headers: { ...tags, ...headers } });
      assert.deepEqual((await get('/', {})).json(), ['"a"', '"b~xml"', '1']);
      assert.equal(
        (await get('/', XML)).body.replaceAll('&quot;', ''),
        '<response><item>a</item><item>b</item><item>1</item></response>',
      );
      assert.equal((await get('/tagged', XML)).statusCode, 304);
    });
  }
}

for (const [framework, serve] of FRAMEWORKS) {
  test(`${framework}: choose may read If-None-Match`, async (t) => {
    const choose = (request) => ({ ...request.headers })['x-format'];
    const handler = ({ request, json }) => json(request.headers['if-none-match'] === '"b"');
    const server = await serve(t, { app: { choose, declaration: false }, handler });
    const { text } = await server.get({ 'x-format': 'xml', 'if-none-match': '"b~xml"' });
    assert.equal(text, '<response>true</response>');
  });
}

for (const [name, route] of Object.entries({
  'a preHandler': { preHandler: async (it) => void (it.headers = { ...it.headers }) },
  'a zod validator': { validatorCompiler, schema: { headers: z.looseObject({}) } },
})) {
  test(`Fastify: the tag of the XML gives a 304 after ${name} has copied the headers`, async () => {
    const app = await fastify().register(xmlPlugin).register(fastifyEtag);
    app.get('/', route, (_request, reply) => reply.header('etag', '"b"').send({}));
    const statusFor = async (tag) =>
      (await app.inject({ url: '/', headers: { ...XML, 'if-none-match': tag } })).statusCode;
    assert.deepEqual([await statusFor('"b~xml"'), await statusFor('"b"')], [304, 200]);
  });
}

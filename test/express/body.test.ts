// xmlBody among the other parts of an Express app.
import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { describe, test } from 'node:test';
import * as functions from '@google-cloud/functions-framework';
import { getTestServer } from '@google-cloud/functions-framework/testing';
import express5 from 'express';
import fastify from 'fastify';
import { createProxyMiddleware, fixRequestBody } from 'http-proxy-middleware';
import { xmlBody } from 'xml-responses';
import { EXPRESSES, fetchFrom, listenOn } from '../helpers/http';

const ORDER = '<order><sku>A1</sku></order>';
const echo = (req, res) => res.json(req.body ?? {});
const report = (error, _req, res, _next) => res.json([error.status, error.expose, error.message]);

async function poster(t, server) {
  const { port } = await listenOn(t, server);
  return async (body, type?) => {
    const headers = type === undefined ? {} : { 'content-type': type };
    return JSON.parse((await fetchFrom(port, headers, { method: 'POST', body })).text);
  };
}

for (const [version, express] of EXPRESSES) {
  describe(version, () => {
    const serve = (t, ...mounts) => poster(t, createServer(express().use(...mounts, echo, report)));

    test('types may list any media type', async (t) => {
      const post = await serve(t, xmlBody({ types: ['Text/Plain'] }));
      assert.deepEqual(await post(ORDER, 'text/plain; charset=utf-8'), { sku: 'A1' });
      assert.deepEqual(await post(ORDER, 'application/xml'), {});
    });

    test('*/* takes what no other parser has, and never JSON or multipart', async (t) => {
      const any = xmlBody({ types: ['*/*'] });
      const post = await serve(t, express.text({ type: 'text/csv' }), any, express.json());
      for (const type of [undefined, 'text/xml', 'application/x-www-form-urlencoded']) {
        assert.deepEqual(await post(ORDER, type), { sku: 'A1' });
      }
      assert.equal(await post('a,b', 'text/csv'), 'a,b');
      assert.deepEqual(await post('{"n":1}', 'application/json'), { n: 1 });
      assert.deepEqual(await post('--x--', 'multipart/form-data; boundary=x'), {});
      assert.deepEqual(await post(undefined), {});
    });

    test('what afterRead throws is a 400, unless it has a status or is of the system', async (t) => {
      for (const [afterRead, status, expose] of [
        [(data) => data.creditor.iban, 400, true],
        [() => assert.fail(Object.assign(new Error('No'), { status: 422 })), 422, null],
        [() => assert.fail(Object.assign(new Error('ENOENT'), { syscall: 'open' })), null, null],
        [async () => 1, null, null],
      ]) {
        const post = await serve(t, xmlBody({ afterRead }));
        assert.deepEqual((await post(ORDER, 'text/xml')).slice(0, 2), [status, expose]);
      }
    });

    test('*/* leaves a request with no body as it is', async (t) => {
      const mark = (req, _res, next) => ((req.body = { untouched: true }), next());
      const post = await serve(t, mark, xmlBody({ types: ['*/*'] }));
      assert.deepEqual(await post(undefined), { untouched: true });
      assert.deepEqual(await post('', 'text/xml'), {});
    });

    test('the bytes that express.raw() has read are left alone', async (t) => {
      const post = await serve(t, express.raw({ type: '*/*' }), xmlBody());
      assert.deepEqual(await post(ORDER, 'text/xml'), Buffer.from(ORDER).toJSON());
    });
  });
}

test('on Google Cloud Functions, the body is read, with its limit and verify', async (t) => {
  const verify = (req, _res, bytes) =>
    assert.ok(req.method === 'POST' && !bytes.includes('forged'));
  const mount = xmlBody({ limit: 50, verify });
  functions.http('shop', express5().use(express5.json(), mount, xmlBody(), echo, report));
  const post = await poster(t, getTestServer('shop'));
  assert.deepEqual(await post(ORDER, 'application/xml'), { sku: 'A1' });
  assert.deepEqual(await post('{"n":1}', 'application/json'), { n: 1 });
  assert.equal((await post('<forged/>', 'application/xml'))[0], 403);
  assert.equal((await post(ORDER + ' '.repeat(50), 'application/xml'))[0], 413);
});

test('a proxy passes on the bytes that verify has kept', async (t) => {
  const upstream = express5().use(express5.text({ type: '*/*' }), echo);
  const { port } = await listenOn(t, createServer(upstream));
  const proxyReq = (outgoing, req) => {
    if (req.xmlBytes === undefined) return fixRequestBody(outgoing, req);
    outgoing.removeHeader('Content-Encoding');
    outgoing.removeHeader('Transfer-Encoding');
    outgoing.setHeader('Content-Length', req.xmlBytes.length);
    outgoing.write(req.xmlBytes);
  };
  const app = express5().use(
    express5.json(),
    xmlBody({ verify: (req, _res, bytes) => (req.xmlBytes = bytes) }),
    createProxyMiddleware({ target: `http://127.0.0.1:${port}`, on: { proxyReq } }),
  );
  const post = await poster(t, createServer(app));
  assert.equal(await post(ORDER, 'application/xml'), ORDER);
  assert.equal(await post('{"n":1}', 'application/json'), '{"n":1}');
});

test('given to Fastify, it names the right import', async () => {
  const message = /import \{ xmlBody \} from 'xml-responses\/fastify'/;
  for (const given of [xmlBody, xmlBody()]) {
    await assert.rejects(async () => fastify().register(given).ready(), { message });
  }
  const app = fastify().get('/', { preHandler: xmlBody() }, () => ({}));
  assert.match((await app.inject('/')).json().message, message);
});

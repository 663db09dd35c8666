// The body plugin among the other parsers and plugins of a Fastify app.
import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { test } from 'node:test';
import httpProxy from '@fastify/http-proxy';
import { Type } from '@sinclair/typebox';
import fastify from 'fastify';
import { xmlBody } from 'xml-responses/fastify';
import { listenOn } from '../helpers/http';

const order = (qty) => `<order><qty>${qty}</qty></order>`;
const Order = { type: 'object', properties: { qty: { type: 'integer', maximum: 9 } } };
const echo = ({ body }) => ({ body });
const asText = [{ parseAs: 'string' }, async (_request, text) => `own ${text}`] as const;

async function post(app, payload, type?, url = '/') {
  const headers = type === undefined ? {} : { 'content-type': type };
  const response = await app.inject({ method: 'POST', url, payload, headers });
  return response.statusCode === 200 ? response.json().body : response.statusCode;
}

test('types may list text/plain, which stays text where XML is turned off', async () => {
  const app = await fastify().register(xmlBody, { types: ['text/plain'] });
  app.post('/', { schema: { body: Order } }, echo);
  app.post('/notes', { config: { xmlBody: false } }, echo);
  assert.deepEqual(await post(app, order(2), 'text/plain'), { qty: 2 });
  assert.equal(await post(app, order(2), 'application/xml'), 415);
  assert.equal(await post(app, 'hello', 'text/plain', '/notes'), 'hello');
});

test('*/* takes what no other parser has, and its bodies are validated', async () => {
  const app = await fastify().register(xmlBody, { types: ['*/*'] });
  app.addContentTypeParser('text/csv', ...asText);
  app.post('/', { schema: { body: { content: { 'application/json': { schema: Order } } } } }, echo);
  for (const type of [undefined, 'text/xml', 'application/octet-stream']) {
    assert.deepEqual(await post(app, order(2), type), { qty: 2 });
    assert.equal(await post(app, order(10), type), 400);
  }
  assert.deepEqual(await post(app, '{"qty":1}', 'application/json'), { qty: 1 });
  assert.equal(await post(app, '{"qty":1}', 'application/vnd.acme+json'), 415);
  assert.equal(await post(app, 'a,b', 'text/csv'), 'own a,b');
  assert.equal(await post(app, 'hello', 'text/plain'), 'hello');
});

test("the app's own parsers for text and for all types stay", async () => {
  const app = fastify();
  app.addContentTypeParser('text/plain', ...asText);
  app.addContentTypeParser('*', ...asText);
  await app.register(xmlBody, { types: ['text/plain', '*/*'] });
  app.post('/', echo);
  assert.equal(await post(app, 'a', 'text/plain'), 'own a');
  assert.equal(await post(app, 'a'), 'own a');
  assert.deepEqual(await post(app, order(2), 'text/xml'), { qty: '2' });
});

test('a route cannot list a type that its scope does not read', async () => {
  const app = await fastify().register(xmlBody);
  app.post('/', { config: { xmlBody: { types: ['text/plain'] } } }, echo);
  await assert.rejects(async () => app.ready(), /POST \/ lists the type text\/plain.*app.register/);
});

test('a proxy gets the XML, and other scopes still read it', async (t) => {
  const answer = async (req, res) => res.end(JSON.stringify({ body: String(await req.toArray()) }));
  const { port } = await listenOn(t, createServer(answer));
  const app = await fastify().register(xmlBody, { types: ['text/xml', 'text/plain', '*/*'] });
  t.after(() => app.close());
  await app.register(httpProxy, { upstream: `http://127.0.0.1:${port}`, prefix: '/away' });
  await app.register(async (uploads) => {
    uploads.addContentTypeParser('*', ...asText);
    uploads.post('/', echo);
  });
  for (const type of ['text/xml', 'application/xml', 'text/plain']) {
    assert.equal(await post(app, order(2), type, '/away/orders'), order(2));
    assert.deepEqual(await post(app, order(2), type), { qty: '2' });
  }
});

test('an afterRead that trips over a document gives a 400', async () => {
  const app = await fastify().register(xmlBody, { afterRead: (data) => data.creditor.iban });
  assert.equal(await post(app.post('/', echo), order(1), 'text/xml'), 400);
});

test('a number beyond a double is refused, as it is in JSON', async () => {
  const app = await fastify().register(xmlBody);
  app.post('/', { schema: { body: Order } }, echo);
  for (const qty of ['1e999', '-1e999', '9'.repeat(400)]) {
    assert.equal(await post(app, order(qty), 'text/xml'), 400);
  }
});

const Digit = Order.properties.qty;
const holding = (qty, more = {}) => ({ ...more, type: 'object', properties: { qty } });

for (const [name, body, shared = []] of [
  [
    'a TypeBox module',
    Type.Module({
      Digit: Type.Integer({ maximum: 9 }),
      Order: Type.Object({ qty: Type.Ref('Digit') }),
    }).Import('Order'),
  ],
  [
    'a relative $id',
    { $ref: 'shop/order.json' },
    [
      holding({ $ref: 'digit.json' }, { $id: 'shop/order.json' }),
      { $id: 'shop/digit.json', ...Digit },
    ],
  ],
  [
    'a nested $id',
    holding(
      { $ref: 'http://shop.example/digit.json' },
      {
        $id: 'http://shop.example/order.json',
        definitions: { d: { $id: 'digit.json', ...Digit } },
      },
    ),
  ],
]) {
  test(`a body schema with ${name} gives types`, async () => {
    const app = await fastify({ ajv: { customOptions: { coerceTypes: false } } }).register(xmlBody);
    for (const schema of shared) app.addSchema(schema);
    app.post('/', { schema: { body } }, echo);
    assert.deepEqual(await post(app, order(2), 'text/xml'), { qty: 2 });
    assert.equal(await post(app, order(10), 'text/xml'), 400);
  });
}

test('a reference that only the validator knows is read with no type', async () => {
  const app = await fastify().register(xmlBody);
  const validatorCompiler = () => (body) =>
    body.qty <= 9 ? true : { error: new Error('Too many') };
  app.post('/', { schema: { body: holding({ $ref: 'digit' }) }, validatorCompiler }, echo);
  const meta = holding({ $ref: 'http://json-schema.org/draft-07/schema#' });
  app.post('/meta', { schema: { body: meta } }, echo);
  assert.deepEqual(await post(app, order(2), 'text/xml'), { qty: '2' });
  assert.equal(await post(app, order(10), 'text/xml'), 400);
  assert.deepEqual(await post(app, order('<title>a</title>'), 'text/xml', '/meta'), {
    qty: { title: 'a' },
  });
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import fastify from 'fastify';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { XML } from '../helpers/http';

const object = (properties, more = {}) => ({ type: 'object', properties, ...more });
const under = (type, schema) => ({ content: { [type]: { schema } } });
const ONLY_ID = object({ id: { type: 'integer' } });
const row = { id: 1, hash: 'x' };

async function createApp(options = {}, serverOptions = {}) {
  const app = fastify(serverOptions);
  await app.register(xmlPlugin, { declaration: false, ...options });
  return app;
}

for (const declared of [
  'application/vnd.api+json',
  'application/problem+json',
  'application/json',
]) {
  for (const type of [
    undefined,
    'application/xml',
    'application/problem+xml',
    'application/hal+json',
  ]) {
    test(`a schema under ${declared} filters XML sent under ${type}`, async () => {
      const app = (await createApp()).get(
        '/',
        { schema: { response: { 200: under(declared, ONLY_ID) } } },
        (_request, reply) => {
          if (type !== undefined) reply.type(type);
          return type?.endsWith('xml') ? reply.send(row) : reply.xml(row);
        },
      );
      const { body, headers } = await app.inject('/');
      assert.match(body, /^<(response|problem)[^>]*><id>1<\/id><\/\w+>$/);
      assert.equal(
        headers['content-type'],
        `${type?.endsWith('xml') ? type : 'application/xml'}; charset=utf-8`,
      );
    });
  }
}

test('callNotFound under an XML schema for 404', async () => {
  const schema = { response: { 404: under('application/xml', ONLY_ID) } };
  const app = (await createApp()).get('/', { schema }, (_request, reply) => reply.callNotFound());
  assert.match((await app.inject({ url: '/', headers: XML })).body, /^<error><message>Route GET/);
});

test('a union and a nested $id in a response schema', async () => {
  const code = { $id: 'code', type: 'string', xml: { attribute: true } };
  const pay = {
    anyOf: [object({ iban: { type: 'string' } }), object({ card: { type: 'string' } })],
  };
  const app = (await createApp()).addSchema({ $id: 'common', definitions: { code } });
  app.get('/', { schema: { response: { 200: object({ id: { $ref: 'code' }, pay }) } } }, () => ({
    id: 'a',
    pay: { iban: 'b' },
  }));
  assert.equal(
    (await app.inject({ url: '/', headers: XML })).body,
    '<response id="a"><pay><iban>b</iban></pay></response>',
  );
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

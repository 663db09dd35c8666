import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Type } from '@sinclair/typebox';
import fastify from 'fastify';
import { serializerCompiler } from 'fastify-type-provider-zod';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { z } from 'zod';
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

describe('under a type provider', () => {
  const ATTRIBUTE = { xml: { attribute: true } };
  const ORDER = { xml: { name: 'order' } };
  const PROVIDERS = {
    zod: {
      route: { serializerCompiler },
      shaped: z.object({ id: z.int().meta(ATTRIBUTE), tags: z.array(z.string()) }).meta(ORDER),
      plain: z.object({ id: z.int(), tags: z.array(z.string()) }),
      wrong: z.object({ tags: z.array(z.string()).meta(ATTRIBUTE) }),
    },
    TypeBox: {
      shaped: Type.Object({ id: Type.Integer(ATTRIBUTE), tags: Type.Array(Type.String()) }, ORDER),
      plain: Type.Object({ id: Type.Integer(), tags: Type.Array(Type.String()) }),
      wrong: Type.Object({ tags: Type.Array(Type.String(), ATTRIBUTE) }),
    },
  };

  for (const [name, { route, shaped, plain, wrong }] of Object.entries(PROVIDERS)) {
    async function xmlUnder(schema) {
      const options = { ...route, schema: { response: { 200: schema } } };
      const app = (await createApp()).get('/', options, () => ({ id: 1, tags: ['a'], hash: 'x' }));
      return (await app.inject({ url: '/', headers: XML })).body;
    }

    test(`${name}: xml keywords shape what the schema has filtered`, async () => {
      for (const schema of [shaped, under('application/json', shaped)]) {
        assert.equal(await xmlUnder(schema), '<order id="1"><tags>a</tags></order>');
      }
    });

    test(`${name}: a schema with no xml keyword only filters`, async () => {
      assert.equal(
        await xmlUnder(plain),
        '<response><id>1</id><tags><tags>a</tags></tags></response>',
      );
    });

    test(`${name}: one that cannot be followed fails at start-up`, async () => {
      await assert.rejects(xmlUnder(wrong), /response of GET \/ #\/properties\/tags/);
    });
  }
});

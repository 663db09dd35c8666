import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import fastifyEtag from '@fastify/etag';
import fastifySwagger from '@fastify/swagger';
import fastify from 'fastify';
import { serializerCompiler } from 'fastify-type-provider-zod';
import { defineXml, fromOpenApi, resolver, toXml } from 'xml-responses';
import { element } from 'xml-responses/builder';
import { xmlResponses } from 'xml-responses/fastify';
import { z } from 'zod';
import { JSON_TYPE, XML, XML_TYPE } from '../helpers/http';
import { DECLARATION, parse, xmlOf } from '../helpers/xml';

class Account {
  id = 1;
  hash = 'x';
}
defineXml(Account, { root: 'account', fields: { id: { as: 'attribute' } } });

const object = (properties, more = {}) => ({ type: 'object', properties, ...more });
const ONLY_ID = object({ id: { type: 'integer' } });
const responds = (response) => ({ schema: { response } });
const under = (type, schema = ONLY_ID) => ({ content: { [type]: { schema } } });
const onlyId = ({ id }) => JSON.stringify({ id });

async function createApp(options = {}) {
  const app = fastify();
  await app.register(xmlResponses, options);
  return app;
}

async function getXml(app, url = '/', status = 200, more = {}) {
  const response = await app.inject({ url, headers: XML, ...more });
  assert.deepEqual(
    [response.statusCode, response.headers['content-type']],
    [status, XML_TYPE],
    response.body,
  );
  return xmlOf({ text: response.body });
}

describe('what JSON hides stays hidden', () => {
  for (const [filter, route] of Object.entries({
    'a schema by status': responds({ 200: ONLY_ID }),
    'a 2xx schema': responds({ '2XX': ONLY_ID }),
    'a default schema': responds({ default: ONLY_ID }),
    'a JSON content schema': responds({ 200: under('application/json') }),
    'a */* content schema': responds({ 200: under('*/*') }),
    'an XML content schema': responds({ '2xx': under('application/xml') }),
    "another XML type's schema": responds({ 200: under('text/xml') }),
    'a JSON schema beside a wider XML one': responds({
      200: {
        content: {
          ...under('application/json').content,
          ...under('application/xml', object({ id: {}, hash: {} })).content,
        },
      },
    }),
    zod: { ...responds({ 200: z.object({ id: z.number() }) }), serializerCompiler },
    setReplySerializer: { before: (app) => app.setReplySerializer(onlyId) },
    'reply.serializer': { preHandler: async (_request, reply) => void reply.serializer(onlyId) },
    'a later preSerialization hook': {
      preSerialization: async (_request, _reply, { id }) => ({ id }),
    },
  })) {
    for (const [way, handler] of Object.entries({
      returned: async () => new Account(),
      'reply.xml': (_request, reply) => reply.xml(new Account()),
      'an XML type first': (_request, reply) => reply.type('application/xml').send(new Account()),
    })) {
      test(`${filter}, ${way}`, async () => {
        const app = await createApp({ resolvers: [resolver(Account, ({ hash }) => hash)] });
        const { before, ...options } = route;
        before?.(app);
        assert.equal(await getXml(app.get('/', options, handler)), '<account id="1"/>');
      });
    }
  }

  test("a vendor XML type gets its JSON twin's schema", async () => {
    const app = await createApp();
    app.get('/', responds({ 200: under('application/vnd.a+json') }), (_request, reply) => {
      reply.type('application/vnd.a+xml').send(new Account());
    });
    assert.equal((await app.inject('/')).body, `${DECLARATION}<account id="1"/>`);
  });

  test('an earlier onSend hook that edits the JSON', async () => {
    const app = fastify().addHook('onSend', async (_request, _reply, text) =>
      onlyId(JSON.parse(text)),
    );
    await app.register(xmlResponses);
    assert.equal(await getXml(app.get('/', () => new Account())), '<account id="1"/>');
  });
});

for (const [name, response] of Object.entries({
  'a schema': object({ id: { type: 'integer' }, text: { type: 'string' } }),
  'two schemas': {
    content: Object.fromEntries(
      ['application/json', 'application/xml'].map((type) => [
        type,
        { schema: object({ id: { type: 'integer' }, text: { type: 'string' } }) },
      ]),
    ),
  },
})) {
  test(`a 64-bit integer is exact under ${name}`, async () => {
    const app = await createApp();
    app.get('/', responds({ 200: response }), () => ({
      id: 9007199254740993n,
      text: '\\" 9007199254740993',
    }));
    assert.equal(
      await getXml(app),
      '<response><id>9007199254740993</id><text>\\&quot; 9007199254740993</text></response>',
    );
  });
}

describe('errors are negotiated', () => {
  const fieldsOf = (xml) =>
    Object.fromEntries(parse(xml).children.map((it) => [it.name, it.children[0]]));

  async function failingApp() {
    const app = fastify().addHook('onRequest', async ({ url }, reply) => {
      if (url === '/early-throw') throw Object.assign(new Error('No'), { statusCode: 401 });
      if (url === '/early-send') return reply.code(403).send({ message: 'No' });
    });
    await app.register(xmlResponses);
    const config = { xml: { root: 'order', fields: { message: 'unused' } } };
    app.get('/throws', { config }, () => {
      throw Object.assign(new Error('A < B'), { statusCode: 418 });
    });
    app.get(
      '/unserializable',
      responds({ 200: object({}, { required: ['a'] }) }),
      () => new Account(),
    );
    app.post('/validated', { config, schema: { body: object({}, { required: ['a'] }) } }, () => 1);
    return app;
  }

  for (const [url, status, more] of [
    ['/throws', 418],
    ['/unserializable', 500],
    ['/validated', 400, { method: 'POST', payload: '{}' }],
    ['/validated', 400, { method: 'POST', payload: '{' }],
    ['/missing', 404],
    ['/early-throw', 401],
    ['/early-send', 403],
  ]) {
    test(`${url} ${more?.payload ?? ''}`, async () => {
      const app = await failingApp();
      const headers = { 'content-type': 'application/json' };
      const json = await app.inject({ url, headers, ...more });
      assert.deepEqual(
        [json.statusCode, json.headers['content-type'], json.headers.vary],
        [status, JSON_TYPE, 'Accept'],
      );
      const xml = await getXml(app, url, status, { ...more, headers: { ...headers, ...XML } });
      assert.equal(parse(xml).name, 'error');
      assert.deepEqual(
        fieldsOf(xml),
        JSON.parse(json.body, (_, it) => (typeof it === 'number' ? String(it) : it)),
      );
    });
  }

  test('a failed conversion, with no error handler', async () => {
    const app = (await createApp()).get('/', { config: { xml: 'p:a' } }, () => ({}));
    assert.equal(fieldsOf(await getXml(app, '/', 500)).code, 'XML_INVALID_NAME');
  });

  test("an error handler's string is untouched", async () => {
    const app = (await createApp()).setErrorHandler((_error, _request, reply) =>
      reply.type(JSON_TYPE).send('{}'),
    );
    assert.equal(
      (await app.get('/', () => ({ a: 1n })).inject({ url: '/', headers: XML })).body,
      '{}',
    );
  });

  test('a cycle fails as its JSON does', async () => {
    const box = {};
    box.box = box;
    assert.match(
      await getXml(
        (await createApp()).get('/', () => box),
        '/',
        500,
      ),
      /circular/,
    );
  });
});

describe('a schema with xml keywords', () => {
  const tag = { $id: 'tag', type: 'string', xml: { name: 'label' } };
  const parcel = object(
    {
      id: { type: 'integer', xml: { attribute: true } },
      tags: { type: 'array', items: { $ref: 'tag#' } },
    },
    { xml: { name: 'parcel' } },
  );
  const value = { tags: ['a', 'b'], id: 1 };

  test('agrees with what @fastify/swagger publishes', async () => {
    const app = await createApp({ root: 'app' });
    await app.register(fastifySwagger, { openapi: {} });
    app.addSchema(tag).get('/', responds({ 200: parcel }), () => value);
    const xml = await getXml(app);
    assert.equal(xml, '<parcel id="1"><label>a</label><label>b</label></parcel>');
    const spec = app.swagger();
    const { schema } = spec.paths['/'].get.responses[200].content['application/json'];
    assert.equal(
      xml,
      toXml(value, { ...fromOpenApi(schema, spec), format: 'none', declaration: false }),
    );
  });

  test('may have them only in a shared schema, and lies under the route', async () => {
    const app = (await createApp()).addSchema(tag);
    app.get(
      '/',
      { ...responds({ 200: object({ tags: parcel.properties.tags }) }), config: { xml: 'own' } },
      () => value,
    );
    assert.equal(await getXml(app), '<own><label>a</label><label>b</label></own>');
  });

  test('shapes the error that it is for', async () => {
    const fault = object(
      { message: { type: 'string', xml: { attribute: true } } },
      { xml: { name: 'fault' } },
    );
    const app = (await createApp()).get(
      '/',
      { ...responds({ '5xx': fault }), config: { xml: 'order' } },
      () => {
        throw new Error('No');
      },
    );
    assert.equal(await getXml(app, '/', 500), '<fault message="No"/>');
  });

  test('is not one with a property named xml', async () => {
    const schema = object({ xml: { type: 'array', items: { type: 'integer' } } });
    const app = (await createApp()).get('/', responds({ 200: schema }), () => ({ xml: [1] }));
    assert.equal(await getXml(app), '<response><xml><xml>1</xml></xml></response>');
  });

  test('is refused at start-up if it cannot be followed', async () => {
    const schema = object({ a: { type: 'array', xml: { attribute: true } } });
    const app = (await createApp()).get('/', responds({ 200: schema }), () => 1);
    await assert.rejects(async () => app.ready(), {
      name: 'TypeError',
      message: /response of GET \/ #\/properties\/a/,
    });
  });
});

describe('registration', () => {
  test("a child scope's options lie over its parent's, and stay inside", async () => {
    const app = await createApp({ root: 'outer', nulls: 'omit' });
    const handler = () => ({ a: null, b: 1 });
    app.register(async (child) => {
      await child.register(xmlResponses, { root: 'inner' });
      child.get('/child', handler);
    });
    app.get('/', handler);
    assert.equal(await getXml(app, '/child'), '<inner><b>1</b></inner>');
    assert.equal(await getXml(app), '<outer><b>1</b></outer>');
  });

  test('in a child before the parent, it converts once', async () => {
    const app = fastify();
    app.register(async (child) => {
      await child.register(xmlResponses, { root: 'inner' });
      child.get('/', () => ({ a: null }));
    });
    app.register(xmlResponses, { nulls: 'omit' });
    assert.equal(await getXml(app), '<inner/>');
  });

  test('without await, it covers the routes added meanwhile', async () => {
    const app = fastify().register(xmlResponses);
    app.get('/', { config: { xml: 'order' } }, () => ({}));
    app.get('/wrong', { config: { xml: 'a b' } }, () => ({}));
    assert.equal(await getXml(app), '<order/>');
    assert.equal((await app.inject('/wrong')).body, '{}');
    assert.match(
      (await app.inject({ url: '/wrong', headers: XML })).json().message,
      /config.xml of GET \/wrong/,
    );
  });

  test('config.xml: false leaves a route alone', async () => {
    const app = (await createApp()).get('/', { config: { xml: false } }, () => ({}));
    const { body, headers } = await app.inject({ url: '/', headers: XML });
    assert.deepEqual([body, headers.vary], ['{}', undefined]);
  });

  test('wrong options fail at start-up', async () => {
    await assert.rejects(createApp({ nulls: 1 }), { name: 'TypeError', message: /options.nulls/ });
    const app = await createApp();
    assert.throws(
      () => app.get('/', { config: { xml: { rot: 'a' } } }, () => 1),
      /config.xml of GET \/ has an unknown option 'rot'/,
    );
  });

  test('@fastify/etag first is refused', async () => {
    const app = fastify().register(fastifyEtag).register(xmlResponses);
    await assert.rejects(async () => app.ready(), /before @fastify\/etag/);
  });
});

test('a node passes a response schema', async () => {
  const app = (await createApp()).get('/', responds({ 200: object({}, { required: ['a'] }) }), () =>
    element('a'),
  );
  assert.equal(await getXml(app), '<a/>');
});

test("a route's own XML serializer is left to its work", async () => {
  const app = (await createApp()).get('/', (_request, reply) => {
    reply
      .type('text/xml')
      .serializer(() => '<own/>')
      .send({});
  });
  const { body, headers } = await app.inject({ url: '/', headers: XML });
  assert.deepEqual([body, headers['content-type']], ['<own/>', 'text/xml']);
});

test('a later onRoute hook finds a route as the app has defined it', async () => {
  const app = fastify();
  await app.register(xmlResponses, { declaration: false });
  app.addHook('onRoute', (route) => {
    route.preSerialization ??= async (_request, _reply, { hash, ...rest }) => rest;
  });
  app.get('/', () => ({ id: 1, hash: 'secret' }));
  assert.equal((await app.inject('/')).body, '{"id":1}');
  const { body } = await app.inject({ url: '/', headers: { accept: 'application/xml' } });
  assert.equal(body, '<response><id>1</id></response>');
});

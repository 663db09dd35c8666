// The option `openapi`: every operation as its document says.
import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { describe, test } from 'node:test';
import { middleware as validator } from 'express-openapi-validator';
import fastify from 'fastify';
import { xmlBody, xmlResponses, xmlRoot } from 'xml-responses';
import { xmlBody as bodyPlugin, xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { EXPRESSES, listenOn, XML } from '../helpers/http';
import { xmlOf } from '../helpers/xml';

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const content = (schema, ...types) => ({
  description: '',
  content: Object.fromEntries(types.map((type) => [type, { schema }])),
});
const both = (schema) => content(schema, 'application/json', 'application/xml');
const id = [{ name: 'id', in: 'path', required: true, schema: { type: 'string' } }];

const createDocument = () => ({
  openapi: '3.0.3',
  info: { title: 'Pets', version: '1' },
  servers: [{ url: 'https://example.com/{version}', variables: { version: { default: 'v1' } } }],
  paths: {
    '/pets': {
      post: {
        requestBody: { $ref: '#/components/requestBodies/Pet' },
        responses: { '2XX': both(ref('Pet')), default: both(ref('Fault')) },
      },
    },
    '/pets/{id}': {
      parameters: id,
      get: { responses: { 200: both(ref('Pet')), 404: both(ref('Fault')) } },
    },
    '/pets/mine': {
      get: {
        responses: {
          200: both({ type: 'array', items: ref('Pet'), xml: { name: 'mine', wrapped: true } }),
        },
      },
    },
    '/pets/{id}.card': {
      parameters: id,
      get: { responses: { 200: content(ref('Card'), 'application/json') } },
    },
  },
  components: {
    requestBodies: { Pet: both(ref('Pet')) },
    schemas: {
      Pet: {
        type: 'object',
        xml: { name: 'pet' },
        properties: {
          id: { type: 'integer', maximum: 9, xml: { attribute: true } },
          tame: { type: 'boolean' },
          tags: { type: 'array', items: { type: 'string', xml: { name: 'tag' } } },
        },
      },
      Card: { type: 'object', properties: { id: { type: 'integer' } } },
      Fault: {
        type: 'object',
        properties: { message: { type: 'string', xml: { attribute: true } } },
      },
    },
  },
});

const PET = { id: 1, tame: false, tags: ['01'] };
const PET_XML = '<pet id="1"><tame>false</tame><tag>01</tag></pet>';
const ROUTES = [
  ['get', '/pets/mine', () => [200, [PET]]],
  [
    'get',
    '/pets/:id',
    ({ params }) =>
      params.id === '9'
        ? [404, { message: 'No' }]
        : [200, params.id.endsWith('card') ? { id: 1 } : PET],
  ],
  ['post', '/pets', ({ body }) => [201, body]],
  ['get', '/other', () => [200, { id: 1 }]],
];

function onExpress(express, { prefix = '/v1', isInRouter = false, validates = false }) {
  return (t) => {
    const [app, router, openapi] = [express(), express.Router(), createDocument()];
    (isInRouter ? router : app).use(
      xmlResponses({ openapi }),
      express.json(),
      xmlBody({ openapi }),
    );
    if (validates)
      app.use(
        validator({ apiSpec: createDocument(), validateResponses: true, ignoreUndocumented: true }),
      );
    router.get('/pets/own', xmlRoot('own'), (_req, res) => res.json(PET));
    for (const [method, path, answer] of ROUTES) {
      router[method](path, (req, res) => {
        const [status, body] = answer(req);
        res.status(status).json(body);
      });
    }
    app
      .use(prefix, router)
      .use(({ status, message }, _req, res, _next) => res.status(status).json({ message }));
    return listenOn(t, createServer(app));
  };
}

const onFastify = (prefix) => async (t) => {
  const [app, openapi] = [fastify(), createDocument()];
  const routes = async (scope) => {
    await scope.register(xmlPlugin, { openapi }).register(bodyPlugin, { openapi });
    scope.get('/pets/own', { config: { xml: 'own' } }, () => PET);
    for (const [method, path, answer] of ROUTES) {
      scope[method](path, (request, reply) => {
        const [status, body] = answer(request);
        reply.code(status).send(body);
      });
    }
  };
  await app.register(routes, { prefix }).ready();
  return listenOn(t, app.server);
};

for (const [name, serve, prefix = '/v1'] of [
  ...EXPRESSES.flatMap(([version, express]) => [
    [version, onExpress(express, {})],
    [
      `${version}, in a mounted router`,
      onExpress(express, { prefix: '/zoo', isInRouter: true }),
      '/zoo',
    ],
    [`${version}, beside express-openapi-validator`, onExpress(express, { validates: true })],
  ]),
  ['Fastify', onFastify('/v1')],
  ['Fastify, under a prefix', onFastify('/zoo'), '/zoo'],
]) {
  describe(name, () => {
    test('each response has the shape of its operation and status', async (t) => {
      const server = await serve(t);
      for (const [path, xml] of Object.entries({
        '/pets/1?': PET_XML,
        '/pets/mine': `<mine>${PET_XML}</mine>`,
        '/pets/9': '<Fault message="No"/>',
        '/pets/1.card': '<Card><id>1</id></Card>',
        '/pets/own': PET_XML.replaceAll('pet', 'own'),
        '/other': '<response><id>1</id></response>',
      })) {
        assert.equal(xmlOf(await server.get(XML, { path: prefix + path })), xml);
      }
      const lengthOf = async (method) =>
        (await server.get(XML, { path: `${prefix}/pets/1`, method })).headers['content-length'];
      assert.equal(await lengthOf('HEAD'), await lengthOf('GET'));
    });

    test('what a GET returns, a POST takes back', async (t) => {
      const server = await serve(t);
      const post = (body, headers?) => server.post(body, headers, `${prefix}/pets`);
      assert.deepEqual(JSON.parse((await post(PET_XML)).text), PET);
      assert.match(
        xmlOf(await post('<pet id="x"/>', XML)),
        /^<Fault message="&apos;x&apos; is not an integer/,
      );
      assert.equal((await post('<pet id="10"/>')).status, name.includes('validator') ? 400 : 201);
    });
  });
}

describe('a schema that cannot be expressed', () => {
  const documentWith = (type) => {
    const tuple = content({ type: 'array', prefixItems: [{}] }, type);
    return {
      openapi: '3.1.0',
      paths: { '/': { post: { requestBody: tuple, responses: { 200: tuple } } } },
    };
  };

  test('gets one warning at start-up under an XML type', (t) => {
    const warn = t.mock.method(process, 'emitWarning', () => undefined);
    const openapi = documentWith('text/xml');
    for (const mount of [xmlResponses, xmlBody]) mount({ openapi });
    assert.equal(warn.mock.callCount(), 1);
    assert.match(warn.mock.calls[0].arguments[0], /#\/paths\/~1\/post\/.*prefixItems/);
  });

  test('gets the defaults elsewhere', async (t) => {
    const [[, express]] = EXPRESSES;
    const openapi = documentWith('application/json');
    const app = express().use(xmlResponses({ openapi }), xmlBody({ openapi }), (req, res) =>
      res.json(req.body),
    );
    assert.equal(
      xmlOf(await (await listenOn(t, createServer(app))).post('<a><item>1</item></a>', XML)),
      '<response><item>1</item></response>',
    );
  });
});

test("the document's own XML types are on offer, and null is nil unless the app says otherwise", async () => {
  const type = 'application/vnd.pets+xml';
  const openapi = {
    openapi: '3.1.0',
    paths: { '/': { get: { responses: { 200: content({ xml: { name: 'pet' } }, type) } } } },
  };
  for (const [options, body] of [
    [{}, /<pet><a .*xsi:nil/],
    [{ nulls: 'omit' }, /<pet\/>/],
  ]) {
    const app = (await fastify().register(xmlPlugin, { openapi, ...options })).get('/', () => ({
      a: null,
    }));
    const response = await app.inject({ url: '/', headers: { accept: type } });
    assert.equal(response.headers['content-type'], `${type}; charset=utf-8`);
    assert.match(response.body, body);
  }
});

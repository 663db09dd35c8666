// The option `openapi`, with what real documents hold.
import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { describe, test } from 'node:test';
import express from 'express';
import fastify from 'fastify';
import { xmlBody, xmlResponses } from 'xml-responses';
import { xmlBody as bodyPlugin, xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { listenOn, XML } from '../helpers/http';
import { xmlOf } from '../helpers/xml';
import { integer, list, object, ref, text } from '../schemas/openapi/schemas';

const echoing = (schema, type = 'application/xml') => {
  const body = { content: { [type]: { schema } } };
  return { post: { requestBody: body, responses: { 200: body } } };
};
const api = (paths, schemas = {}) => ({ openapi: '3.0.3', paths, components: { schemas } });
const shown = (body) =>
  Buffer.isBuffer(body)
    ? { bytes: String(body) }
    : typeof body === 'string'
      ? { text: body }
      : body;

const SERVERS = {
  Express(t, openapi) {
    const app = express().use(xmlResponses({ openapi }), xmlBody({ openapi }));
    app.use((req, res) => res.json(shown(req.body)));
    app.use(({ status, message }, _req, res, _next) => res.status(status).json({ message }));
    return listenOn(t, createServer(app));
  },
  async Fastify(t, openapi) {
    const app = fastify().register(xmlPlugin, { openapi }).register(bodyPlugin, { openapi });
    app.post('/*', (request) => shown(request.body));
    await app.ready();
    return listenOn(t, app.server);
  },
};

async function assertEchoed(server, path, xml, data) {
  assert.deepEqual(JSON.parse((await server.post(xml, {}, path)).text), data);
  assert.equal(xmlOf(await server.post(xml, XML, path)), xml);
}

for (const [name, serve] of Object.entries(SERVERS)) {
  describe(name, () => {
    test('a path key may ask for a query', async (t) => {
      const roots = {
        '/x': 'Plain',
        '/x?acl': 'Acl',
        '/x#tags': 'Tags',
        '/x#tags&id': 'Tag',
        '/#Action=A': 'A',
        '/#Action=B': 'B',
      };
      const paths = Object.entries(roots).map(([key, name]) => [
        key,
        echoing(object({ id: integer({ attribute: true }) }, { name })),
      ]);
      const server = await serve(t, api(Object.fromEntries(paths)));
      for (const [path, root] of Object.entries({
        '/x': 'Plain',
        '/x?b': 'Plain',
        '/x?b&acl=': 'Acl',
        '/x?tags': 'Tags',
        '/x?id=1&tags': 'Tag',
        '/?Action=B': 'B',
      })) {
        await assertEchoed(server, path, `<${root} id="1"/>`, { id: 1 });
      }
      await assertEchoed(server, '/?Action=C', '<response><id>1</id></response>', { id: '1' });
    });

    test('a body of type string is the whole document', async (t) => {
      const server = await serve(
        t,
        api(
          {
            '/text': echoing(text()),
            '/bytes': echoing(ref('File')),
            '/named': echoing(text({ name: 'note' })),
            '/json': echoing(text(), 'application/json'),
          },
          { File: { type: 'string', format: 'binary' } },
        ),
      );
      const post = async (path, xml) => JSON.parse((await server.post(xml, {}, path)).text);
      const note = '<note><to>ä</to></note>';
      assert.deepEqual(await post('/text', note), { text: note });
      assert.deepEqual(await post('/bytes', note), { bytes: note });
      assert.equal((await server.post('<note>', {}, '/text')).status, 400);
      assert.equal((await server.post('', {}, '/text')).status, 400);
      for (const path of ['/named', '/json']) {
        assert.match((await post(path, note)).message, /'to' stands where text belongs/);
      }
    });

    test('a union and a discriminator hold in both directions', async (t) => {
      const pet = (tag) => ({ allOf: [ref('Pet'), object({ tag })] });
      const Pet = { ...object({ kind: text() }), discriminator: { propertyName: 'kind' } };
      const result = {
        oneOf: [
          object({ id: integer() }, { name: 'ok' }),
          object({ why: text() }, { name: 'failed' }),
        ],
      };
      const paths = { '/pets': echoing(ref('Pet')), '/results': echoing(result) };
      const server = await serve(
        t,
        api(paths, { Pet, Cat: pet(integer({ attribute: true })), Dog: pet(text()) }),
      );
      await assertEchoed(server, '/pets', '<Pet tag="7"><kind>Cat</kind></Pet>', {
        kind: 'Cat',
        tag: 7,
      });
      await assertEchoed(server, '/pets', '<Pet><kind>Dog</kind><tag>7</tag></Pet>', {
        kind: 'Dog',
        tag: '7',
      });
      await assertEchoed(server, '/results', '<failed><why>1</why></failed>', { why: '1' });
    });

    test('a part that is not supported gets the defaults, and the rest its shape', async (t) => {
      const warn = t.mock.method(process, 'emitWarning', () => undefined);
      const Odd = object({
        id: integer({ attribute: true }),
        tags: list(integer(), { attribute: true }),
        far: { $ref: 'other.yaml#/Far' },
        bad: integer({ name: 'a b' }),
        lost: integer({ prefix: 'n' }),
      });
      const server = await serve(
        t,
        api({ '/': echoing(ref('Odd')), '/gone': { $ref: 'gone.yaml' } }, { Odd }),
      );
      const xml = '<Odd id="1"><tags>2</tags><far>3</far><bad>4</bad><lost>5</lost></Odd>';
      await assertEchoed(server, '/', xml, { id: 1, tags: [2], far: '3', bad: 4, lost: 5 });
      assert.equal(warn.mock.callCount(), 1);
      const [message, { code }] = warn.mock.calls[0].arguments;
      assert.equal(code, 'XML_OPENAPI_UNSUPPORTED');
      assert.deepEqual(message.match(/(?<=\n {2}\S+\/)[^/\s]+(?=: )/g).sort(), [
        'bad',
        'far',
        'lost',
        'tags',
        '~1gone',
      ]);
    });

    test('Swagger 2.0', async (t) => {
      const schema = { $ref: '#/definitions/Pet' };
      const responses = { 200: { $ref: '#/responses/Pet' } };
      const server = await serve(t, {
        swagger: '2.0',
        basePath: '/v2',
        consumes: ['application/xml'],
        produces: ['application/json', 'application/vnd.pet+xml'],
        paths: {
          '/pets': {
            post: {
              parameters: [
                { in: 'query', name: 'q' },
                { in: 'body', schema },
              ],
              responses,
            },
          },
          '/shared': {
            parameters: [{ $ref: '#/parameters/Pet' }],
            post: { consumes: [], produces: [], responses },
          },
        },
        parameters: { Pet: { in: 'body', schema } },
        responses: { Pet: { schema } },
        definitions: {
          Pet: {
            ...object({ id: integer({ attribute: true }), kind: text() }),
            discriminator: 'kind',
          },
          Cat: { allOf: [schema, object({ lives: integer() })] },
        },
      });
      const xml = '<Pet id="1"><kind>Cat</kind><lives>9</lives></Pet>';
      for (const path of ['/v2/pets', '/v2/shared'])
        await assertEchoed(server, path, xml, { id: 1, kind: 'Cat', lives: 9 });
      const { type } = await server.post(xml, { accept: 'application/vnd.pet+xml' }, '/v2/pets');
      assert.equal(type, 'application/vnd.pet+xml; charset=utf-8');
    });
  });
}

test('a document of another version is refused', () => {
  assert.throws(
    () => xmlResponses({ openapi: { swagger: '1.2' } }),
    /openapi.swagger must be '2.0'/,
  );
  assert.throws(() => xmlBody({ openapi: { paths: {} } }), /openapi.openapi must be a version 3.x/);
});

test('a flaw gets the warning, and the rest of its schema holds', async (t) => {
  const warn = t.mock.method(process, 'emitWarning', () => undefined);
  const inNamespace = (namespace) => text({ attribute: true, prefix: 'p', namespace });
  const schemas = {
    Two: object({ a: inNamespace('urn:a'), b: inNamespace('urn:b') }),
    Own: object({ b: inNamespace('urn:b') }, { prefix: 'p', namespace: 'urn:a' }),
    Pet: {
      ...object({ kind: text() }),
      discriminator: { propertyName: 'kind', mapping: { c: 'Kat' } },
    },
    Pair: list([text(), integer()]),
  };
  const paths = Object.keys(schemas).map((name) => [`/${name}`, echoing(ref(name))]);
  const server = await SERVERS.Express(t, api(Object.fromEntries(paths), schemas));
  await assertEchoed(server, '/Two', '<Two xmlns:p="urn:a" p:a="1" b="2"/>', { a: '1', b: '2' });
  await assertEchoed(server, '/Own', '<p:Own xmlns:p="urn:a" b="2"/>', { b: '2' });
  const message = String(warn.mock.calls[0]?.arguments[0]);
  assert.match(message, /Two\/properties\/b: .* prefix p for another namespace/);
  assert.match(message, /Own\/properties\/b: .* prefix p for another namespace/);
  assert.match(message, /Pet: its discriminator names Kat/);
  assert.match(message, /Pair: .* give items one schema/);
});

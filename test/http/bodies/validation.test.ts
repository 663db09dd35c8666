// The body option `validate`, and the faults that are the server's own.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, test } from 'node:test';
import express from 'express';
import fastify from 'fastify';
import { xmlBody } from 'xml-responses';
import { xmlBody as plugin } from 'xml-responses/fastify';
import { fromXsd } from 'xml-responses/xsd';
import { listenOn } from '../../helpers/http';
import { el, MANY, MAYBE, root, save, schema, seq } from '../../helpers/xsd';

const ORDER = schema(root(seq(el('id') + el('n', 'xs:int', MANY))));
const VALID = '<r><id>a</id><n>1</n></r>';
const load = (t, text = ORDER) => fromXsd(save(t, text), { root: 'r' });

async function onExpress(t, mounts) {
  const errors = [];
  const app = express().use(express.json(), ...mounts, (req, res) => res.json(req.body));
  app.use((error, _req, res, _next) => {
    errors.push(error);
    res.status(error.status ?? 500).json({ message: error.message });
  });
  return listenOn(t, createServer(app), errors);
}

async function onFastify(t, options, config?) {
  const errors = [];
  const app = await fastify().register(plugin, options);
  app.addHook('onError', async (_request, _reply, error) => void errors.push(error));
  await app.post('/', { config: { xmlBody: config } }, ({ body }) => body).ready();
  return listenOn(t, app.server, errors);
}

for (const [name, serve] of Object.entries({
  Express: (t, options) => onExpress(t, [xmlBody(options)]),
  'a later Express mount': (t, options) => onExpress(t, [xmlBody(), xmlBody(options)]),
  Fastify: (t, options) => onFastify(t, options),
  'a Fastify route': (t, options) => onFastify(t, {}, options),
})) {
  describe(name, () => {
    test('validates XML before afterRead, and leaves JSON alone', async (t) => {
      const seen = [];
      const afterRead = (data) => (seen.push(data), data);
      const { post, errors } = await serve(t, { ...load(t), afterRead, validate: true });
      assert.equal((await post(VALID)).text, '{"id":"a","n":[1]}');
      assert.equal((await post('{}', { 'content-type': 'application/json' })).text, '{}');

      const missing = await post('<r>\n<n>1</n></r>');
      assert.match(missing.text, /at line 2: Element 'n': This element is not expected/);
      await post(`<r><id/>${'<n>x</n>'.repeat(30)}</r>`);
      await post('<r><id>');
      await post('');
      assert.deepEqual(
        errors.map(({ status, code, problems }) => [status, code, problems?.length]),
        [
          [400, 'XML_INVALID_DOCUMENT', 1],
          [400, 'XML_INVALID_DOCUMENT', 20],
          [400, 'XML_SYNTAX', undefined],
          [400, 'XML_SYNTAX', undefined],
        ],
      );
      assert.equal(seen.length, 1);
    });

    test('a schema that does not compile warns, and each XML request is a 500', async (t) => {
      const warned = once(process, 'warning');
      const broken = load(t, schema(`${el('r')}\n${el('unused', 'Missing')}`));
      const { post, errors } = await serve(t, { ...broken, validate: true });
      for (const { status, text } of [await post('<r/>'), await post('<r/>')]) {
        assert.equal(status, 500);
        assert.doesNotMatch(text, /main\.xsd|scratch/);
      }
      assert.match((await warned)[0].message, /Missing.*main\.xsd, line 3/);
      assert.deepEqual([errors[0].expose, errors[0].cause], [false, (await warned)[0]]);
    });

    test('a part of the schema that cannot be used is a 500', async (t) => {
      const { post, errors } = await serve(
        t,
        load(t, schema(root(seq(el('a', 'Missing', MAYBE))))),
      );
      const { status, text } = await post('<r><a/></r>');
      assert.deepEqual([status, errors[0].expose], [500, false]);
      assert.doesNotMatch(text, /main\.xsd/);
      assert.match(errors[0].cause.message, /Missing.*main\.xsd/);
    });
  });
}

test('a route validates against its own XSD, or not at all', async (t) => {
  const outer = { ...load(t), validate: true };
  const own = await onFastify(t, outer, load(t, schema(root(seq(el('other'))))));
  assert.equal((await own.post('<r><other/></r>')).status, 200);
  assert.equal((await own.post('<r/>')).status, 400);
  assert.equal((await (await onFastify(t, outer, { validate: false })).post('<r/>')).status, 200);
});

test('no body gets around a mount that validates', async (t) => {
  const validating = xmlBody({ ...load(t), validate: true, types: ['application/xml'] });
  const { post } = await onExpress(t, [xmlBody(), validating]);
  assert.equal((await post('<r/>', { 'content-type': 'text/xml' })).status, 415);
  const late = await onExpress(t, [express.text({ type: '*/*' }), validating]);
  assert.match((await late.post('<r/>')).text, /another parser has read it/);
});

test('validate with no XSD fails at start-up', async () => {
  const error = { name: 'TypeError', message: /validate needs an XML Schema.*fromXsd/ };
  assert.throws(() => xmlBody({ validate: true }), error);
  await assert.rejects(async () => fastify().register(plugin, { validate: true }), error);
});

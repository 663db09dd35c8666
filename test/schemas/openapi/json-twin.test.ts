// The XML twin of a request gets the data and the status of the JSON, for random schemas and data.
// The data avoids only what the manual says XML cannot tell apart: a number where a string or
// anything may stand, and an empty element where several kinds of value may.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import fastify from 'fastify';
import { toXml } from 'xml-responses';
import { xmlBody } from 'xml-responses/fastify';

/** A schema, and values for it, of which a few break it. */
const type = (schema, valid, ...invalid) => ({
  schema,
  values:
    invalid.length === 0
      ? valid
      : fc.oneof({ arbitrary: valid, weight: 12 }, fc.constantFrom(...invalid)),
});
const anyOf = (...branches) =>
  type({ anyOf: branches.map((it) => it.schema) }, fc.oneof(...branches.map((it) => it.values)));

const words = fc.constantFrom('a', '007', 'true', '1e3', ' b ', '<&>', 'ä');
const string = type({ type: 'string' }, fc.oneof(words, fc.constant('')), { a: 'b' });
const integer = type(
  { type: 'integer', maximum: 99 },
  fc.integer({ min: -5, max: 99 }),
  100,
  1.5,
  'abc',
  { a: 'b' },
);
const number = type({ type: 'number' }, fc.constantFrom(0, -1.5, 1e21, 1e-7), '1,5');
const boolean = type({ type: 'boolean' }, fc.boolean(), 'maybe');
const choices = type({ enum: ['all', 'none'] }, fc.constantFrom('all', 'none'), 'some');
const prose = fc.constantFrom('a', '<&>', 'ä');
const untyped = fc.oneof(prose, fc.record({ u: prose, v: prose }));
const scalar = fc.constantFrom(
  ...[string, integer, number, boolean, choices, anyOf(integer, boolean), anyOf(choices, integer)],
  type({ type: ['integer', 'string'] }, words),
  type({ anyOf: [{ type: 'integer' }, {}] }, fc.oneof(fc.nat(9), untyped)),
  type({ maximum: 9 }, fc.oneof(fc.nat(9), prose), 50),
  type({ not: { const: true } }, fc.oneof(fc.constant(false), prose), true),
);

const listOf = (item, minLength = 0) =>
  type(
    { type: 'array', items: item.schema, maxItems: 2 },
    fc.array(item.values, { minLength, maxLength: 3, size: 'xsmall' }),
  );

/** It always has `kind`, so it is never empty. */
function objectOf(members, kind = 'k', isClosed = false) {
  const entries = Object.entries({ ...members, kind: type({ const: kind }, fc.constant(kind)) });
  const part = (name) => Object.fromEntries(entries.map(([key, it]) => [key, it[name]]));
  const [[first]] = entries;
  const schema = {
    type: 'object',
    properties: part('schema'),
    required: [...new Set([first, 'kind'])],
    ...(isClosed && { additionalProperties: false }),
  };
  const values = (requiredKeys, more = {}) =>
    fc.record({ ...part('values'), ...more }, { requiredKeys });
  return type(
    schema,
    fc.oneof({ arbitrary: values(schema.required), weight: 8 }, values(['kind'], { extra: words })),
  );
}

function patterned(matching, other) {
  const schema = {
    type: 'object',
    patternProperties: { '^n_': matching.schema },
    ...(other && { additionalProperties: other.schema }),
  };
  const others = other?.values ?? words;
  return type(
    schema,
    fc.record({ n_a: matching.values, 'n_ b': matching.values, zip: others }, { requiredKeys: [] }),
  );
}

const { object } = fc.letrec((tie) => ({
  members: fc.record({ a: tie('any'), b: tie('any'), 'c d': scalar }, { requiredKeys: ['a'] }),
  object: fc
    .tuple(tie('members'), fc.boolean())
    .map(([members, isClosed]) => objectOf(members, 'k', isClosed)),
  any: fc.oneof(
    { maxDepth: 2 },
    scalar,
    tie('object'),
    tie('any').map((item) => listOf(item)),
    tie('any').map((it) => anyOf(it, type({ type: 'null' }, fc.constant(null)))),
    tie('any')
      .map((item) => listOf(item))
      .map(({ schema, values }) => type({ ...schema, type: ['array', 'null'] }, fc.option(values))),
    tie('any').map(({ schema }) => type({ anyOf: [schema, {}] }, untyped)),
    fc.tuple(tie('any'), fc.option(tie('any'), { nil: undefined })).map((it) => patterned(...it)),
    fc
      .tuple(tie('members'), tie('members'))
      .map(([x, y]) => anyOf(objectOf(x, 'x'), objectOf(y, 'y'))),
    fc.tuple(tie('object'), scalar).map(([one, item]) => anyOf(one, listOf(item))),
    tie('object').map((one) => anyOf(one, listOf(one))),
    tie('object').map((one) => anyOf(one, type({ type: 'string' }, words))),
    fc.constant(anyOf(type({ type: 'integer' }, fc.nat(9)), listOf(integer, 1))),
  ),
}));

const ROUTES = Number(process.env.RUNS ?? 40);

for (const [name, customOptions] of [
  ["Fastify's own validator", {}],
  ['a validator that coerces nothing', { coerceTypes: false, removeAdditional: false }],
]) {
  test(`with ${name}`, async () => {
    const app = fastify({ ajv: { customOptions: { ...customOptions, strict: false } } });
    await app.register(xmlBody);
    const types = fc.sample(object, { seed: 17, numRuns: ROUTES });
    types.forEach(({ schema }, index) =>
      app.post(`/${index}`, { schema: { body: schema } }, ({ body }) => body),
    );

    const counts = { 200: 0, 400: 0 };
    for (const [index, { schema, values }] of types.entries()) {
      for (const value of fc.sample(values, { seed: index, numRuns: 8 })) {
        const post = async (type, payload) => {
          const response = await app.inject({
            method: 'POST',
            url: `/${index}`,
            headers: { 'content-type': type },
            payload,
          });
          return response.statusCode === 200 ? [200, response.json()] : [response.statusCode];
        };
        const xml = toXml(value, { nulls: 'nil', format: index % 2 === 0 ? 'none' : undefined });
        const expected = await post('application/json', JSON.stringify(value));
        const actual = await post('application/xml', xml);
        assert.deepEqual(actual, expected, JSON.stringify({ xml, actual, expected, schema }));
        counts[expected[0]]++;
      }
    }
    assert.ok(Math.min(counts[200], counts[400]) > ROUTES, JSON.stringify(counts));
  });
}

test('keywords with no type, and properties under a condition, are checked as in JSON', async () => {
  const body = {
    type: 'object',
    properties: { q: { maximum: 9 }, admin: { not: { const: true } } },
    if: { properties: { gift: { const: true } }, required: ['gift'] },
    then: { required: ['to'], properties: { to: { type: 'array', items: { type: 'integer' } } } },
    else: { properties: { size: { enum: [1, 2] } } },
    dependencies: { a: { properties: { b: { type: 'boolean' } } }, c: ['a'] },
  };
  const app = fastify({ ajv: { customOptions: { coerceTypes: false, strict: false } } });
  await app.register(xmlBody);
  app.post('/', { schema: { body } }, (request) => request.body);
  const post = (payload) =>
    app.inject({ method: 'POST', url: '/', headers: { 'content-type': 'text/xml' }, payload });

  for (const value of [
    { gift: true, to: [1] },
    { gift: false, size: 2 },
    { a: '1', b: true },
    { q: '' },
    { q: 'x', gift: 'y' },
  ]) {
    assert.deepEqual((await post(toXml(value))).json(), value);
  }
  for (const xml of [{ gift: true }, { q: 50 }, { admin: true }, { size: 3 }]
    .map((it) => toXml(it))
    .concat('<r q="50"/>', '<r gift="true"/>')) {
    assert.equal((await post(xml)).statusCode, 400, xml);
  }
});

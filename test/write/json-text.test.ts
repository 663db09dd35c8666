// JSON text goes straight to XML where it can. Whatever a serializer wrote, the answer must be that
// of parsing, which any resolver of a scalar type brings about.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import fastify from 'fastify';
import { defineXml, resolver } from 'xml-responses';
import { cdata } from 'xml-responses/builder';
import { xmlResponses } from 'xml-responses/fastify';
import { XML } from '../helpers/http';

const PARSING = { resolvers: [resolver('boolean', (flag) => flag)] };

const space = fc.constantFrom('', '', '', '', ' ', '\n\t', '\r');
const PIECES = [
  ...`ab &<>'é€😀\u007f\u0085\uf000\ufffd\ufffe`,
  '\ud800',
  'abcdefg',
  ...String.raw`\" \\ \/ \n \t \r \b \u0041 \u0000 \ud83d \ude00 \u2028`.split(' '),
];
const string = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 4 }).map((it) => `"${it}"`);
const number = fc.oneof(
  fc.constantFrom(
    ...'0 -0 -0.0 1.0 1.50 0.000001 0.0000001 -0.5 1e2 1E+2 1e-7 1e400 9007199254740993 0.10000000000000001 123456789012345 1000000000000000000000 1.0000000000000000'.split(
      ' ',
    ),
  ),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
  fc.integer().map(String),
);
const key = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.constantFrom('a', 'b', 'c', 'd', 'a_longer_key').map((it) => `"${it}"`),
  },
  fc.constantFrom(
    '"0"',
    '"1"',
    '"10"',
    '"01"',
    '"4294967295"',
    '""',
    '"\\u0061"',
    '"__proto__"',
    '"toJSON"',
    '"a b"',
  ),
  string,
);
const spaced = (token) => fc.tuple(space, token, space).map((parts) => parts.join(''));
const { json } = fc.letrec((tie) => ({
  json: spaced(
    fc.oneof(
      { maxDepth: 3 },
      fc.oneof(string, number, fc.constantFrom('true', 'false', 'null', `"${'x'.repeat(5000)}"`)),
      fc.array(tie('json'), { maxLength: 3 }).map((items) => `[${items}]`),
      ...[1, 2].map(() =>
        fc
          .array(fc.tuple(spaced(key), tie('json')), { maxLength: 4 })
          .map((fields) => `{${fields.map((it) => it.join(':'))}}`),
      ),
    ),
  ),
}));
const broken = fc
  .tuple(json, fc.nat(), fc.nat(2), fc.constantFrom('', ...',:"\\{}[]0.-e\0\n\ufeffx'))
  .map(
    ([text, place, count, insert]) =>
      text.slice(0, place % (text.length + 1)) +
      insert +
      text.slice((place % (text.length + 1)) + count),
  );

class Mapped {}
defineXml(Mapped, {
  root: 'mapped',
  attributes: { v: 1 },
  fields: { a: { as: 'attribute' }, d: { ignore: true } },
});

/** A body with the text's structure, or none of it, and with classes here and there. */
const ORIGINALS = [
  () => ({}),
  (text) => JSON.parse(text) ?? {},
  (text) => ({
    ...JSON.parse(text, (_key, it) =>
      it?.constructor === Object ? Object.setPrototypeOf(it, Mapped.prototype) : it,
    ),
  }),
  (text) =>
    [
      JSON.parse(text, (name, it) => (name === 'b' && typeof it === 'string' ? cdata(it) : it)),
    ].flat(),
  (text) => ({
    ...JSON.parse(text, (name, it) => (name === 'b' && typeof it === 'string' ? cdata(it) : it)),
  }),
];

const OPTIONS = [
  {},
  { format: 'indent', nulls: 'nil' },
  { encoding: 'US-ASCII', invalidChars: 'strip', nulls: 'omit' },
  { invalidChars: 'throw', invalidNames: 'throw', maxDepth: 2, maxBytes: 200 },
  {
    fields: {
      a: { as: 'attribute' },
      b: { wrapped: false, item: 'i' },
      c: { cdata: true },
      d: { ignore: true },
    },
  },
  {
    order: ['b', 'a'],
    xmlns: { p: 'urn:p' },
    fields: { a: 'p:a', b: { type: 'decimal' }, c: { as: 'text' } },
  },
  { omitEmpty: true, unmapped: 'omit', fields: { a: { omitEmpty: false }, b: {} } },
];

test('the direct way from JSON text gives the bytes of the parsing way', async () => {
  let current;
  const app = await fastify().register(xmlResponses);
  app.setErrorHandler((error, _request, reply) =>
    reply.code(500).type('text/plain').send(Buffer.from(error.message)),
  );
  for (const [index, options] of OPTIONS.entries()) {
    for (const [way, more] of Object.entries({ direct: {}, parsing: PARSING })) {
      app.get(
        `/${way}/${index}`,
        { config: { xml: { ...options, ...more } } },
        (_request, reply) => {
          reply.serializer(() => current.text).send(current.original);
        },
      );
    }
  }
  const answer = async (url) => {
    const { statusCode, headers, rawPayload } = await app.inject({ url, headers: XML });
    return [statusCode, headers['content-type'], rawPayload.toString('latin1')];
  };

  const outcomes = new Set();
  const drawn = [
    fc.oneof(json, json, broken),
    fc.constantFrom(...ORIGINALS),
    fc.nat(OPTIONS.length - 1),
  ];
  const property = fc.asyncProperty(...drawn, async (text, originalOf, index) => {
    current = { text, original: {} };
    try {
      current.original = Object(originalOf(text));
    } catch {
      // Broken text has no structure to share.
    }
    const direct = await answer(`/direct/${index}`);
    assert.deepEqual(direct, await answer(`/parsing/${index}`));
    outcomes.add(direct[1]?.split(';')[0] ?? 'untouched');
  });
  await fc.assert(property, { seed: 20_261_221, numRuns: Number(process.env.RUNS ?? 4000) });
  assert.deepEqual([...outcomes].sort(), ['application/xml', 'text/plain', 'untouched']);
});

test('usual JSON text is not parsed', async (t) => {
  const order = Object.assign(new Mapped(), {
    a: 1,
    b: [{ c: 'R&D "x"', at: new Date(0) }],
    c: null,
    d: {},
  });
  const app = (await fastify().register(xmlResponses, { declaration: false })).get('/', () => [
    order,
    order,
  ]);
  await app.inject({ url: '/', headers: XML });
  const parse = t.mock.method(JSON, 'parse');
  const item =
    '<mapped v="1" a="1"><b><b><c>R&amp;D &quot;x&quot;</c><at>1970-01-01T00:00:00.000Z</at></b></b><c/></mapped>';
  assert.equal(
    (await app.inject({ url: '/', headers: XML })).body,
    `<response>${item}${item}</response>`,
  );
  assert.deepEqual(
    parse.mock.calls.filter(({ arguments: [text] }) => /^[[{]/.test(text)),
    [],
  );
});

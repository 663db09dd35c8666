import assert from 'node:assert/strict';
import { test } from 'node:test';
import express from 'express';
import fc from 'fast-check';
import { createServer } from 'node:http';
import { once } from 'node:events';
import { defineXml, resolver, toXml, toXmlBuffer, xmlResponses } from 'xml-responses';
import { cdata, comment, document, element, generate, generateChunks } from 'xml-responses/builder';
import { fromDom, toDom } from 'xml-responses/dom';
import { fetchFrom, XML } from '../helpers/http';
import { compact, parse, textOf, unindented } from '../helpers/xml';

const RUNS = { seed: 20_260_101, numRuns: 500 };

const PIECES = [
  ...`&<>"' \t\r\n:-é€😀\u0085\u2028`,
  ']]>',
  '&amp;',
  '&#10;',
  '<!--',
  '?>',
  'xmlns',
  'a',
  'B',
  '1',
];
const text = fc.oneof(
  fc.string({ unit: fc.constantFrom(...PIECES) }),
  fc.string({ unit: 'grapheme' }),
);
const scalar = fc.oneof(
  text,
  fc.double(),
  fc.integer(),
  fc.nat().map((it) => it / 100),
  fc.boolean(),
  fc.constant(null),
);
const KEYS = ['a', 'b', 'c', 'entry'];

const treesOf = (leaf, key, wrap = (it) => it) =>
  fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      leaf,
      fc.array(tie('value'), { maxLength: 3 }),
      wrap(fc.dictionary(key, tie('value'), { maxKeys: 4 })),
    ),
  })).value;

const json = treesOf(scalar, fc.oneof(fc.constantFrom(...KEYS), text));
const asJson = (value) => JSON.parse(JSON.stringify(value));

function assertHolds(node, value) {
  if (typeof value !== 'object' || value === null) {
    assert.deepEqual(node.children, value === null || value === '' ? [] : [String(value)]);
    return;
  }
  const entries = Object.entries(value);
  assert.equal(node.children.length, entries.length);
  entries.forEach(([key, member], index) => {
    const child = node.children[index];
    if (!Array.isArray(value)) assert.equal(child.attributes.key ?? child.name, key);
    assert.equal(child.uri, '');
    assertHolds(child, member);
  });
}

test('a parser reads the keys and text of any JSON value back', () => {
  const property = fc.property(
    json,
    fc.constantFrom('UTF-8', 'ISO-8859-1', 'US-ASCII'),
    (value, encoding) => {
      const bytes = toXmlBuffer(value, { encoding, format: 'none' });
      assertHolds(parse(bytes.toString(encoding === 'UTF-8' ? 'utf8' : 'latin1')), asJson(value));
      assertHolds(unindented(parse(toXml(value))), asJson(value));
    },
  );
  fc.assert(property, RUNS);
});

test('any code units give well-formed XML', () => {
  const unit = fc.oneof(fc.nat(0x20), fc.integer({ min: 0xd7ff, max: 0xffff }), fc.nat(0xffff));
  const units = fc.string({ unit: unit.map((code) => String.fromCharCode(code)) });
  const fields = { a: { as: 'attribute' }, c: { cdata: true } };
  const property = fc.property(units, (given) => {
    const expected = given.replace(
      /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu,
      '\ufffd',
    );
    const { attributes, children } = parse(
      compact({ a: given, c: given, [` ${given}`]: given }, { fields }),
    );
    assert.deepEqual([attributes.a, ...children.map(textOf)], [expected, expected, expected]);
    assert.equal(children[1].attributes.key, ` ${expected}`);
  });
  fc.assert(property, RUNS);
});

test('any JSON value comes through the DOM the same', () => {
  const property = fc.property(json, (value) => {
    assertHolds(parse(generate(fromDom(toDom(value)), { format: 'none' })), asJson(value));
  });
  fc.assert(property, RUNS);
});

const name = fc.constantFrom('x', 'y', 'p:z');
const optional = (shape) => fc.record(shape, { requiredKeys: [] });
const { fields: randomFields } = fc.letrec((tie) => ({
  fields: optional(
    Object.fromEntries(
      KEYS.map((key) => [
        key,
        fc.oneof(
          { maxDepth: 3 },
          fc.constantFrom(
            { as: 'attribute' },
            { as: 'attribute', name: `p:${key}` },
            { as: 'text' },
            { as: 'text', cdata: true },
            { type: 'string', list: true },
          ),
          optional({
            name,
            item: fc.oneof(
              name,
              fc.constant((item) => (typeof item === 'string' ? 'x' : undefined)),
            ),
            omitEmpty: fc.boolean(),
            unmapped: fc.constant('keep'),
            wrapped: fc.boolean(),
            cdata: fc.boolean(),
            nulls: fc.constantFrom('empty', 'omit'),
            order: fc.shuffledSubarray(KEYS),
            xmlns: fc.constantFrom('urn:a', { p: 'urn:other' }),
            fields: tie('fields'),
          }),
        ),
      ]),
    ),
  ),
}));

function scalarsOf(value) {
  return typeof value === 'object'
    ? Object.values(value ?? {}).flatMap(scalarsOf)
    : [String(value)];
}

function dataIn(node) {
  if (typeof node === 'string') return node;
  const attributes = Object.entries(node.attributes).filter(([key]) => !key.startsWith('xmlns'));
  return [...attributes.map(([, value]) => value), ...node.children.map(dataIn)].join('');
}

/** Whether the mapping asks for an object or a list as an attribute or as text. */
function cannotHold(value, fields) {
  if (Array.isArray(value)) return value.some((item) => cannotHold(item, fields));
  return Object.entries(typeof value === 'object' ? (value ?? {}) : {}).some(([key, member]) => {
    const role = fields?.[key]?.as;
    if (role === undefined) return cannotHold(member, fields?.[key]?.fields);
    return isContainer(member) && !(role === 'text' && isMixedContent(asJson(member)));
  });
}

const isContainer = (value) => typeof value === 'object' && value !== null;

function isMixedContent(value) {
  if (!Array.isArray(value) || value.some(isContainer)) return false;
  return value.some((it) => typeof it === 'string') || value.every((it) => it === null);
}

test('no mapping loses or adds a character', () => {
  const value = fc.dictionary(fc.constantFrom(...KEYS), treesOf(scalar, fc.constantFrom(...KEYS)));
  const property = fc.property(value, randomFields, (given, fields) => {
    const convert = () => compact(given, { fields, xmlns: { p: 'urn:p' } });
    if (cannotHold(given, fields)) assert.throws(convert, { code: 'XML_INVALID_VALUE' });
    else
      assert.deepEqual(
        [...dataIn(parse(convert()))].sort(),
        [...scalarsOf(asJson(given)).join('')].sort(),
      );
  });
  fc.assert(property, RUNS);
});

test('the direct path and the path through JSON text give the same answer', async (t) => {
  class Mapped {}
  class Copying extends Mapped {
    toJSON() {
      return { ...this };
    }
  }
  class Flattening extends Mapped {
    toJSON() {
      return asJson({ ...this });
    }
  }
  defineXml(Mapped, {
    root: 'mapped',
    order: ['c'],
    attributes: { v: 1 },
    fields: { b: { ignore: true } },
  });
  const leaf = fc.oneof(
    scalar,
    fc.date(),
    fc.uint8Array().map(Buffer.from),
    text.map(cdata),
    fc.constantFrom(undefined, element('e'), new Set([1])),
  );
  const classes = fc.constantFrom(Object, Mapped, Copying, Flattening);
  const instances = (fields) =>
    fc.tuple(classes, fields).map(([Type, it]) => Object.assign(new Type(), it));
  const body = fc.array(treesOf(leaf, fc.constantFrom(...KEYS, '1'), instances), { maxLength: 3 });
  const resolvers = fc.subarray([
    resolver(Date, Number),
    resolver('boolean', Number),
    resolver(Copying, (it, { key }) => [key, it.a]),
  ]);

  let current;
  const app = express().use(xmlResponses({ xmlns: { p: 'urn:p' } }));
  app.get('/', (_req, res) => res.xmlRoot('r', current.options).json(current.body));
  app.use((error, _req, res, _next) => res.status(500).send(error.message));
  const server = createServer(app).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.after(() => server.close());
  const answer = async (replacer) => {
    app.set('json replacer', replacer);
    return (await fetchFrom(server.address().port, XML)).text;
  };

  const typed = fc.constantFrom(
    { type: 'decimal', fractionDigits: 2 },
    { type: 'integer' },
    { type: 'date' },
    { type: 'dateTime', fractionDigits: 0, as: 'attribute' },
    { type: () => Mapped },
    { item: (_item, { root }) => root },
  );
  const options = optional({
    fields: fc.oneof(randomFields, fc.dictionary(fc.constantFrom(...KEYS), typed)),
    resolvers,
    omitEmpty: fc.boolean(),
    unmapped: fc.constantFrom('keep', 'omit', 'throw'),
    beforeWrite: fc.constantFrom(undefined, undefined, (json) => ({ a: json })),
  });
  const request = fc.record({ body, options });
  const property = fc.asyncProperty(request, async (drawn) => {
    current = drawn;
    assert.equal(await answer((_key, value) => value), await answer(undefined));
  });
  await fc.assert(property, RUNS);
});

test('a parser reads any builder tree back, compact and indented', () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.record({
      name: fc.constantFrom('a', 'b-c', 'é'),
      attributes: fc.dictionary(fc.constantFrom('x', 'y', 'xml:lang'), text, {
        noNullPrototype: true,
      }),
      children: fc.array(
        fc.oneof(
          { maxDepth: 4 },
          text.map((it) => `t${it}`),
          fc.record({ cdata: text.map((it) => `c${it}`) }),
          fc.constant({ comment: '<&' }),
          tie('tree'),
          tie('tree'),
        ),
        { maxLength: 3 },
      ),
    }),
  }));
  const build = (it) => {
    if (it.name !== undefined) return element(it.name, it.attributes, it.children.map(build));
    return typeof it === 'string' ? it : 'cdata' in it ? cdata(it.cdata) : comment(it.comment);
  };
  const expected = ({ name, attributes, children }) => {
    const merged = [];
    for (const child of children.map((it) => it.cdata ?? it)) {
      if (typeof child === 'string' && typeof merged.at(-1) === 'string')
        merged.push(merged.pop() + child);
      else merged.push(child.name === undefined ? child : expected(child));
    }
    return { name, uri: '', attributes, children: merged };
  };
  const property = fc.property(tree, (drawn) => {
    const built = document(build(drawn));
    assert.deepEqual(parse(generate(built, { format: 'none' })), expected(drawn));
    assert.deepEqual(unindented(parse(Buffer.concat([...generateChunks(built)]))), expected(drawn));
  });
  fc.assert(property, RUNS);
});

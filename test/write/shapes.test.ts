// Types and reshaping, for partners with a strict format.
import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { describe, test } from 'node:test';
import Decimal from 'decimal.js';
import express from 'express';
import fastify from 'fastify';
import mongoose from 'mongoose';
import {
  defineXml,
  toPartialXml,
  toXml,
  XmlArray,
  XmlAttribute,
  XmlElement,
  xmlResponses,
  XmlText,
} from 'xml-responses';
import { element } from 'xml-responses/builder';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { assertEverywhere } from '../helpers/everywhere';
import { FRAMEWORKS, JSON_TYPE, listenOn, XML, XML_TYPE } from '../helpers/http';
import { compact, xmlOf, XSI } from '../helpers/xml';

const NINE = new Date('2026-03-02T09:00:00.987Z');
const decimal = { type: 'decimal' };
const cents = { type: 'decimal', fractionDigits: 2 };

describe('a type', () => {
  for (const [a, field, text] of [
    [5e-7, decimal, '0.0000005'],
    [-1e21, decimal, '-1000000000000000000000'],
    [new Decimal('1.2e-7'), decimal, '0.00000012'],
    [mongoose.Types.Decimal128.fromString('0E-8'), decimal, '0.00000000'],
    ['007.50', decimal, '007.50'],
    ['1e999999999', decimal, '1e999999999'],
    [1.5e21, { type: 'integer' }, '1500000000000000000000'],
    ['1.50e1', { type: 'integer' }, '15'],
    [25.2, cents, '25.20'],
    [1.005, cents, '1.01'],
    [-1.005, cents, '-1.01'],
    [-0.001, cents, '0.00'],
    [0.005, cents, '0.01'],
    [5e-7, cents, '0.00'],
    [99.995, cents, '100.00'],
    ['19.9', cents, '19.90'],
    ['12345678901234567890.125', cents, '12345678901234567890.13'],
    [2.5, { ...cents, fractionDigits: 0 }, '3'],
    ['***', cents, '***'],
    [true, cents, 'true'],
    [NINE, { type: 'date' }, '2026-03-02'],
    ['2026-03-02T23:30:00-05:00', { type: 'date' }, '2026-03-02'],
    ['2026-03-02+01:00', { type: 'date' }, '2026-03-02+01:00'],
    [NINE, { type: 'dateTime' }, '2026-03-02T09:00:00.987Z'],
    [NINE, { type: 'dateTime', fractionDigits: 0 }, '2026-03-02T09:00:00Z'],
    [NINE, { type: 'dateTime', fractionDigits: 1 }, '2026-03-02T09:00:00.9Z'],
    [
      '2026-03-02T09:00:00+01:00',
      { type: 'dateTime', fractionDigits: 2 },
      '2026-03-02T09:00:00.00+01:00',
    ],
  ]) {
    test(`${JSON.stringify(a)} as ${JSON.stringify(field)}`, async (t) => {
      const fields = {
        a: field,
        b: { ...field, as: 'attribute' },
        c: field,
        d: { ...field, as: 'text' },
      };
      await assertEverywhere(
        t,
        { b: a, a, c: [a], d: a },
        ` b="${text}"><a>${text}</a><c><c>${text}</c></c>${text}`,
        { fields },
      );
    });
  }

  test('formats a BigInt', () =>
    assert.equal(compact({ a: 12n }, { fields: { a: cents } }), '<r><a>12.00</a></r>'));

  test('formats what a schema has made a number', async () => {
    const schema = { response: { 200: { type: 'object', properties: { a: { type: 'number' } } } } };
    const app = (await fastify().register(xmlPlugin, { fields: { a: cents } })).get(
      '/',
      { schema },
      () => ({ a: '19.9' }),
    );
    assert.match((await app.inject({ url: '/', headers: XML })).body, /<a>19.90<\/a>/);
  });

  test('is taken by every field decorator', async (t) => {
    class Price {
      @XmlAttribute('on', { type: 'date' }) at = NINE;
      @XmlText(cents) amount = 1;
    }
    class Offer {
      @XmlAttribute(cents) rate = 2;
      @XmlElement({ type: () => Price }) price = { at: NINE, amount: 3 };
      @XmlArray({ item: 'step', ...cents }) steps = [4];
    }
    await assertEverywhere(
      t,
      new Offer(),
      ' rate="2.00"><price on="2026-03-02">3.00</price><steps><step>4.00</step></steps>',
    );
  });
});

class Van {}
class Bike {}
defineXml(Van, { root: 'van' });
defineXml(Bike, { root: 'bike' });

class Strict {
  id = 1;
  updatedAt = NINE;
}
defineXml(Strict, { unmapped: 'omit', fields: { id: {} } });

const account = { id: 1, hash: 'x', toJSON: () => ({ id: 1, at: NINE }) };
const sparse = { note: '', tags: [], address: { city: null }, 'a b': '', count: 0 };

for (const [name, value, options, content] of [
  [
    'beforeWrite gets the JSON data',
    account,
    {
      beforeWrite: (it) => ({
        seen: Object.values(it)
          .map((value) => typeof value)
          .join(),
      }),
    },
    '<seen>number,string</seen>',
  ],
  [
    'beforeWrite and fields reshape a payment',
    { iban: 'DE02', amount: 25.2, currency: 'EUR' },
    {
      beforeWrite: ({ iban, amount, currency }) => ({
        Acct: { Id: { IBAN: iban } },
        Amt: { Ccy: currency, amount },
      }),
      fields: { Amt: { fields: { Ccy: { as: 'attribute' }, amount: { as: 'text', ...cents } } } },
    },
    '<Acct><Id><IBAN>DE02</IBAN></Id></Acct><Amt Ccy="EUR">25.20</Amt>',
  ],
  [
    'unmapped is handed down',
    { a: { b: 1, c: 2 }, d: { e: 3 }, f: 4 },
    { unmapped: 'omit', fields: { a: { fields: { b: {} } }, d: {} } },
    '<a><b>1</b></a><d><e>3</e></d>',
  ],
  [
    'unmapped on a field',
    { a: [{ b: 1, c: 2 }], f: 4 },
    { fields: { a: { unmapped: 'omit', fields: { b: {} } } } },
    '<a><a><b>1</b></a></a><f>4</f>',
  ],
  ['unmapped on a class', { a: new Strict() }, {}, '<a><id>1</id></a>'],
  [
    'unmapped lets through what JSON lacks',
    { a: 1, b: undefined },
    { unmapped: 'throw', fields: { a: {} } },
    '<a>1</a>',
  ],
  [
    "an item named by its class's root",
    { fleet: [new Van(), new Bike(), {}] },
    { fields: { fleet: { item: (_, { root }) => root } } },
    '<fleet><van/><bike/><fleet/></fleet>',
  ],
  [
    'an item named by its JSON data',
    { a: [account, null] },
    { fields: { a: { wrapped: false, item: (it) => it?.hash ?? typeof it?.at } } },
    `<string><id>1</id><at>${NINE.toISOString()}</at></string><undefined/>`,
  ],
  ['omitEmpty', sparse, { omitEmpty: true }, '<count>0</count>'],
  ['omitEmpty keeps the root', { a: { b: { c: '' } } }, { omitEmpty: true }, ''],
  [
    'omitEmpty on a field',
    { a: { b: '' }, c: '' },
    { fields: { a: { omitEmpty: true } } },
    '<c></c>',
  ],
  [
    'omitEmpty keeps attributes, items and what is exempt',
    { a: { id: 1, b: '' }, c: [null], d: null, e: null },
    {
      omitEmpty: true,
      fields: {
        a: { fields: { id: { as: 'attribute' } } },
        d: { omitEmpty: false },
        e: { nulls: 'nil' },
      },
    },
    `<a id="1"/><c><c/></c><d/><e ${XSI} xsi:nil="true"/>`,
  ],
  [
    'omitEmpty does not count a namespace',
    { a: { b: '' }, c: 1 },
    { omitEmpty: true, fields: { a: { xmlns: 'urn:a' } } },
    '<c>1</c>',
  ],
  [
    'omitEmpty on an attribute',
    { a: '', b: 1 },
    { fields: { a: { as: 'attribute', omitEmpty: true } } },
    '<b>1</b>',
  ],
  [
    'mixed content',
    { text: ['Use ', element('i', 'two'), null, ' <', 3] },
    { fields: { text: { as: 'text' } } },
    'Use <i>two</i> &lt;3',
  ],
]) {
  test(name, (t) => assertEverywhere(t, value, content, options));
}

test('omitEmpty leaves no indentation behind', () => {
  assert.equal(
    toPartialXml({ ...sparse, last: { a: '' } }, { omitEmpty: true }),
    '<count>0</count>',
  );
  assert.equal(toXml({ a: { b: '' } }, 'r', { omitEmpty: true, declaration: false }), '<r/>');
});

test('what cannot be shaped is an error with its path', () => {
  const box = { parts: [] };
  box.parts.push({ box });
  for (const [value, options, expected] of [
    [
      { a: [{ c: 1 }] },
      { unmapped: 'throw', fields: { a: { fields: { b: {} } } } },
      {
        code: 'XML_INVALID_NAME',
        path: 'a[0].c',
        message: /'c' is not allowed here; these are: b/,
      },
    ],
    [
      { a: [1] },
      { fields: { a: { item: () => 'a b' } } },
      { code: 'XML_INVALID_NAME', path: 'a[0]' },
    ],
    [[1], { item: () => 'xmlns:a' }, { code: 'XML_INVALID_NAME', path: '[0]' }],
    [
      { a: ['x', {}] },
      { fields: { a: { as: 'text' } } },
      { code: 'XML_INVALID_VALUE', path: 'a[1]' },
    ],
    [box, { beforeWrite: (it) => it }, { code: 'XML_CYCLE', path: 'parts[0].box' }],
    [{}, { beforeWrite: async () => ({}) }, { name: 'TypeError', message: /cannot be async/ }],
  ]) {
    assert.throws(() => compact(value, options), expected);
  }
});

describe('a key where it makes no sense is a TypeError at definition', () => {
  for (const [field, message] of [
    [{ type: 'float' }, /a.type must be one of/],
    [{ type: Van }, /a.type must be \(\) => Van/],
    [{ fractionDigits: 2 }, /needs type: 'decimal' or 'dateTime'/],
    [{ type: 'date', fractionDigits: 2 }, /needs type/],
    [{ ...decimal, fractionDigits: -1 }, /an integer from 0 to 100/],
    [{ ...decimal, fields: {} }, /cannot have fields/],
    [{ as: 'attribute', list: true }, /cannot have list/],
    [{ as: 'attribute', type: 'object' }, /cannot be an object or a class/],
    [{ as: 'attribute', unmapped: 'omit' }, /cannot have unmapped/],
    [{ as: 'text', omitEmpty: true }, /cannot have omitEmpty/],
    [{ list: false, item: 'b' }, /list: false, so it cannot have item/],
    [{ beforeWrite: String }, /unknown option 'beforeWrite'/],
  ]) {
    test(JSON.stringify(Object.keys(field)) + String(message), () => {
      assert.throws(() => xmlResponses({ fields: { a: field } }), { name: 'TypeError', message });
    });
  }
});

test('beforeWrite never sees what a replacer or a schema hides, and leaves the JSON alone', async (t) => {
  const row = { id: 1, hash: 'x' };
  const beforeWrite = (json) => ({ keys: Object.keys(Object.assign(json, { added: 1 })).join() });
  const app = express()
    .set('json replacer', ['id'])
    .use(xmlResponses({ beforeWrite }), (_req, res) => res.json(row));
  const server = await listenOn(t, createServer(app));
  assert.equal(xmlOf(await server.get(XML)), '<response><keys>id,added</keys></response>');
  assert.equal((await server.get()).text, '{"id":1}');

  const schema = { response: { 200: { type: 'object', properties: { id: {} } } } };
  const other = (await fastify().register(xmlPlugin, { beforeWrite })).get(
    '/',
    { schema },
    () => row,
  );
  assert.match((await other.inject({ url: '/', headers: XML })).body, /<keys>id,added</);
  assert.deepEqual(row, { id: 1, hash: 'x' });
});

for (const [framework, serve] of FRAMEWORKS) {
  describe(framework, () => {
    const handler = ({ json }) => json({ a: 1 });

    test('beforeWrite and unmapped are dropped at an error', async (t) => {
      const route = { beforeWrite: () => 1, unmapped: 'omit', fields: {} };
      const server = await serve(t, { route, handler: () => assert.fail() });
      assert.equal(xmlOf(await server.get(XML)), '<error><failed>ERR_ASSERTION</failed></error>');
    });

    test("choose gets the framework's request, and beats formatParam and Accept", async (t) => {
      const app = { formatParam: 'f', choose: (request) => request.query.choice };
      const server = await serve(t, { app, handler });
      const typeOf = async (path, headers) => (await server.get(headers, { path })).type;
      assert.equal(await typeOf('/?choice=xml&f=json'), XML_TYPE);
      assert.equal(await typeOf('/?choice=json&f=xml', XML), JSON_TYPE);
      assert.equal(await typeOf('/', XML), XML_TYPE);
    });

    test('a choose that fails reaches the error handler once', async (t) => {
      for (const choose of [() => 'yaml', () => assert.fail()]) {
        const server = await serve(t, {
          app: { choose },
          handler: (it) => setImmediate(handler, it),
        });
        for (const headers of [XML, { ...XML, 'if-none-match': '"a~xml"' }]) {
          const { status, type } = await server.get(headers);
          assert.deepEqual([status, type], [500, XML_TYPE]);
        }
        assert.equal(server.errors.length, 2);
      }
    });
  });
}

// The option `schema` shapes what is written as it shapes what is read.
import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { describe, test } from 'node:test';
import express from 'express';
import fc from 'fast-check';
import { defineXml, fromOpenApi, fromXml, toXml, xmlBody, xmlResponses } from 'xml-responses';
import { z } from 'zod';
import { listenOn, XML } from '../helpers/http';
import { compact, XSI, xmlOf } from '../helpers/xml';
import { assertBothWays, integer, list, object, text } from '../schemas/openapi/schemas';

const Order = z
  .object({
    id: z.int().meta({ xml: { attribute: true } }),
    note: z.string().nullable(),
    tags: z.array(z.string().meta({ xml: { name: 'tag' } })),
  })
  .meta({ xml: { name: 'order' } });
const ORDER = { tags: ['01'], note: 'a', id: 7 };
const ORDER_XML = '<order id="7"><note>a</note><tag>01</tag></order>';

describe('a schema with xml keywords', () => {
  for (const [name, schema] of Object.entries({
    zod: Order,
    'JSON Schema': JSON.parse(JSON.stringify(z.toJSONSchema(Order))),
    fromOpenApi: fromOpenApi(z.toJSONSchema(Order)),
  })) {
    test(`from ${name} writes what it reads`, () => {
      assertBothWays({ schema }, ORDER, ORDER_XML);
      assertBothWays(
        { schema },
        { id: 7, note: null, tags: [] },
        `<order id="7"><note ${XSI} xsi:nil="true"/></order>`,
      );
    });
  }

  test('filters nothing', () => {
    assert.equal(
      compact({ more: 1, id: 7 }, { schema: Order }),
      '<order id="7"><more>1</more></order>',
    );
  });

  test('gives way to the options beside it', () => {
    const options = { schema: Order, root: 'own', fields: { id: 'Id' } };
    assertBothWays(options, ORDER, '<own><Id>7</Id><note>a</note><tag>01</tag></own>');
    assert.equal(compact({ note: null }, { schema: Order, nulls: 'omit' }), '<order/>');
  });

  test("shapes a route's response, and not its errors", async (t) => {
    const options = { schema: Order };
    const app = express().use(xmlBody(options), xmlResponses(options));
    app.post('/', (req, res) => res.status(req.body.id === 7 ? 200 : 404).json(req.body));
    const server = await listenOn(t, createServer(app));
    assert.equal(xmlOf(await server.post(ORDER_XML, XML)), ORDER_XML);
    assert.equal(
      xmlOf(await server.post('<order id="1"/>', XML)),
      '<error><id>1</id><tags/></error>',
    );
  });
});

test('a class shapes plain data, also through the classes of its fields', () => {
  class Line {}
  class Cart {}
  defineXml(Line, { fields: { qty: { as: 'attribute', type: 'integer' } } });
  defineXml(Cart, { root: 'cart', fields: { lines: { item: 'line', type: () => Line } } });
  const [cart, xml] = [{ lines: [{ qty: 2 }] }, '<cart><lines><line qty="2"/></lines></cart>'];
  assertBothWays({ schema: Cart }, cart, xml);
  assertBothWays({ schema: [Cart] }, [cart], `<r>${xml}</r>`);
});

test('a schema with no xml keyword changes no byte', () => {
  const schema = z
    .object({
      day: z.iso.date(),
      n: z.int().nullable(),
      tags: z.array(z.string()),
      pair: z.tuple([z.int(), z.string()]),
      any: z.json(),
    })
    .meta({ id: 'Named' });
  const values = fc.dictionary(
    fc.constantFrom('any', 'pair', 'tags', 'n', 'day'),
    fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom(new Date(0), 1e21)),
  );
  fc.assert(
    fc.property(values, (value) => assert.equal(toXml(value, { schema }), toXml(value))),
    { seed: 19, numRuns: 100 },
  );
});

describe('the option lists', () => {
  const value = { a: [1], b: [2], c: [3], d: [] };
  const shaped = {
    ...object({
      a: list(integer(), { wrapped: true }),
      b: list(integer(), { wrapped: false }),
      c: list(integer({ name: 'i' }), { name: 'cs' }),
      d: list(text()),
    }),
    required: ['d'],
  };
  const said = '<a><a>1</a></a><b>2</b>';

  for (const [lists, rest] of [
    [undefined, '<i>3</i>'],
    ['unwrapped', '<i>3</i>'],
    ['wrapped', '<cs><i>3</i></cs><d/>'],
  ]) {
    test(`as ${lists}, holds for the lists of a schema that do not say wrapped`, () => {
      assertBothWays({ schema: shaped, lists }, value, `<r>${said}${rest}</r>`);
      assertBothWays({ ...fromOpenApi(shaped), lists }, value, `<r>${said}${rest}</r>`);
    });
  }

  test('holds for all lists of a schema with no xml keyword, but for a list in a list', () => {
    const schema = z.object({
      a: z.array(z.int()),
      rows: z.array(z.array(z.int())),
      none: z.array(z.int()),
    });
    const xml = '<r><a>1</a><rows><rows>2</rows></rows></r>';
    assertBothWays({ schema, lists: 'unwrapped' }, { a: [1], rows: [[2]], none: [] }, xml);
    assert.deepEqual(fromXml('<r><a><a>1</a></a></r>', { schema }), { a: [1] });
  });
});

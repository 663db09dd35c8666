// What a schema, and the option `lists`, do to the XML that is written.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { defineXml, fromOpenApi } from 'xml-responses';
import { fromXsd } from 'xml-responses/xsd';
import { z } from 'zod';
import { assertEverywhere } from '../helpers/everywhere';
import { FRAMEWORKS, XML } from '../helpers/http';
import { compact, xmlOf, XSI } from '../helpers/xml';
import { el, MAYBE, root, save, schema, seq } from '../helpers/xsd';

const object = (properties, more = {}) => ({ type: 'object', properties, ...more });
const list = (items, more = {}) => ({ type: 'array', items, ...more });
const ATTRIBUTE = { xml: { attribute: true } };
const UNWRAPPED = { lists: 'unwrapped' };

describe('the option lists', () => {
  const tagged = object({ id: ATTRIBUTE, a: list({ type: 'integer' }) });
  for (const [name, value, options, content] of [
    ['repeats the element', { a: [1, 2] }, UNWRAPPED, '<a>1</a><a>2</a>'],
    ['leaves no trace of an empty list', { a: [], b: 1 }, UNWRAPPED, '<b>1</b>'],
    ['holds at any depth', { a: [{ b: [1, 2] }] }, UNWRAPPED, '<a><b>1</b><b>2</b></a>'],
    [
      'leaves a list in a list its element',
      { a: [[1, 2], [3]] },
      UNWRAPPED,
      '<a><a>1</a><a>2</a></a><a><a>3</a></a>',
    ],
    ['follows item', { a: [1] }, { ...UNWRAPPED, fields: { a: { item: 'i' } } }, '<i>1</i>'],
    [
      'gives way to wrapped',
      { a: [1], b: [2] },
      { ...UNWRAPPED, fields: { a: { wrapped: true } } },
      '<a><a>1</a></a><b>2</b>',
    ],
    ["is not needed for OpenAPI's default", { a: [1, 2] }, { schema: tagged }, '<a>1</a><a>2</a>'],
    [
      "wraps what only OpenAPI's default unwraps",
      { a: [1, 2] },
      { schema: tagged, lists: 'wrapped' },
      '<a><a>1</a><a>2</a></a>',
    ],
  ]) {
    test(name, (t) => assertEverywhere(t, value, content, options));
  }

  test("leaves the root's list its element", () => {
    assert.equal(compact([1, 2], UNWRAPPED), '<r><item>1</item><item>2</item></r>');
  });
});

describe('the option schema', () => {
  const Line = z.object({ name: z.string(), id: z.int().meta(ATTRIBUTE) });
  class Part {}
  defineXml(Part, { fields: { id: { as: 'attribute' } } });

  for (const [name, options] of [
    ['zod', { schema: Line }],
    ['a JSON Schema', { schema: object({ id: ATTRIBUTE }) }],
    ['a class', { schema: Part }],
  ]) {
    test(`shapes by ${name}, and keeps the keys that it does not know`, (t) =>
      assertEverywhere(
        t,
        { name: 'a', id: 1, more: 2 },
        ' id="1"><name>a</name><more>2</more>',
        options,
      ));
  }

  test('changes no byte if it has no xml keyword', () => {
    const value = { z: null, tags: ['a'], n: 1e21, day: '2026-03-02T09:00:00Z', more: 1 };
    const plain = z.object({
      day: z.iso.date(),
      n: z.int(),
      tags: z.array(z.string()),
      z: z.null(),
    });
    assert.equal(compact(value, { schema: plain }), compact(value));
  });
});

describe('a union', () => {
  const either = object({
    a: { type: 'string' },
    b: object({ id: ATTRIBUTE }, ATTRIBUTE),
    c: ATTRIBUTE,
  });
  const outcome = object({
    a: list({
      oneOf: [
        object({ id: ATTRIBUTE }, { required: ['id'], xml: { name: 'ok' } }),
        object({ why: {} }, { required: ['why'], xml: { name: 'failed' } }),
      ],
    }),
  });
  for (const [name, value, schema, content] of [
    ['makes a scalar an attribute', { a: 'x', b: 1, c: 2 }, either, ' b="1" c="2"><a>x</a>'],
    [
      'makes an object an element, at its own place',
      { a: 'x', b: { id: 1 }, c: 2 },
      either,
      ' c="2"><a>x</a><b id="1"/>',
    ],
    [
      'names each item by its branch',
      { a: [{ why: 'late' }, { id: 1 }] },
      outcome,
      '<failed><why>late</why></failed><ok id="1"/>',
    ],
  ]) {
    test(name, (t) => assertEverywhere(t, value, content, { schema }));
  }

  test('names the root by its branch, unless root is given', () => {
    const options = fromOpenApi(outcome.properties.a.items);
    assert.equal(compact({ id: 1 }, options), '<ok id="1"/>');
    assert.equal(compact({ id: 1 }, { ...options, root: 'r' }), '<r id="1"/>');
  });
});

test('the prefix xsi needs no declaration', (t) =>
  assertEverywhere(t, { a: { kind: 'Dog' } }, `<a ${XSI} xsi:type="Dog"/>`, {
    fields: { a: { fields: { kind: { name: 'xsi:type', as: 'attribute' } } } },
  }));

for (const [framework, serve] of FRAMEWORKS) {
  test(`${framework}: an empty list where an XSD has one value is an empty element`, async (t) => {
    const options = fromXsd(save(t, schema(root(seq(el('tags', 'xs:string', MAYBE))))), {
      root: 'r',
    });
    for (const replacer of [undefined, (_key, value) => value]) {
      const handler = ({ request, res }) => {
        request.app?.set('json replacer', replacer);
        res.xml({ tags: [] }, options);
      };
      assert.equal(xmlOf(await (await serve(t, { handler })).get(XML)), '<r><tags/></r>');
    }
  });
}

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineXml, fromXml, resolver, toXml } from 'xml-responses';
import { z } from 'zod';
import { scratchFolder } from '../helpers/project';
import { check, loaded, refuses } from './exported-xsd';

const INTEGER = { type: 'integer' };

test('fields give names, types and order', async (t) => {
  const options = {
    root: 'post',
    xmlns: 'urn:blog',
    attributes: { version: 2 },
    order: ['due', 'tags', 'price'],
    fields: {
      id: { as: 'attribute', type: 'integer' },
      due: { name: 'Due', type: 'date' },
      tags: { wrapped: false, item: 'tag', type: 'string' },
      price: { fields: { unit: { as: 'attribute' }, value: { as: 'text', type: 'decimal' } } },
    },
  };
  const post = { price: { value: 5e-7, unit: 'EUR' }, tags: ['a', 'b'], due: new Date(0), id: 1 };
  const inPost = (xml) => `<post xmlns="urn:blog" version="2">${xml}</post>`;
  const xsd = await check(
    options,
    [post, {}],
    [
      inPost('<Due>soon</Due>'),
      inPost('<tag/><Due>1970-01-01</Due>'),
      inPost('<price>free</price>'),
      inPost('<other/>'),
      '<post xmlns="urn:blog" version="3"/>',
      '<post version="2"/>',
    ],
  );
  const xml = toXml(post, options);
  assert.deepEqual(fromXml(xml, loaded(scratchFolder(t), xsd, xml)), {
    id: 1,
    Due: '1970-01-01',
    tag: ['a', 'b'],
    price: { unit: 'EUR', value: 5e-7 },
  });
});

test('fields with no order may come in any', async () => {
  const values = [
    { a: 1, b: 2 },
    { b: 2, a: 1 },
  ];
  assert.match(
    await check({ root: 'r', fields: { a: INTEGER, b: INTEGER } }, values, [
      '<r><a>1</a><a>1</a></r>',
    ]),
    /<xs:all>/,
  );
  const fields = { first: INTEGER, a: INTEGER, b: { ...INTEGER, wrapped: false } };
  await check(
    { root: 'r', order: ['first'], fields },
    [
      { b: [1, 2], a: 1, first: 0 },
      { a: 1, b: [1] },
    ],
    ['<r><a>1</a><first>0</first></r>'],
  );
});

test('a class is a type wherever it is used, also inside itself', async () => {
  class Part {}
  defineXml(Part, {
    root: 'part',
    fields: {
      id: { as: 'attribute', ...INTEGER },
      parts: { type: () => Part, item: 'part' },
      spare: { type: () => Part },
    },
  });
  const part = (id, rest) => Object.assign(new Part(), { id }, rest);
  const tree = part(1, { parts: [part(2, { spare: part(3) })] });
  const xsd = await check({ schema: Part }, [tree], ['<part><parts><part id="x"/></parts></part>']);
  assert.equal(xsd.match(/name="id"/g).length, 1);
  await check({ schema: [Part], root: 'parts' }, [[tree, tree], []], ['<parts><item/></parts>']);
});

test('elements may be in the namespace of the root, or in none', async () => {
  const fields = {
    a: { name: 'p:a', ...INTEGER },
    b: INTEGER,
    c: { name: 'p:c', as: 'attribute' },
  };
  await check(
    { root: 'p:r', xmlns: { p: 'urn:p' }, fields },
    [{ a: 1, b: 2, c: 3 }],
    ['<r xmlns="urn:p"><b>1</b></r>', '<r xmlns="urn:p" c="1"/>'],
  );
});

test('xml:lang and xsi:schemaLocation need no second file', async () => {
  const options = {
    root: 'r',
    xmlns: { xsi: 'http://www.w3.org/2001/XMLSchema-instance' },
    attributes: { 'xsi:noNamespaceSchemaLocation': 'r.xsd' },
    fields: { lang: { name: 'xml:lang', as: 'attribute' } },
  };
  await check(options, [{ lang: 'en' }], ['<r lang="en"/>']);
});

test('what a function writes has no type, unless the field gives one', async () => {
  const fields = {
    paid: { type: 'boolean' },
    due: { type: 'dateTime' },
    sizes: { value: String },
    count: { ...INTEGER, value: (list) => list.length },
    fleet: { item: (kind) => kind },
  };
  const resolvers = [
    resolver('boolean', (it) => (it ? 'Y' : 'N')),
    resolver(Date, (it) => it.toUTCString()),
  ];
  const value = {
    paid: true,
    due: new Date(0),
    sizes: [6, 8],
    count: ['a'],
    fleet: ['van', 'bike'],
  };
  await check({ root: 'r', fields, resolvers }, [value], ['<r><count>a</count></r>']);
});

test('keys that are not written are not declared', async () => {
  await check(
    { root: 'r', fields: { a: INTEGER, b: { ignore: true } } },
    [{ a: 1, b: 2 }],
    ['<r><b/></r>'],
  );
});

test("an element with no content may hold the whitespace of empty: 'full'", async () => {
  const fields = { a: { fields: { id: { as: 'attribute' } } } };
  await check({ root: 'r', empty: 'full', fields }, [{ a: { id: 1 } }]);
});

test('what one XSD file cannot say is refused, with the place and the remedy', () => {
  const inList = (field) => ({
    root: 'r',
    fields: { posts: { list: true, fields: { by: field } } },
  });
  refuses(
    inList({ name: 'dc:creator', xmlns: { dc: 'urn:dc' } }),
    /^toXsd cannot describe posts\[0\]\.by: creator is in the namespace urn:dc and the root is in no namespace, .* Put it in the root's namespace/,
  );
  refuses(
    inList('dc:creator'),
    /posts\[0\]\.by: the prefix of dc:creator is not declared\. Add it to xmlns/,
  );
  refuses(
    inList({ wrapped: false, item: String }),
    /posts\[0\]\.by: a function names .* Wrap the list/,
  );
  refuses(
    { fields: { 'unit cost': {} } },
    /\["unit cost"\]: the key 'unit cost' is no XML name\. Give it a name/,
  );
  refuses(
    { fields: { a: {}, b: 'a' } },
    /describe b: the field 'a' is written as a too\. Give one of them another name/,
  );
});

test('wrong options are refused', () => {
  refuses({ root: 'r', shema: {} }, /^toXsd options has an unknown option 'shema'/);
  refuses({ root: 'r' }, /^toXsd options must describe the data/);
  refuses(class Order {}, /give a class or a schema as \{ schema \}/);
  refuses(z.object({}), /give a class or a schema as \{ schema \}/);
  refuses(undefined, /^toXsd options must describe the data/);
});

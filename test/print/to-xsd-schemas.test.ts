import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fromOpenApi, fromXml, toXml } from 'xml-responses';
import { fromXsd } from 'xml-responses/xsd';
import { z } from 'zod';
import { scratchFolder } from '../helpers/project';
import { XSI } from '../helpers/xml';
import { check, loaded, refuses } from './exported-xsd';

const attribute = (schema) => schema.meta({ xml: { attribute: true } });
const inRoot = (shape, options = {}) => ({ root: 'r', schema: z.object(shape), ...options });

test('required keys, enumerations and types are enforced', async () => {
  const options = inRoot({
    id: attribute(z.int()),
    size: z.enum(['s', 'm']),
    due: z.iso.date().optional(),
  });
  await check(
    options,
    [
      { due: '2026-03-02', size: 's', id: 1 },
      { id: 2, size: 'm' },
    ],
    [
      '<r><size>s</size></r>',
      '<r id="1"/>',
      '<r id="1"><size>l</size></r>',
      '<r id="1.5"><size>s</size></r>',
      '<r id="1"><due>2026-03-02</due><size>s</size></r>',
      `<r id="1"><size ${XSI} xsi:nil="true"/></r>`,
    ],
  );
});

test('a named type is declared once, with its description', async () => {
  const Address = z.object({ city: z.string() }).meta({ id: 'Address', description: 'A <place>' });
  const other = z.object({ zip: z.string() });
  const xsd = await check(inRoot({ from: Address, to: Address, address: other }), [
    { from: { city: 'a' }, to: { city: 'b' }, address: { zip: '1' } },
  ]);
  assert.deepEqual(xsd.match(/(?<=complexType name=")\w+/g), ['Address', 'Address2']);
  assert.equal(xsd.match(/type="Address"/g).length, 2);
  assert.match(xsd, /<xs:documentation>A &lt;place&gt;</);
});

test('each way to write a null is valid', async (t) => {
  const Box = z.object({ id: attribute(z.int()), size: z.int() });
  const shape = {
    text: z.string().nullable(),
    size: z.enum(['s']).nullable(),
    box: Box.nullable(),
    note: attribute(z.int().nullable()),
  };
  const nulls = { text: null, size: null, box: null, note: null };
  const full = { text: 'a', size: 's', box: { id: 1, size: 2 }, note: 3 };
  await check(inRoot(shape, { nulls: 'empty' }), [nulls, full], ['<r/>']);
  await check(inRoot({ size: shape.size }, { empty: 'full' }), [{ size: null }], ['<r/>']);
  await check(inRoot(shape, { nulls: 'omit' }), [nulls, full], ['<r><size/></r>']);

  const options = inRoot(shape, { nulls: 'nil' });
  const xsd = await check(options, [nulls, full], ['<r/>']);
  const xml = toXml(nulls, options);
  assert.deepEqual(fromXml(xml, loaded(scratchFolder(t), xsd, xml)), {
    text: null,
    size: null,
    box: null,
  });
});

test('a null number as an empty element is refused', () => {
  const lines = z.array(z.object({ qty: z.int().nullable() }));
  refuses(
    inRoot({ lines }),
    /lines\[0\]\.qty: .* no valid xs:long\. Write its nulls with nulls: 'nil'/,
  );
  refuses(
    inRoot({ ids: z.array(z.int().nullable()) }, { nulls: 'omit' }),
    /ids\[0\]: .* nulls: 'nil'\.$/,
  );
  const value = z
    .number()
    .optional()
    .meta({ xml: { nodeType: 'text' } });
  refuses(inRoot({ value }), /describe value: .* Make it required/);
});

test('a union is one type, which requires what all its branches do', async () => {
  const pet = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('cat'), lives: z.int(), tag: z.int() }),
    z.object({ kind: z.literal('dog'), tag: z.array(z.string()) }),
  ]);
  const values = [{ pet: { kind: 'cat', lives: 9, tag: 1 } }, { pet: { tag: ['a'], kind: 'dog' } }];
  await check(inRoot({ pet }), values, [
    '<r><pet><tag/></pet></r>',
    '<r><pet><kind>cow</kind><tag/></pet></r>',
  ]);
});

test('a value of several kinds takes each of them', async () => {
  const kinds = [
    z.int(),
    z.object({ a: z.int() }),
    z.array(z.int()),
    z.record(z.string(), z.int()),
  ];
  const values = [1, { a: 1 }, [1, 2], { b: 1 }];
  for (const [first, second] of [
    [0, 1],
    [0, 2],
    [0, 3],
    [1, 2],
    [2, 3],
    [1, 3],
  ]) {
    for (const lists of ['wrapped', 'unwrapped']) {
      const options = inRoot({ v: z.union([kinds[first], kinds[second]]) }, { lists });
      await check(options, [{ v: values[first] }, { v: values[second] }]);
    }
  }
});

test('text or an object with no listed keys takes both', async () => {
  const schema = { type: 'object', properties: { a: { type: ['string', 'object'] } } };
  await check({ root: 'r', schema }, [{ a: 'text' }, { a: { b: 1 } }], ['<r><b/></r>']);
});

test('a schema may hold itself', async () => {
  const Tree = z.object({
    id: z.int(),
    get children() {
      return z.array(Tree);
    },
  });
  const tree = { id: 1, children: [{ id: 2, children: [] }] };
  await check(
    { root: 'tree', schema: Tree },
    [tree],
    ['<tree><id>1</id><children><children/></children></tree>'],
  );
  await check(inRoot({ any: z.json() }, { nulls: 'nil' }), [
    { any: { a: [1, { b: null }] } },
    { any: 'a' },
    { any: [[1]] },
  ]);
});

test('a null in the place of an unwrapped list is valid', async () => {
  const shape = { ids: z.array(z.int()).nullable() };
  const options = inRoot(shape, { lists: 'unwrapped', nulls: 'nil', itemName: () => 'id' });
  await check(options, [{ ids: null }, { ids: [1, 2] }], ['<r><ids>1</ids></r>']);
});

test('a record takes any key, and cannot stand beside listed ones', async () => {
  await check(inRoot({ costs: z.record(z.string(), z.number()) }), [
    { costs: { a: 1, 'b c': 2, r: 3 } },
  ]);
  refuses(
    inRoot({ a: z.looseObject({ b: z.int().optional() }) }),
    /describe a: it has both listed keys and others/,
  );
});

test('fields lie over a schema', async () => {
  const shape = { id: z.int(), secret: z.string(), tags: z.array(z.int()) };
  const fields = { id: { as: 'attribute' }, tags: { wrapped: false, item: 'tag' } };
  await check(
    inRoot(shape, { fields, unmapped: 'omit' }),
    [{ id: 1, secret: 'a', tags: [1, 2] }],
    ['<r/>', '<r id="a"/>', '<r id="1"><tag>a</tag></r>', '<r id="1"><secret/></r>'],
  );
});

test('an OpenAPI schema gives its components as types', async () => {
  const Tag = {
    type: 'object',
    required: ['name'],
    properties: { name: { type: 'string' } },
    xml: { name: 'tag' },
  };
  const tags = {
    type: 'array',
    xml: { wrapped: true },
    items: { $ref: '#/components/schemas/Tag' },
  };
  const Pet = {
    type: 'object',
    xml: { name: 'pet' },
    properties: { age: { type: 'integer', nullable: true }, tags },
  };
  const options = fromOpenApi(Pet, { openapi: '3.0.3', components: { schemas: { Pet, Tag } } });
  const xsd = await check(
    options,
    [{ tags: [{ name: 'a' }], age: null }],
    ['<pet><tags><tag/></tags></pet>'],
  );
  assert.deepEqual(xsd.match(/(?<=complexType name=")\w+/g), ['Pet', 'TagsList', 'Tag']);
});

test('the subtypes of a discriminator are one type, under each name of the root', async () => {
  const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
  const Pet = {
    type: 'object',
    required: ['kind'],
    properties: { kind: { type: 'string' } },
    discriminator: { propertyName: 'kind' },
  };
  const Cat = { allOf: [ref('Pet'), { properties: { lives: { type: 'integer' } } }] };
  const document = { openapi: '3.1.0', components: { schemas: { Pet, Cat } } };
  const pets = [{ kind: 'Pet' }, { lives: 9, kind: 'Cat' }];
  await check(fromOpenApi(ref('Pet'), document), pets, ['<Pet/>']);
  await check(
    { ...fromOpenApi({ type: 'array', items: ref('Pet') }, document), root: 'pets' },
    [pets],
    ['<pets><Pet/></pets>'],
  );
});

test("lists: 'wrapped' wraps a list that only its schema's default unwraps", async () => {
  const shape = { id: attribute(z.int()), tags: z.array(z.string()) };
  await check(
    inRoot(shape, { lists: 'wrapped' }),
    [{ id: 1, tags: ['a'] }],
    ['<r id="1"><tags>a</tags></r>'],
  );
});

test('a named type that holds itself is declared once', async () => {
  const Part = z
    .object({
      get parts() {
        return z.array(Part);
      },
    })
    .meta({ id: 'Part' });
  const xsd = await check(inRoot({ a: Part, b: Part }), [
    { a: { parts: [{ parts: [] }] }, b: { parts: [] } },
  ]);
  assert.deepEqual(xsd.match(/(?<=complexType name=")\w+/g), ['Part', 'PartsList']);
});

test('the options of fromXsd are exported again', async () => {
  const transfer = {
    Due: '2026-03-02',
    Creditor: { IBAN: 'a' },
    Amount: { value: 1, currency: 'EUR' },
    Note: ['a'],
  };
  await check(
    fromXsd('examples/transfer.xsd', { root: 'Transfer' }),
    [transfer],
    ['<Transfer xmlns="urn:example:bank"/>'],
  );
});

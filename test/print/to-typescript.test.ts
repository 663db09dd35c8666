import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { defineXml, fromXml } from 'xml-responses';
import { fromXsd, toTypeScript } from 'xml-responses/xsd';
import { z } from 'zod';
import { compile, ROOT, scratchFolder } from '../helpers/project';
import { XSI } from '../helpers/xml';

function optionsOf(t, body, options = {}) {
  const file = join(scratchFolder(t), 'schema.xsd');
  writeFileSync(file, `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">${body}</xs:schema>`);
  return fromXsd(file, { root: 'r', ...options });
}

const sequence = (...children) => `<xs:sequence>${children.join('')}</xs:sequence>`;
const element = (name, type, rest = '') => `<xs:element name="${name}" type="${type}" ${rest}/>`;
const complex = (name, body, rest = '') =>
  `<xs:complexType name="${name}" ${rest}>${body}</xs:complexType>`;
const root = (body) => `<xs:element name="r"><xs:complexType>${body}</xs:complexType></xs:element>`;
const documented = (text) =>
  `<xs:annotation><xs:documentation>${text}</xs:documentation></xs:annotation>`;

const MONEY = complex(
  'Money',
  `<xs:simpleContent><xs:extension base="xs:decimal">
    <xs:attribute name="currency" type="xs:string" use="required"/>
  </xs:extension></xs:simpleContent>`,
);

const SHOP = [
  root(
    sequence(
      element('status', 'Status'),
      element('count', 'xs:int', 'nillable="true"'),
      element('price', 'Money', 'minOccurs="0"'),
      element('ship-to', 'Address', 'maxOccurs="unbounded"'),
      `<xs:choice>${element('big', 'xs:long')}${element('ratio', 'xs:double')}</xs:choice>`,
      element('part', 'Part', 'minOccurs="0"'),
      '<xs:element name="anything" minOccurs="0"/>',
    ) + '<xs:attribute name="version" fixed="2" use="required"/>',
  ),
  `<xs:simpleType name="Status"><xs:restriction base="xs:string">
    <xs:enumeration value="open"/><xs:enumeration value="it's &quot;\\"/>
  </xs:restriction></xs:simpleType>`,
  MONEY,
  complex(
    'Address',
    documented('Ends a comment: */ export oops\n  and goes on') +
      sequence(element('city', 'xs:string')),
  ),
  complex(
    'UsAddress',
    `<xs:complexContent><xs:extension base="Address">${sequence(element('zip', 'xs:int'))}</xs:extension></xs:complexContent>`,
  ),
  complex('Part', sequence(element('part', 'Part', 'minOccurs="0" maxOccurs="unbounded"'))),
].join('');

const NOTE = [
  root(
    sequence(
      element('p', 'Paragraph'),
      element('price', 'Money', 'nillable="true" minOccurs="0" maxOccurs="2"'),
      '<xs:element name="free" minOccurs="0"/>',
      '<xs:any namespace="##other" processContents="lax" minOccurs="0"/>',
    ) + '<xs:anyAttribute processContents="lax"/>',
  ),
  complex('Paragraph', sequence(element('b', 'xs:string', 'minOccurs="0"')), 'mixed="true"'),
  MONEY,
].join('');

const ORDER = { status: 'open', count: 1, 'ship-to': [{ city: 'a' }] };

/** A module that requires the values of `fitting` to be of the root's type, and those of `wrong` not to be. */
function usage(name, options, { fitting, wrong, code = '' }) {
  const line = (value, index) => `export const value${index}: r = ${JSON.stringify(value)};`;
  const lines = [...fitting, ...wrong].map(
    (value, index) => (index < fitting.length ? '' : '// @ts-expect-error\n') + line(value, index),
  );
  return {
    [`${name}.d.ts`]: toTypeScript(options),
    [`${name}-usage.ts`]: [`import type { r } from './${name}.js';`, ...lines, code].join('\n'),
  };
}

test('what is read fits the printed types, and wrong data does not', async (t) => {
  const shop = optionsOf(t, SHOP);
  const documents = [
    `<r ${XSI} version="2"><status>it's "\\</status><count xsi:nil="true"/><price currency="EUR">0.12345678901234567890</price>
      <ship-to xsi:type="UsAddress"><city>a</city><zip>1</zip></ship-to><ship-to xsi:type="Address"><city/></ship-to>
      <big>9007199254740993</big><part><part><part/></part></part><anything><a>1</a></anything></r>`,
    '<r version="2"><status>open</status><count>1</count><ship-to><city/></ship-to><ratio>INF</ratio></r>',
  ];
  const Tree = z.object({
    id: z.int32(),
    get children() {
      return z.array(Tree);
    },
  });
  const schema = z.object({
    tree: Tree,
    pet: z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('cat'), tag: z.int32() }),
      z.object({ kind: z.literal('dog'), tag: z.array(z.boolean()) }),
    ]),
    costs: z.record(z.string(), z.int32()).optional(),
    scores: z.array(z.int32().nullable()).optional(),
    json: z.json().optional(),
  });
  const zod = { root: 'r', schema };
  const least = { tree: { id: 1, children: [] }, pet: { kind: 'cat', tag: 1 } };
  const lossless = optionsOf(t, NOTE, { lossless: true });
  const note = fromXml(
    `<r ${XSI} xmlns:o="urn:o" o:id="1"><p>Take <b>both</b> now</p><price currency="EUR">1</price><price xsi:nil="true" currency="EUR"/>
      <free xmlns:xs="http://www.w3.org/2001/XMLSchema" xsi:type="xs:int">1</free><o:x a="1">text<o:y/></o:x></r>`,
    lossless,
  );
  assert.deepEqual(Object.keys(note).sort(), [
    'free',
    'p',
    'price',
    'xmlAttributes',
    'xmlElements',
  ]);
  const files = {
    ...usage('lossless', lossless, {
      fitting: [note, { p: {}, xmlElements: [{ name: 'x' }] }],
      wrong: [
        { p: { value: 'text' } },
        { p: { xmlElements: [] } },
        { p: {}, price: [{ xsiNil: true }] },
        { p: {}, xmlElements: [{}] },
      ],
    }),
    ...usage('shop', shop, {
      fitting: [ORDER, ...documents.map((xml) => fromXml(xml, shop))],
      wrong: [
        { ...ORDER, status: undefined },
        { ...ORDER, prise: { value: 1, currency: 'EUR' } },
        { ...ORDER, status: 'closed' },
        { ...ORDER, status: null },
        { ...ORDER, count: '1' },
        { ...ORDER, price: { value: 1 } },
        { ...ORDER, 'ship-to': { city: 'a' } },
        { ...ORDER, 'ship-to': [{ xsiType: 'UsAddress', city: 'a' }] },
        { ...ORDER, 'ship-to': [{ xsiType: 'Money', city: 'a' }] },
      ],
      code: `export const zips = (it: r): number[] => it['ship-to'].map((to) => (to.xsiType === 'UsAddress' ? to.zip : 0));`,
    }),
    ...usage('zod', zod, {
      fitting: [
        least,
        fromXml(
          `<r ${XSI}><tree><id>1</id><children><children><id>2</id><children/></children></children></tree><pet><kind>dog</kind><tag><tag>true</tag></tag></pet>
          <costs><a>1</a></costs><scores><scores xsi:nil="true"/></scores><json><a><b>1</b></a></json></r>`,
          zod,
        ),
      ],
      wrong: [
        { ...least, tree: { id: 1, children: [{ id: 2 }] } },
        { ...least, pet: { kind: 'cow', tag: 1 } },
        { ...least, costs: { a: 'one' } },
        { ...least, scores: null },
      ],
    }),
  };
  await compile(scratchFolder(t), files, { types: [], lib: ['ES2022'], skipLibCheck: false });
});

test('the root and each named type in use are exported', (t) => {
  const source = toTypeScript(optionsOf(t, SHOP + complex('Unused', '')));
  assert.deepEqual(source.match(/(?<=^export \w+ )\w+/gm).sort(), [
    'Address',
    'Money',
    'Part',
    'Status',
    'UsAddress',
    'r',
  ]);
  assert.match(
    source,
    /^\/\*\*\n \* Ends a comment: \*\\\/ export oops\s+(\* )?and goes on\n \*\/\nexport interface Address|^\/\*\* Ends a comment: \*\\\/ export oops and goes on \*\//m,
  );
});

test("the root's named type is printed once", (t) => {
  const body =
    element('r', 'T') +
    complex('T', `${sequence(element('t', 'T', 'minOccurs="0"'))}<xs:attribute name="a"/>`);
  assert.equal(
    toTypeScript(optionsOf(t, body)),
    "export type r = T;\n\nexport interface T {\n  a?: string;\n  t?: T;\n  xsiType?: 'T';\n}\n",
  );
});

test('names that TypeScript refuses, or that are taken, are changed', (t) => {
  const names = ['string', 'ship-to', 'ShipTo', 'r'];
  const body =
    root(sequence(...names.map((name, index) => element(`e${index}`, name)))) +
    names.map((name) => complex(name, '')).join('');
  assert.deepEqual(toTypeScript(optionsOf(t, body)).match(/(?<=^export \w+ )\w+/gm), [
    'r',
    'String',
    'ShipTo',
    'ShipTo2',
    'r2',
  ]);
});

test("a repeatable element is only a list, however its items' text is read", (t) => {
  const options = optionsOf(t, root(sequence(element('a', 'xs:double', 'maxOccurs="2"'))));
  assert.equal(toTypeScript(options), 'export interface r {\n  a: (number | string)[];\n}\n');
});

test('an abstract type is none of the choices', (t) => {
  const extension = (base) =>
    `<xs:complexContent><xs:extension base="${base}"/></xs:complexContent>`;
  const body = [
    root(sequence(element('pet', 'Animal', 'maxOccurs="2"'))),
    complex('Animal', '', 'abstract="true"'),
    complex('Mammal', extension('Animal'), 'abstract="true"'),
    complex('Cat', extension('Mammal')),
  ];
  assert.match(
    toTypeScript(optionsOf(t, body.join(''))),
    / pet: \(Cat & \{ xsiType: 'Cat' \}\)\[\];/,
  );
});

test('keys are those of the data', (t) => {
  const options = optionsOf(t, root(sequence(element('Paid', 'xs:boolean'))), {
    keys: (name) => name.toLowerCase(),
  });
  assert.equal(toTypeScript(options), 'export interface r {\n  paid: boolean;\n}\n');
});

test('fields and classes give optional keys', () => {
  class Line {}
  defineXml(Line, { fields: { sku: { type: 'string' }, secret: { ignore: true }, rest: {} } });
  assert.equal(
    toTypeScript({ root: 'order', fields: { lines: { list: true, type: () => Line } } }),
    'export interface order {\n  lines?: Line[];\n}\n\nexport interface Line {\n  sku?: string;\n  rest?: unknown;\n}\n',
  );
});

test('a null that is left out makes its key optional', () => {
  const options = { root: 'r', schema: z.object({ a: z.string().nullable() }) };
  assert.match(toTypeScript(options), / a: string \| null;/);
  assert.match(toTypeScript({ ...options, nulls: 'omit' }), / a\?: string \| null;/);
});

test("the example's types are those of its schema", () => {
  const source = toTypeScript(fromXsd(join(ROOT, 'examples/transfer.xsd'), { root: 'Transfer' }));
  assert.ok(readFileSync(join(ROOT, 'examples/transfer.d.ts'), 'utf8').endsWith(source));
});

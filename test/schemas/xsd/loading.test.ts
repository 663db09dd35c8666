// Where schemas come from: redefined files, imports, entities and WSDLs.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { fromXml, toXml } from 'xml-responses';
import { fromXsd } from 'xml-responses/xsd';
import {
  assertValid,
  attr,
  derived,
  el,
  MAYBE,
  OURS,
  root,
  save,
  schema,
  seq,
  simple,
  type,
  XS,
} from '../../helpers/xsd';

const load = (t, files) => fromXsd(save(t, files)[0], { root: 'r' });
const redefine = (file, body) => `<xs:redefine schemaLocation="${file}">${body}</xs:redefine>`;
const group = (body) => `<xs:group name="G">${seq(body)}</xs:group>`;
const attributes = (body) => `<xs:attributeGroup name="A">${body}</xs:attributeGroup>`;
const extended = (body) => type('T', derived('complex', 'extension', 'T', seq(body)));

describe('redefine', () => {
  for (const [name, files, data] of [
    [
      'a simple type',
      {
        'main.xsd': schema(
          redefine(
            'a.xsd',
            simple('N', '<xs:restriction base="N"><xs:maxInclusive value="9"/></xs:restriction>'),
          ),
        ),
        'a.xsd': schema(simple('N', '<xs:restriction base="xs:int"/>') + root(seq(el('n', 'N')))),
      },
      { n: 1 },
    ],
    [
      'a complex type, twice over, that holds itself, from a file with no namespace',
      {
        'main.xsd': schema(
          redefine('a.xsd', extended(el('c', 'xs:int') + el('next', 'T', MAYBE))),
          OURS,
        ),
        'a.xsd': schema(redefine('b.xsd', extended(el('b', 'xs:int'))), OURS),
        'b.xsd': schema(type('T', seq(el('a', 'xs:int'))) + el('r', 'T')),
      },
      { next: { c: 6, b: 5, a: 4 }, c: 3, b: 2, a: 1 },
    ],
    [
      'a group and an attribute group',
      {
        'main.xsd': schema(
          redefine(
            'a.xsd',
            group(`${el('b', 'xs:int')}<xs:group ref="G"/>`) +
              attributes(`<xs:attributeGroup ref="A"/>${attr('y', 'xs:int')}`),
          ),
        ),
        'a.xsd': schema(
          group(el('a', 'xs:int')) +
            attributes(attr('x', 'xs:int')) +
            root('<xs:group ref="G"/><xs:attributeGroup ref="A"/>'),
        ),
      },
      { a: 1, b: 2, x: 3, y: 4 },
    ],
  ]) {
    test(name, async (t) => {
      const options = load(t, files);
      const xml = toXml(data, options);
      await assertValid(xml, files);
      assert.deepEqual(fromXml(xml, options), data);
    });
  }

  test('of what is not there is an error', (t) => {
    const main = schema(redefine('a.xsd', group('')) + el('r'));
    assert.throws(() => load(t, main), /main.xsd, line 2 redefines a.xsd, which is no local file/);
    assert.throws(() => load(t, { 'main.xsd': main, 'a.xsd': schema('') }), /G is redefined, but/);
  });
});

test('a missing import is an error only once it is needed', (t) => {
  const importing = (body) =>
    schema(
      `<xs:import namespace="urn:o" schemaLocation="/far/none.xsd"/>${body}`,
      'xmlns:o="urn:o"',
    );
  const message = /The type T of urn:o .* the import none\.xsd is no local file/;
  const options = load(t, importing(root(seq(el('n', 'xs:int') + el('o', 'o:T', MAYBE)))));
  assert.deepEqual(fromXml('<r><n>1</n></r>', options), { n: 1 });
  assert.throws(() => fromXml('<r><n>1</n><o/></r>', options), { message });
  for (const body of [el('r', 'o:T'), root(seq(el('o', 'o:T')))]) {
    const atStart = {
      name: 'TypeError',
      message: /line 2 imports \/far\/none\.xsd, which is no local/,
    };
    assert.throws(() => load(t, importing(body)), atStart);
  }
});

describe("the entities of a schema's DOCTYPE", () => {
  const declaring = (subset, body) =>
    `<?xml version="1.0"?><!-- [ --><!DOCTYPE xs:schema SYSTEM "none.dtd" [${subset}]>${schema(body)}`;

  test('are expanded in attributes and in content', (t) => {
    const subset = `<!-- it's ] --><!ENTITY % p "x"><!ENTITY t "xs:&i;"><!ENTITY i '&#105;nt'><!ENTITY i "no">
      <!ENTITY quotes '"&apos;'><!ENTITY n '<xs:element name="n" type="&t;"/>'>`;
    const body = root(
      seq('&n;<!-- &none; -->') + attr('q', 'xs:string', 'use="required" fixed="&quotes;"'),
    );
    const options = load(t, declaring(subset, body));
    assert.deepEqual(fromXml(toXml({ n: 1 }, options), options).n, 1);
    assert.match(toXml({ n: 1 }, options), /q="&quot;(&apos;|')"/);
  });

  const laughs = Array.from(
    { length: 9 },
    (_, n) => `<!ENTITY e${n} "${`&e${n + 1};`.repeat(10)}">`,
  );
  for (const [subset, message] of [
    [`${laughs.join('')}<!ENTITY e9 "">`, /expand to over 1000000 characters/],
    ['<!ENTITY e0 "&e1;"><!ENTITY e1 "&e0;">', /entity e0 refers to itself/],
    ['<!ENTITY e0 SYSTEM "main.xsd">', /entity e0 is external, and is not read/],
  ]) {
    test(String(message), (t) =>
      assert.throws(() => load(t, declaring(subset, el('r', '&e0;'))), {
        name: 'TypeError',
        message,
      }),
    );
  }
});

describe('a WSDL', () => {
  const wsdl = (body) =>
    `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" ${XS} xmlns:o="urn:o">${body}</definitions>`;
  const embedded = (uri, body) => `<xs:schema targetNamespace="${uri}">${body}</xs:schema>`;
  const types = `<types>${embedded('urn:t', el('r', 'o:T'))}${embedded('urn:o', type('T', seq(el('n', 'xs:int'))))}</types>`;
  const document = '<t:r xmlns:t="urn:t"><n>1</n></t:r>';

  test('gives the schemas in its types, with the prefixes of its root', (t) => {
    const options = load(t, { 'a.wsdl': wsdl(`${types}<message name="m"/>`) });
    assert.deepEqual(fromXml(document, options), { n: 1 });
    assert.deepEqual(fromXml(toXml({ n: 2 }, options), options), { n: 2 });
  });

  test('gives those of the WSDLs that it imports', (t) => {
    const files = {
      'a.wsdl': wsdl('<import location="b.wsdl"/><import location="none.wsdl"/>'),
      'b.wsdl': wsdl(`<import location="a.wsdl"/>${types}`),
    };
    assert.deepEqual(fromXml(document, load(t, files)), { n: 1 });
  });

  test('with no schema is an error', (t) =>
    assert.throws(() => load(t, { 'a.wsdl': wsdl('') }), /a\.wsdl has no schema in its types/));
});

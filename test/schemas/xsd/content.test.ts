// Valid documents of unusual schemas, read and written again without `lossless`.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { fromXml, XmlError } from 'xml-responses';
import { fromXsd } from 'xml-responses/xsd';
import { compact, XSI } from '../../helpers/xml';
import {
  assertValid,
  attr,
  derived,
  el,
  MANY,
  MAYBE,
  OURS,
  root,
  save,
  schema,
  seq,
  type,
  XS,
} from '../../helpers/xsd';

const withForeign = (main, foreign) => ({
  'main.xsd': schema(
    `<xs:import namespace="urn:o" schemaLocation="o.xsd"/>${main}`,
    'xmlns:o="urn:o"',
  ),
  'o.xsd': schema(foreign, 'targetNamespace="urn:o" xmlns:o="urn:o"'),
});
const TEXT = type('Text', derived('simple', 'extension', 'xs:string', ''));
const ANY = '<xs:any processContents="lax"/>';
const PAIRING = schema(
  root(seq(el('sku', 'xs:string', MAYBE) + el('note', 'xs:string', MAYBE), MANY)),
);

/** A name, the files, a document, its data, and what is written of that if not the document. */
const CASES = [
  [
    'an element and an attribute of one name',
    schema(root(seq(el('id', 'xs:int')) + attr('id', 'xs:int'))),
    '<r id="1"><id>2</id></r>',
    { '@id': 1, id: 2 },
  ],
  [
    'one name in two namespaces',
    withForeign(
      root(
        `${seq(`<xs:element ref="o:x"/>${el('x')}`)}<xs:attribute ref="o:x"/><xs:attribute ref="o:y"/>${attr('y')}`,
      ),
      el('x') + attr('x') + attr('y'),
    ),
    '<r xmlns:o="urn:o" o:x="1" o:y="2" y="3"><o:x>4</o:x><x>5</x></r>',
    { '@o:x': '1', 'o:y': '2', y: '3', 'o:x': '4', x: '5' },
  ],
  [
    'an attribute named value beside text',
    schema(root(derived('simple', 'extension', 'xs:string', attr('value')))),
    '<r value="1">x</r>',
    { '@value': '1', value: 'x' },
  ],
  [
    'complex content that extends simple content',
    schema(root(derived('complex', 'extension', 'Text', attr('u'))) + TEXT),
    '<r u="g">x</r>',
    { u: 'g', value: 'x' },
  ],
  [
    'an extension of anyType',
    schema(root(derived('complex', 'extension', 'xs:anyType', attr('u')))),
    '<r u="g"><x>1</x></r>',
    { u: 'g', x: '1' },
  ],
  [
    'an attribute that a group prohibits, to no effect',
    schema(
      root(derived('complex', 'restriction', 'Base', '<xs:attributeGroup ref="G"/>')) +
        type('Base', attr('u')) +
        '<xs:attributeGroup name="G"><xs:attribute name="u" use="prohibited"/></xs:attributeGroup>',
    ),
    '<r u="g"/>',
    { u: 'g' },
  ],
  [
    'optional children that come in pairs',
    PAIRING,
    '<r><sku>1</sku><note>a</note><sku>2</sku><note>b</note></r>',
    { sku: ['1', '2'], note: ['a', 'b'] },
  ],
  [
    'a wildcard that takes turns',
    schema(root(seq(el('k') + ANY, MANY)) + el('v')),
    '<r><k>1</k><v/><k>2</k><v/></r>',
    { k: ['1', '2'], v: ['', ''] },
    '<r><k>1</k><v></v><k>2</k><v></v></r>',
  ],
  [
    'a second wildcard',
    schema(root(seq(ANY + el('k') + ANY)) + el('a') + el('b')),
    '<r><a>1</a><k>2</k><b>3</b></r>',
    { a: ['1'], k: '2', b: ['3'] },
  ],
  [
    "a wildcard that takes a sibling's name",
    schema(root(seq(el('a') + ANY)) + el('a')),
    '<r><a>1</a><a>2</a></r>',
    { a: ['1', '2'] },
  ],
  [
    'a wildcard that skips',
    schema(root(seq('<xs:any processContents="skip"/>')) + el('n', 'xs:int')),
    '<r><n>x</n></r>',
    { n: 'x' },
  ],
  [
    'repeats in an element with no type',
    schema(`<xs:element name="r"/>${el('a', 'xs:int')}`),
    '<r><a>1</a><a>2</a></r>',
    { a: [1, 2] },
  ],
  ['a nil root', schema(el('r', 'xs:int', 'nillable="true"')), `<r ${XSI} xsi:nil="true"/>`, null],
  [
    'an xsi:type that extends a simple type',
    schema(
      root(seq(el('v', 'xs:int'))) + type('T', derived('simple', 'extension', 'xs:int', attr('u'))),
    ),
    `<r><v ${XSI} xsi:type="T" u="g">1</v></r>`,
    { v: { xsiType: 'T', u: 'g', value: 1 } },
  ],
  [
    'an xsi:type with the local name of its base',
    {
      'main.xsd': schema(
        `<xs:import namespace="urn:o" schemaLocation="o.xsd"/>${root(seq(el('v', 'T')))}${type('T', '')}`,
      ),
      'o.xsd': schema(
        `<xs:import/>${type('T', derived('complex', 'extension', 'T', seq(el('a', 'xs:int', MAYBE))))}`,
        'targetNamespace="urn:o" xmlns:o="urn:o"',
      ),
    },
    `<r><v ${XSI} xmlns:o="urn:o" xsi:type="o:T"><a>1</a></v></r>`,
    { v: { xsiType: 'o:T', a: 1 } },
  ],
  [
    "a complex type in XML Schema's own namespace",
    schema(
      el('r', 'xs:named') + type('named', attr('n', 'xs:int')),
      'targetNamespace="http://www.w3.org/2001/XMLSchema"',
    ),
    `<xs:r ${XS} n="1"/>`,
    { n: 1 },
  ],
  ['whitespace in a URI', schema(el('r', 'xs:anyURI')), '<r> a </r>', ' a '],
  ['whitespace in a token', schema(el('r', 'xs:token')), '<r> a  b </r>', 'a b', '<r>a b</r>'],
];

for (const [name, files, xml, data, written = xml] of CASES) {
  test(name, async (t) => {
    const options = fromXsd(save(t, files)[0], { root: 'r' });
    await assertValid(xml, files);
    assert.deepEqual(fromXml(xml, options), data);
    assert.equal(compact(data, options), written);
    await assertValid(written, files);
  });
}

test('at a wildcard, an element of another namespace has the type of its namesake only if it fits', (t) => {
  const files = save(t, schema(root(seq(ANY)) + el('n', 'xs:int'), OURS));
  const read = (child) =>
    fromXml(`<o:r xmlns:o="urn:t">${child}</o:r>`, fromXsd(files, { root: 'r' }));
  assert.deepEqual(read('<n>1</n>'), { n: 1 });
  assert.deepEqual(read('<n>x</n>'), { n: 'x' });
  assert.deepEqual(read('<n u="g"><m>1</m></n>'), { n: { u: 'g', m: '1' } });
  assert.throws(() => read('<o:n>x</o:n>'), /not an integer/);
});

describe('an order that keys cannot hold is an error that names lossless, and no folder', () => {
  for (const [files, xml] of [
    [PAIRING, '<r><sku>1</sku><note>x</note><sku>2</sku></r>'],
    [schema(root(seq(el('a') + el('b', 'xs:string', MAYBE), MANY))), '<r><a/><a/><b/></r>'],
    [schema(root(seq(el('b')), 'mixed="true"')), '<r>x<b/>y</r>'],
  ]) {
    test(xml, (t) =>
      assert.throws(() => fromXml(xml, fromXsd(save(t, files), { root: 'r' })), {
        constructor: XmlError,
        message: /lossless: true.*\(in main\.xsd, line 2\)/,
      }),
    );
  }
});

// Under `lossless`: one table of documents and their data, run in both directions.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { fromXml, toXml, XmlError } from 'xml-responses';
import { fromXsd } from 'xml-responses/xsd';
import { compact, XSI } from '../../helpers/xml';
import {
  assertValid,
  attr,
  choice,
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
import { meaningOf } from './whole';

const any = (more = MANY) => `<xs:any processContents="lax" ${more}/>`;
const ANY_ATTRIBUTE = '<xs:anyAttribute processContents="lax"/>';
const untyped = (name) => `<xs:element name="${name}"/>`;
const element = (name, content = [], attributes = {}) => ({ name, attributes, content });
const O = { 'xmlns:o': 'urn:o' };

const OPEN = schema(root(seq(any())));
const MIXED = schema(root(seq(el('b', 'xs:string', MANY)), 'mixed="true"'));
const A_OR_B = schema(
  root(
    seq(
      el('first', 'xs:int', MAYBE) + choice(el('a') + el('b'), MANY) + el('last', 'xs:int', MAYBE),
    ),
  ),
);
const WHY = type('Why', derived('simple', 'extension', 'xs:int', attr('why')));

/** A name, the schema, a document, and its data. */
const CASES = [
  [
    'an element that no schema declares',
    OPEN,
    '<r xmlns:o="urn:o" xmlns:unused="urn:u"><o:x id="1">text<o:b/> </o:x></r>',
    { xmlElements: [element('o:x', ['text', element('o:b'), ' '], { ...O, id: '1' })] },
  ],
  [
    'the prefixes in the values of such an element',
    OPEN,
    `<r xmlns:o="urn:o" xmlns:p="urn:p"><x><y of="o:someName">p:someName</y></x></r>`,
    {
      xmlElements: [
        element('x', [element('y', ['p:someName'], { of: 'o:someName' })], {
          ...O,
          'xmlns:p': 'urn:p',
        }),
      ],
    },
  ],
  [
    'an element with no namespace, where we write a default one',
    schema(root(seq(any())), OURS),
    '<t:r xmlns:t="urn:t"><x/><y xmlns="urn:y"><z xmlns=""/></y></t:r>',
    {
      xmlElements: [
        element('x'),
        element('y', [element('z', [], { xmlns: '' })], { xmlns: 'urn:y' }),
      ],
    },
  ],
  [
    'a local name that the schema has in another namespace',
    schema(root(seq(any())) + el('n', 'xs:int'), OURS),
    '<t:r xmlns:t="urn:t"><t:n>1</t:n><n>x</n></t:r>',
    { n: [1], xmlElements: [element('n', ['x'])] },
  ],
  [
    'what a wildcard skips',
    schema(root(seq('<xs:any processContents="skip"/>')) + el('n', 'xs:int')),
    '<r><n u="g">x</n></r>',
    { xmlElements: [element('n', ['x'], { u: 'g' })] },
  ],
  [
    'two wildcards',
    schema(root(seq(any('') + el('k') + any(''))) + el('a') + el('b')),
    '<r><b/><k/><a/></r>',
    { b: [''], k: '', a: [''], xmlOrder: ['b', 'k', 'a'] },
  ],
  [
    "a wildcard that takes a sibling's name",
    schema(root(seq(el('a') + any('')))),
    '<r><a>1</a><a u="g"/></r>',
    { a: '1', xmlElements: [element('a', [], { u: 'g' })] },
  ],
  [
    'an element named entry, with an attribute named key',
    schema(root(seq(untyped('entry')))),
    '<r><entry key="a b"/></r>',
    { entry: { xmlAttributes: { key: 'a b' } } },
  ],
  [
    'a fixed value in a spelling of its own',
    schema(
      root(
        seq(
          el('a', 'xs:decimal', 'fixed="1.0"') +
            el('b', 'Why', 'fixed="01"') +
            el('c', 'xs:int', 'fixed="1"'),
        ),
      ) + WHY,
    ),
    '<r><a>1.0</a><b>01</b><c>1</c></r>',
    { a: '1.0', b: { value: '01' }, c: 1 },
  ],
  [
    'the member of a union in xsi:type',
    schema(
      '<xs:element name="r"><xs:simpleType><xs:union memberTypes="xs:int xs:date"/></xs:simpleType></xs:element>',
    ),
    `<r ${XSI} ${XS} xsi:type="xs:int">1</r>`,
    { xsiType: 'int', value: 1 },
  ],
  [
    'attributes that no schema declares',
    schema(root(attr('n', 'xs:int') + ANY_ATTRIBUTE)),
    '<r xmlns:o="urn:o" n="1" o:n="2" id="3" xml:lang="en"/>',
    { n: 1, xmlAttributes: { ...O, 'o:n': '2', id: '3', 'xml:lang': 'en' } },
  ],
  [
    'a prefix that we use for another namespace',
    schema(
      root(seq(el('a')) + ANY_ATTRIBUTE),
      'targetNamespace="urn:t" xmlns:t="urn:t" elementFormDefault="qualified"',
    ),
    '<r xmlns="urn:t" xmlns:t="urn:o" t:id="1"><a/></r>',
    { a: '', xmlAttributes: { 'xmlns:t1': 'urn:o', 't1:id': '1' } },
  ],
  ['an order that we would write too', A_OR_B, '<r><a>1</a><b>2</b></r>', { a: ['1'], b: ['2'] }],
  [
    'the order in a repeating choice',
    A_OR_B,
    '<r><b>1</b><a>2</a><b>3</b></r>',
    { b: ['1', '3'], a: ['2'], xmlOrder: ['b', 'a', 'b'] },
  ],
  [
    'the order in xs:all',
    schema(root(`<xs:all>${el('a')}${el('b')}</xs:all>`)),
    '<r><b/><a/></r>',
    { b: '', a: '', xmlOrder: ['b', 'a'] },
  ],
  [
    'uneven turns',
    schema(root(seq(el('a') + el('b', 'xs:string', MAYBE), MANY))),
    '<r><a/><a/><b/></r>',
    { a: ['', ''], b: [''], xmlOrder: ['a', 'a', 'b'] },
  ],
  [
    'mixed content',
    MIXED,
    '<r>Take <b>both</b> now</r>',
    { value: ['Take ', ' now'], b: ['both'], xmlOrder: ['value', 'b', 'value'] },
  ],
  [
    'whitespace in mixed content, and text in several parts',
    MIXED,
    '<r>x<!-- c --><![CDATA[<]]><b/> </r>',
    { value: ['x<', ' '], b: [''], xmlOrder: ['value', 'b', 'value'] },
  ],
  [
    'an element with no type',
    schema(root(seq(untyped('v') + untyped('w') + untyped('x')))),
    '<r><v u="g">1</v><w> 2 </w><x>a<y/></x></r>',
    {
      v: { xmlAttributes: { u: 'g' }, value: ['1'] },
      w: ' 2 ',
      x: { value: ['a'], xmlElements: [element('y')] },
    },
  ],
  [
    'a simple type in xsi:type',
    schema(root(seq(untyped('v') + el('w', 'xs:decimal')))),
    `<r ${XSI} ${XS}><v xsi:type="xs:int">1</v><w xsi:type="xs:int">2</w></r>`,
    { v: { xsiType: 'int', value: 1 }, w: { xsiType: 'int', value: 2 } },
  ],
  [
    'the prefix of a QName',
    schema(root(seq(el('q', 'xs:QName', MANY)) + attr('of', 'xs:QName'))),
    '<r xmlns:o="urn:o" of="o:aName"><q>o:someName</q><q>bareName</q></r>',
    { of: 'o:aName', xmlAttributes: O, q: [{ value: 'o:someName', xmlAttributes: O }, 'bareName'] },
  ],
  [
    'the default namespace of a QName',
    schema(root(seq(el('q', 'xs:QName')) + attr('of', 'xs:QName')), 'targetNamespace="urn:t"'),
    '<t:r xmlns:t="urn:t" xmlns="urn:d" of="aName"><q xmlns="">bareName</q></t:r>',
    { of: 'aName', xmlAttributes: { xmlns: 'urn:d' }, q: 'bareName' },
  ],
  [
    'nil with attributes',
    schema(root(seq(el('v', 'Why', `nillable="true" ${MANY}`))) + WHY),
    `<r ${XSI}><v xsi:nil="true" why="x"/><v xsi:nil="true"/></r>`,
    { v: [{ why: 'x', xsiNil: true }, null] },
  ],
];

const optionsOf = (t, xsd) => fromXsd(save(t, xsd), { root: 'r', lossless: true });

for (const [name, xsd, xml, data] of CASES) {
  test(name, async (t) => {
    const options = optionsOf(t, xsd);
    await assertValid(xml, xsd);
    const written = compact(data, options);
    assert.deepEqual(meaningOf(written), meaningOf(xml), written);
    await assertValid(written, xsd);
    assert.deepEqual(fromXml(xml, options), data);
    assert.deepEqual(fromXml(toXml(data, options), options), data, 'indented');
  });
}

// libxml2 does not compile this schema, though its counts leave no doubt about any child.
test('a child stands at the wildcard once a group has had all its rounds', (t) => {
  const xsd = schema(root(seq(seq(el('a', 'xs:int'), 'minOccurs="2" maxOccurs="2"') + any(''))));
  assert.deepEqual(fromXml('<r><a>1</a><a>2</a><a>x</a></r>', optionsOf(t, xsd)), {
    a: [1, 2],
    xmlElements: [element('a', ['x'])],
  });
});

describe('a handler may change the data', () => {
  const xmlOrder = ['b', 'a', 'b'];
  for (const [name, data, xml] of [
    ['an entry with no item left is skipped', { b: ['1'], xmlOrder }, '<b>1</b>'],
    [
      'items left over go where the schema has them',
      { last: 9, a: ['2', '4'], b: ['1', '3'], first: 0, xmlOrder },
      '<first>0</first><b>1</b><a>2</a><b>3</b><a>4</a><last>9</last>',
    ],
    ['null is no order', { b: '1', a: '2', xmlOrder: null }, '<a>2</a><b>1</b>'],
  ]) {
    test(name, (t) => assert.equal(compact(data, optionsOf(t, A_OR_B)), `<r>${xml}</r>`));
  }

  test('an element needs only its name', (t) => {
    const xmlElements = [{ name: 'x' }, { name: 'y', attributes: { n: 1 }, content: '<2>' }];
    assert.equal(compact({ xmlElements }, optionsOf(t, OPEN)), '<r><x/><y n="1">&lt;2&gt;</y></r>');
  });
});

describe('the keys are refused', () => {
  const OTHERS = schema(
    root(seq(any(`namespace="##other" ${MANY}`)) + '<xs:anyAttribute namespace="##other"/>'),
    OURS,
  );
  const cyclic = element('x');
  cyclic.content.push(cyclic);
  for (const [name, xsd, data, message] of [
    ['where the schema has no such content', A_OR_B, { xmlElements: [] }, /'xmlElements'/],
    ['on an element that is not nillable', A_OR_B, { xsiNil: true }, /'xsiNil'/],
    ['with a wrong order', A_OR_B, { xmlOrder: 'a' }, /list of keys.*\(at xmlOrder\)/],
    [
      'with a wrong name',
      OPEN,
      { xmlElements: [element('x', [element('a b')])] },
      /\(at xmlElements\[0]\.content\[0]\)/,
    ],
    [
      'with a key that would be lost',
      OPEN,
      { xmlElements: [{ name: 'x', children: [] }] },
      /name, attributes, content/,
    ],
    ['with a prefix that is not declared', OPEN, { xmlElements: [element('o:x')] }, /not declared/],
    ['with a cycle', OPEN, { xmlElements: [cyclic] }, /contains itself/],
    [
      'in a namespace that the wildcard keeps out',
      OTHERS,
      { xmlElements: [element('x', [], { xmlns: 'urn:t' })] },
      /allows no element/,
    ],
    ['the same for an attribute', OTHERS, { xmlAttributes: { id: '1' } }, /allows no attribute/],
    ['as a way to xsi:type', OTHERS, { xmlAttributes: { 'xsi:type': 'T' } }, /allows no attribute/],
    [
      'as a way to move our own elements',
      OTHERS,
      { xmlAttributes: { xmlns: 'urn:o' } },
      /default namespace is in use/,
    ],
  ]) {
    test(name, (t) =>
      assert.throws(() => toXml(data, optionsOf(t, xsd)), { constructor: XmlError, message }),
    );
  }

  test('without the option', (t) => {
    const options = fromXsd(save(t, A_OR_B), { root: 'r' });
    assert.throws(() => toXml({ xmlOrder: [] }, options), /'xmlOrder'/);
  });
});

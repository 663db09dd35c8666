// Each document is held against its schema by libxml2.
import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import express from 'express';
import fastify from 'fastify';
import { fromXml, toXml, toXmlStream, xmlBody, XmlError, xmlResponses } from 'xml-responses';
import { element } from 'xml-responses/builder';
import { xmlBody as bodyPlugin, xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { fromXsd } from 'xml-responses/xsd';
import { listenOn, XML } from '../../helpers/http';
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
  simple,
  type,
} from '../../helpers/xsd';

const AMOUNT = type('Amount', derived('simple', 'extension', 'xs:decimal', attr('cur')));
const SHAPES =
  type('Shape', seq(el('id', 'xs:int')), 'abstract="true"') +
  type(
    'Circle',
    derived(
      'complex',
      'extension',
      'Shape',
      seq(el('radius', 'xs:double')) + attr('v', 'xs:int', 'use="required" fixed="2"'),
    ),
  );
const PAIRS = schema(
  root(
    seq(
      el('head') + seq(el('k') + el('v', 'xs:int', MAYBE), MANY) + el('foot', 'xs:string', MAYBE),
    ),
  ),
);
const OPEN = {
  'main.xsd': schema(
    `<xs:import namespace="urn:x" schemaLocation="x.xsd"/>${root(`${seq(`${el('a')}<xs:any namespace="##other" processContents="lax" ${MANY}/>${el('z')}`)}<xs:anyAttribute namespace="##other" processContents="lax"/>`)}`,
    OURS,
  ),
  'x.xsd': schema(
    el('size', 'xs:int') + el('a') + attr('mark'),
    'targetNamespace="urn:x" xmlns:x="urn:x"',
  ),
};

/** A name, the files, a value, its XML, and what is read back if that is not the value. */
const CASES = [
  [
    'order, null and missing',
    schema(root(seq(el('a') + el('b', 'xs:int', MAYBE) + el('c', 'xs:int', MAYBE) + el('d')))),
    { d: 'y', b: null, a: 'x' },
    '<r><a>x</a><d>y</d></r>',
    { a: 'x', d: 'y' },
  ],
  [
    'built-in types',
    schema(
      root(
        seq(
          el('on', 'xs:date') +
            el('at', 'xs:dateTime') +
            el('n', 'xs:decimal') +
            el('s') +
            el('i', 'xs:nonNegativeInteger') +
            el('b', 'xs:boolean') +
            el('f', 'xs:float') +
            el('bytes', 'xs:base64Binary'),
        ),
      ),
    ),
    {
      on: new Date(0),
      at: new Date(0),
      n: 5e-7,
      s: '007',
      i: 1e21,
      b: false,
      f: 'INF',
      bytes: Buffer.from('hi'),
    },
    '<r><on>1970-01-01</on><at>1970-01-01T00:00:00.000Z</at><n>0.0000005</n><s>007</s><i>1000000000000000000000</i><b>false</b><f>INF</f><bytes>aGk=</bytes></r>',
    {
      on: '1970-01-01',
      at: '1970-01-01T00:00:00.000Z',
      n: 5e-7,
      s: '007',
      i: 1e21,
      b: false,
      f: 'INF',
      bytes: 'aGk=',
    },
  ],
  [
    'a pattern, a list and a union',
    schema(
      root(seq(el('p', 'Price') + el('l', 'Sizes') + el('u', 'Either'))) +
        simple(
          'Price',
          '<xs:restriction base="xs:decimal"><xs:pattern value="\\d+\\.\\d\\d"/></xs:restriction>',
        ) +
        simple('Sizes', '<xs:list itemType="xs:int"/>') +
        simple('Either', '<xs:union memberTypes="xs:int xs:date"/>'),
    ),
    { p: '1.50', l: '1 2', u: '7' },
    '<r><p>1.50</p><l>1 2</l><u>7</u></r>',
  ],
  [
    'lists, one value for a list, and nil',
    schema(
      root(
        seq(
          el('a', 'xs:int', MANY) +
            el('b', 'xs:int', MANY) +
            el('c', 'xs:int', `${MANY} nillable="true"`),
        ),
      ),
    ),
    { a: [1, null, 2], b: 3, c: [null] },
    `<r><a>1</a><a>2</a><b>3</b><c ${XSI} xsi:nil="true"/></r>`,
    { a: [1, 2], b: [3], c: [null] },
  ],
  [
    'simple content, and a scalar for it',
    schema(
      root(seq(el('a', 'Amount') + el('b', 'Small'))) +
        AMOUNT +
        type('Small', derived('simple', 'restriction', 'Amount', '<xs:maxInclusive value="9"/>')),
    ),
    { a: { value: 2, cur: 'EUR' }, b: 5e-7 },
    '<r><a cur="EUR">2</a><b>0.0000005</b></r>',
    { a: { value: 2, cur: 'EUR' }, b: { value: 5e-7 } },
  ],
  [
    'refs, groups and attribute groups',
    schema(
      root(`${seq('<xs:group ref="G" maxOccurs="2"/>')}<xs:attributeGroup ref="A"/>`) +
        `<xs:group name="G">${seq('<xs:element ref="g"/>')}</xs:group><xs:attributeGroup name="A"><xs:attribute ref="n"/>${attr('m')}</xs:attributeGroup>` +
        el('g', 'xs:int') +
        attr('n', 'xs:int'),
      OURS,
    ),
    { g: [1], n: 2, m: '3' },
    '<r xmlns="urn:t" xmlns:ns1="urn:t" ns1:n="2" m="3"><g>1</g></r>',
  ],
  [
    'extension and restriction',
    schema(
      root(seq(el('e', 'More') + el('l', 'Less'))) +
        type('Base', seq(el('a', 'xs:int', MANY)) + attr('x') + attr('y')) +
        type('More', derived('complex', 'extension', 'Base', seq(el('b')))) +
        type(
          'Less',
          derived(
            'complex',
            'restriction',
            'Base',
            seq(el('a', 'xs:int')) + attr('y', 'xs:string', 'use="prohibited"'),
          ),
        ),
    ),
    { e: { b: 'b', a: [1], y: 'y' }, l: { a: 2, x: 'x' } },
    '<r><e y="y"><a>1</a><b>b</b></e><l x="x"><a>2</a></l></r>',
  ],
  [
    'all',
    schema(root(`<xs:all>${el('a') + el('b', 'xs:int')}</xs:all>`)),
    { b: 1, a: '' },
    '<r><a></a><b>1</b></r>',
  ],
  [
    'a choice that repeats',
    schema(root(choice(el('a') + el('b'), MANY))),
    { b: ['1'], a: ['2', '3'] },
    '<r><a>2</a><a>3</a><b>1</b></r>',
  ],
  ...[
    [{ b: '2', x: '1' }, '<x>1</x><b>2</b>'],
    [{ x: '1', c: '2' }, '<c>2</c><x>1</x>'],
  ].map(([value, xml]) => [
    `one element in two branches: ${xml}`,
    schema(root(choice(seq(el('x') + el('b')) + seq(el('c') + el('x'))))),
    value,
    `<r>${xml}</r>`,
  ]),
  [
    'branches in opposite orders',
    schema(root(choice(seq(el('a') + el('b') + el('x')) + seq(el('b') + el('a') + el('y'))))),
    { a: '1', b: '2', y: '3' },
    '<r><b>2</b><a>1</a><y>3</y></r>',
  ],
  [
    'a sequence that repeats',
    PAIRS,
    { foot: 'f', v: [1, 2], k: ['a', 'b'], head: 'h' },
    '<r><head>h</head><k>a</k><v>1</v><k>b</k><v>2</v><foot>f</foot></r>',
  ],
  [
    'one element before and after another',
    schema(root(seq(el('a') + el('b') + el('a')))),
    { a: ['1', '3'], b: '2' },
    '<r><a>1</a><b>2</b><a>3</a></r>',
  ],
  [
    'a substitution group',
    schema(
      root(seq(`<xs:element ref="head" ${MANY}/>`)) +
        el('head', 'xs:decimal', 'abstract="true"') +
        el('whole', 'xs:int', 'substitutionGroup="head"') +
        '<xs:element name="same" substitutionGroup="whole"/>',
    ),
    { same: [1], whole: [2] },
    '<r><whole>2</whole><same>1</same></r>',
  ],
  [
    'recursion',
    schema(el('r', 'Tree') + type('Tree', seq(el('kid', 'Tree', MANY)) + attr('n', 'xs:int'))),
    { n: 1, kid: [{ kid: [{ n: 3 }] }] },
    '<r n="1"><kid><kid n="3"/></kid></r>',
  ],
  [
    'unqualified locals under a qualified root',
    schema(
      root(seq(el('a') + el('b', 'xs:string', 'form="qualified"'))),
      'targetNamespace="urn:t" xmlns="urn:t" xmlns:t="urn:t"',
    ),
    { a: '1', b: '2' },
    '<t:r xmlns:t="urn:t"><a>1</a><t:b>2</t:b></t:r>',
  ],
  [
    'xsi:type, and a required fixed attribute',
    schema(root(seq(el('s', 'Shape', MANY))) + SHAPES, OURS),
    { s: [{ radius: 1.5, id: 1, xsiType: 'Circle' }] },
    `<r xmlns="urn:t"><s ${XSI} xsi:type="Circle" v="2"><id>1</id><radius>1.5</radius></s></r>`,
  ],
  [
    'a wildcard, with declared elements and a builder node',
    OPEN,
    {
      z: 'z',
      size: 1,
      'x:a': ['2'],
      extra: element('f:f', { 'xmlns:f': 'urn:f', 'f:n': 1 }),
      a: 'a',
      mark: 'm',
    },
    '<r xmlns="urn:t" xmlns:x="urn:x" x:mark="m"><a>a</a><x:size>1</x:size><x:a>2</x:a><f:f xmlns:f="urn:f" f:n="1"/><z>z</z></r>',
    { a: 'a', size: [1], 'x:a': ['2'], z: 'z', mark: 'm' },
  ],
  [
    "a wildcard in the parent's namespace, and no type at all",
    schema(
      root(seq(`<xs:element name="free"/><xs:any processContents="skip" ${MANY}/>`)),
      'targetNamespace="urn:t" xmlns:t="urn:t" elementFormDefault="qualified"',
    ),
    { p: { q: ['1', '2'], p: '3' }, free: 'x' },
    '<t:r xmlns:t="urn:t"><t:free>x</t:free><t:p><t:q>1</t:q><t:q>2</t:q><t:p>3</t:p></t:p></t:r>',
  ],
  [
    'text before the elements of a mixed type',
    schema(root(seq(el('b', 'xs:string', MANY)), 'mixed="true"')),
    { b: ['1'], value: 'a' },
    '<r>a<b>1</b></r>',
  ],
  [
    'an include with no namespace, a BOM, a DOCTYPE and imports in a circle',
    {
      'main.xsd': `\ufeff${schema(`<xs:include schemaLocation="part.xsd"/><xs:import namespace="urn:o" schemaLocation="other.xsd"/>${root(seq(`${el('a', 'Part')}<xs:element ref="o:b"/>`))}`, `${OURS} xmlns:o="urn:o"`)}`,
      'part.xsd': `<!DOCTYPE xs:schema [<!ENTITY unused "x">]>${schema(type('Part', seq(el('n', 'Count'))) + simple('Count', '<xs:restriction base="xs:int"/>'), 'elementFormDefault="qualified"')}`,
      'other.xsd': schema(
        `<xs:import namespace="urn:t" schemaLocation="main.xsd"/>${el('b', 't:Count')}`,
        'targetNamespace="urn:o" xmlns:t="urn:t"',
      ),
    },
    { a: { n: 1 }, b: 2 },
    '<r xmlns="urn:t" xmlns:o="urn:o"><a><n>1</n></a><o:b>2</o:b></r>',
  ],
];

for (const [name, files, value, xml, readBack = value] of CASES) {
  test(name, async (t) => {
    const options = fromXsd(save(t, files)[0], { root: 'r' });
    assert.equal(compact(value, options), xml);
    const indented = toXml(value, options);
    await assertValid(indented, files);
    assert.deepEqual(fromXml(indented, options), readBack);
  });
}

test('a root by its type, keys, a URL as the path, and an empty element with a default', (t) => {
  const [file] = save(
    t,
    schema(type('Result', seq(el('IsCut', 'xs:boolean', 'default="false"')) + attr('IsCut')), OURS),
  );
  const keys = (name, { kind }) => `${name.toLowerCase()}_${kind}`;
  const options = fromXsd(pathToFileURL(file), { root: 'List', type: 'Result', keys });
  const value = fromXml('<List xmlns="urn:t" IsCut="x"><IsCut/></List>', options);
  assert.deepEqual(value, { iscut_attribute: 'x', iscut_element: false });
  assert.equal(
    compact(value, options),
    '<List xmlns="urn:t" IsCut="x"><IsCut>false</IsCut></List>',
  );
});

test('an import by URL is met by a given file, and xml:lang needs none', (t) => {
  const imports =
    '<xs:import namespace="urn:x" schemaLocation="http://127.0.0.1:9/x.xsd"/><xs:import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="http://127.0.0.1:9/xml.xsd"/>';
  const files = save(t, {
    'main.xsd': schema(
      imports + root(`${seq('<xs:element ref="x:size"/>')}<xs:attribute ref="xml:lang"/>`),
      'xmlns:x="urn:x"',
    ),
    'saved/other name.xsd': OPEN['x.xsd'],
  });
  assert.equal(
    compact({ size: 1, lang: 'en' }, fromXsd(files, { root: 'r' })),
    '<r xmlns:x="urn:x" xml:lang="en"><x:size>1</x:size></r>',
  );
  assert.throws(() => fromXsd(files[0], { root: 'r' }), {
    name: 'TypeError',
    message: /main.xsd, line 2 imports http.*x.xsd.*Save the schema of urn:x, and add its path/,
  });
});

test('omitEmpty holds for one value in place of a list, and where children take turns', (t) => {
  const pairs = `<xs:sequence maxOccurs="unbounded">${el('k') + el('v')}</xs:sequence>`;
  const content = seq(el('note', 'xs:string', MANY) + el('memo', 'xs:string', MAYBE) + pairs);
  const options = { ...fromXsd(save(t, schema(root(content)))[0], { root: 'r' }), omitEmpty: true };
  const write = (value) => toXml(value, { ...options, format: 'none', declaration: false });
  assert.equal(write({ note: '', memo: '', k: ['a'], v: [''] }), '<r><k>a</k><v></v></r>');
});

test("a root's repeated element can be streamed", async (t) => {
  const options = fromXsd(save(t, schema(root(seq(el('a', 'Amount', MANY))) + AMOUNT))[0], {
    root: 'r',
  });
  const stream = toXmlStream([1, { cur: 'EUR', value: 2 }], {
    ...options,
    items: options.fields.a,
    format: 'none',
    declaration: false,
  });
  assert.equal(
    Buffer.concat(await stream.toArray()).toString(),
    '<r><a>1</a><a cur="EUR">2</a></r>',
  );
});

describe('a TypeError says what to give', () => {
  const plain = schema(root(seq(el('Link') + el('link'))));
  for (const [files, options, message] of [
    [
      plain,
      { root: 'other' },
      /root must be a global element of the schema \(r\), not 'other'.*option type/,
    ],
    [plain, {}, /root must be a global element/],
    [plain, { root: 'r', type: 'Missing' }, /type must be a global type/],
    [
      plain,
      { root: 'r', keys: (name) => name.toLowerCase() },
      /'link' would be both the element Link and the element link.*main.xsd, line 2/,
    ],
    ['<html/>', { root: 'r' }, /main.xsd is not an XML Schema.*root is html/],
    ['{}', { root: 'r' }, /main.xsd is not an XML Schema/],
    [
      schema('<xs:include schemaLocation="gone.xsd"/>'),
      { root: 'r' },
      /line 2 includes gone.xsd, which is no local file/,
    ],
    [
      schema('\n<xs:override schemaLocation="a.xsd"/>'),
      { root: 'r' },
      /xs:override is not supported \(in .*main.xsd, line 3\)/,
    ],
    [
      schema(el('r', 'Missing')),
      { root: 'r' },
      /The type Missing with no namespace is in none of the files/,
    ],
  ]) {
    test(String(message), (t) =>
      assert.throws(() => fromXsd(save(t, files), options), { name: 'TypeError', message }),
    );
  }

  test('for what is no local file', () => {
    assert.throws(() => fromXsd('missing.xsd', { root: 'r' }), {
      name: 'TypeError',
      message: /no file at .*missing.xsd/,
    });
    assert.throws(() => fromXsd('http://127.0.0.1:9/a.xsd', { root: 'r' }), {
      name: 'TypeError',
      message: /local files only/,
    });
  });
});

describe('what does not fit is an XmlError where it is met, and never a wrong document', () => {
  const nested = schema(
    root(seq(el('line', 'Line', MANY) + el('s', 'Shape', MAYBE) + el('later', 'Later', MAYBE))) +
      type('Line', seq(el('qty') + el('sku'))) +
      SHAPES +
      type('Later', `\n<xs:openContent/>`),
  );
  const mixed = schema(root(seq(el('b', 'xs:string', MANY)), 'mixed="true"'));
  for (const [files, given, path, message] of [
    [
      nested,
      { line: [{ qyt: 1 }] },
      'line[0].qyt',
      /'qyt' is not allowed here; these are: qty, sku/,
    ],
    [
      nested,
      '<r><line><qyt/></line></r>',
      'line[0].qyt',
      /'qyt' is not allowed here; these are: qty, sku/,
    ],
    [nested, { line: { qty: [1, 2] } }, 'line.qty', /room for one value/],
    [nested, { line: { qty: { a: 1 } } }, 'line.qty.a', /not allowed here; none is/],
    [nested, { s: { xsiType: 'Line' } }, 's', /'Line' is not a type that can stand here/],
    [nested, `<r><s ${XSI} xsi:type="Line"/></r>`, 's', /'Line' is not a type that can stand here/],
    [nested, { later: {} }, 'later', /xs:openContent is not supported \(in .*main.xsd, line 3\)/],
    [nested, '<r><later/></r>', 'later', /xs:openContent is not supported/],
    [nested, '<r xmlns="urn:other"/>', '', /in urn:other, and must be 'r' in no namespace/],
    [OPEN, { zz: 1 }, 'zz', /'zz' is not allowed here/],
    [PAIRS, { k: ['a'], v: [1, 2] }, '', /k, v take turns in an xs:sequence.*main.xsd, line 2/],
    [PAIRS, '<r><head/><k/><k/><v>1</v></r>', '', /k, v take turns/],
    [mixed, '<r>a<b/>c</r>', '', /Mixed content.*main.xsd, line 2/],
  ]) {
    test(JSON.stringify(given), (t) => {
      const options = fromXsd(save(t, files)[0], { root: 'r' });
      assert.throws(() => (typeof given === 'string' ? fromXml : toXml)(given, options), {
        constructor: XmlError,
        path,
        message,
      });
    });
  }
});

test('one object serves both directions, in both frameworks', async (t) => {
  const files = schema(
    root(seq(el('a', 'Amount') + el('s', 'Shape', MANY))) + AMOUNT + SHAPES,
    OURS,
  );
  const options = fromXsd(save(t, files), { root: 'r' });
  const value = { s: [{ xsiType: 'Circle', radius: 2, id: 1 }], a: { cur: 'EUR', value: 2 } };
  const withExpress = express().use(xmlBody(options), xmlResponses(options), (req, res) =>
    res.json(req.body),
  );
  const withFastify = await fastify().register(bodyPlugin).register(xmlPlugin);
  await withFastify
    .post('/', { config: { xml: options, xmlBody: options } }, ({ body }) => body)
    .ready();
  for (const server of [createServer(withExpress), withFastify.server]) {
    const { post } = await listenOn(t, server);
    const { text } = await post(toXml(value, options), XML);
    await assertValid(text, files);
    assert.deepEqual(JSON.parse((await post(text)).text), value);
  }
});

import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import 'reflect-metadata';
import { defineXml, fromOpenApi, fromXml, toXml, XmlError } from 'xml-responses';
import { z } from 'zod';
import { XSI } from '../helpers/xml';

const object = (properties, more = {}) => ({ type: 'object', properties, ...more });
const list = (items, more = {}) => ({ type: 'array', items, ...more });
const INTEGER = { type: 'integer' };
const read = (content, options?) => fromXml(`<r ${XSI}>${content}</r>`, options);
const typed = (a) => ({ fields: { a } });
const described = (a, more?) => ({ schema: object({ a }, more) });

describe('with no type, nothing is guessed', () => {
  for (const [content, value] of [
    [
      '<zip>01234</zip><name>true</name><id>9007199254740993</id>',
      { zip: '01234', name: 'true', id: '9007199254740993' },
    ],
    ['<a> x </a><b/><c xsi:nil="true"/><d xsi:nil="false"/>', { a: ' x ', b: '', c: null, d: '' }],
    ['<a>1</a><b/><a>2</a><a>3</a>', { a: ['1', '2', '3'], b: '' }],
    ['<a><a>1</a></a><b><b><b>1</b></b><b/></b>', { a: ['1'], b: [['1'], ''] }],
    ['<a><a>1</a><b>2</b></a>', { a: { a: '1', b: '2' } }],
    ['<item>1</item>', ['1']],
    [
      '<entry key="unit cost">1</entry><entry key=""><item>2</item></entry><entry>3</entry>',
      { 'unit cost': '1', '': ['2'], entry: '3' },
    ],
    [
      '<a xmlns="urn:a" xmlns:p="urn:p" p:unit="kg" xsi:type="x">5</a>',
      { a: { unit: 'kg', value: '5' } },
    ],
    ['\n <!-- c --><?p?>\n <a>x<!-- c -->y<![CDATA[<]]>&#233;&amp;</a>\n', { a: 'xy<é&' }],
    ['<constructor>1</constructor><toString/>', { constructor: '1', toString: '' }],
  ]) {
    test(content, () => assert.deepEqual(read(content), value));
  }
});

describe('with a type', () => {
  for (const [type, texts, values] of [
    ['string', [' 01 ', '', 'true'], [' 01 ', '', 'true']],
    [
      'integer',
      ['+7', '007', ' -3\n', '1e3', '5.0', '', '9007199254740993', '9007199254740991'],
      [7, 7, -3, 1000, 5, null, '9007199254740993', 9007199254740991],
    ],
    [
      'number',
      ['.5', '1.', '1E-7', '0.1', '1e400', '0.30000000000000004'],
      [0.5, 1, 1e-7, 0.1, '1e400', 0.30000000000000004],
    ],
    [
      'decimal',
      ['19.90', '+0.12345678901234567890', '1000000000000000000000'],
      [19.9, '0.12345678901234567890', 1e21],
    ],
    ['boolean', ['false', '0', '1', ' True ', ''], [false, false, true, true, null]],
    ['date', [' 2026-03-02 ', ''], ['2026-03-02', null]],
    ['object', ['', ' '], [{}, {}]],
  ]) {
    test(type, () =>
      assert.deepEqual(
        texts.map((text) => read(`<a>${text}</a>`, typed({ type })).a),
        values,
      ),
    );
  }

  for (const [count, items] of [
    [0, []],
    [1, [1]],
    [2, [1, 2]],
  ]) {
    test(`a list of ${count}`, () => {
      const elements = (name, between = '') =>
        items.map((it) => `<${name}>${it}</${name}>`).join(between);
      assert.deepEqual(read(`<a>${elements('any')}</a>`, described(list(INTEGER))), { a: items });
      assert.deepEqual(read(`<a>${elements('a')}</a>`, typed({ list: true, type: 'integer' })), {
        a: items,
      });
      const unwrapped = {
        ...described(list(INTEGER), { required: ['a'] }),
        ...typed({ wrapped: false, item: 'i' }),
      };
      assert.deepEqual(read(elements('i', '<b/>'), unwrapped).a, items);
    });
  }
});

class Line {}
defineXml(Line, { fields: { sku: { as: 'attribute' }, count: { type: 'integer' } } });
class Order {}
defineXml(Order, {
  root: 'r',
  fields: {
    id: { as: 'attribute' },
    lines: { item: 'line', type: () => Line },
    hash: { ignore: true },
  },
});
for (const [key, type] of Object.entries({
  id: Number,
  paid: Boolean,
  at: Date,
  tags: Array,
  first: Line,
  other: Object,
})) {
  Reflect.defineMetadata('design:type', type, Order.prototype, key);
}

const snake = (key) => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
const Tree = z.object({
  n: z.int(),
  get kids() {
    return z.array(Tree);
  },
});
const shaped = object(
  {
    id: { ...INTEGER, xml: { attribute: true } },
    tags: list(INTEGER, { items: { ...INTEGER, xml: { name: 't' } } }),
    note: { type: ['string', 'null'], xml: { attribute: true } },
  },
  { required: ['tags', 'note'] },
);

for (const [name, xml, options, value] of [
  [
    'attributes, text and names',
    '<r id="1"><p:cost xmlns:p="urn:x" cur="EUR">2</p:cost></r>',
    {
      fields: {
        id: { as: 'attribute', type: 'integer' },
        price: {
          name: 'cost',
          fields: {
            currency: { name: 'cur', as: 'attribute' },
            n: { as: 'text', type: 'decimal' },
          },
        },
      },
    },
    { id: 1, price: { currency: 'EUR', n: 2 } },
  ],
  [
    'a constant is no data',
    '<r version="2"><a>1</a></r>',
    { attributes: { version: 2 } },
    { a: '1' },
  ],
  [
    'fields on an untyped list',
    '<r><a><a n="1"/></a></r>',
    typed({ fields: { n: { as: 'attribute', type: 'integer' } } }),
    { a: [{ n: 1 }] },
  ],
  [
    'one name in two namespaces',
    '<r xmlns:x="urn:b"><x:link>1</x:link><link xmlns="urn:a">2</link></r>',
    { xmlns: { a: 'urn:a', b: 'urn:b' }, fields: { one: 'a:link', other: 'b:link' } },
    { other: '1', one: '2' },
  ],
  [
    'fieldName, for the keys that are known',
    '<r><unit_cost>1</unit_cost><net_sum>2</net_sum></r>',
    { fieldName: snake, schema: object({ unitCost: INTEGER }) },
    { unitCost: 1, net_sum: '2' },
  ],
  [
    'itemName',
    '<r><tags><tag>1</tag></tags></r>',
    { itemName: (key) => key.slice(0, -1) },
    { tags: ['1'] },
  ],
  [
    'a key under another name keeps its type',
    '<r a="1"/>',
    typed({ name: 'b', type: 'integer' }),
    { a: 1 },
  ],
  [
    'unmapped: omit',
    '<r x="1"><a y="2">1</a><b><c/></b></r>',
    { unmapped: 'omit', ...typed({ type: 'integer' }) },
    { a: 1 },
  ],
  ['afterRead', '<r><a>1</a></r>', { afterRead: ({ a }) => [a] }, ['1']],
  [
    'a class',
    '<r id="1"><lines><line sku="007"><count>2</count></line></lines><paid>0</paid><tags/><first sku="a"/><other>1</other><hash>x</hash></r>',
    { schema: Order },
    {
      id: 1,
      lines: [{ sku: '007', count: 2 }],
      paid: false,
      tags: [],
      first: { sku: 'a' },
      other: '1',
    },
  ],
  ['a list of a class', '<all><r id="1"/></all>', { schema: [Order] }, [{ id: 1 }]],
  [
    "fields over a class keep the class's types",
    '<r><no>1</no></r>',
    { schema: Order, fields: { id: 'no' } },
    { id: 1 },
  ],
  [
    'zod, with recursion',
    '<r><n>1</n><kids><kids><n>2</n><kids/></kids></kids></r>',
    { schema: Tree },
    { n: 1, kids: [{ n: 2, kids: [] }] },
  ],
  [
    'zod, with what JSON Schema cannot say',
    '<r><at>2026</at><n>1</n></r>',
    { schema: z.object({ at: z.coerce.date(), n: z.number().nullable().transform(String) }) },
    { at: '2026', n: 1 },
  ],
  [
    'unions',
    '<r><a>1</a><b>true</b><c><n>1</n><m>2</m></c></r>',
    {
      schema: object({
        a: { type: ['integer', 'string'] },
        b: { type: ['number', 'boolean'] },
        c: { oneOf: [object({ n: INTEGER }), object({ m: INTEGER })] },
      }),
    },
    { a: '1', b: true, c: { n: 1, m: 2 } },
  ],
  [
    'enum, const and additionalProperties',
    '<r><a>1</a><b>true</b><x>3</x></r>',
    {
      schema: object(
        { a: { enum: [1, 2] }, b: { const: true } },
        { additionalProperties: INTEGER },
      ),
    },
    { a: 1, b: true, x: 3 },
  ],
  [
    'a schema with xml keywords',
    '<r id="1"/>',
    { schema: shaped },
    { id: 1, tags: [], note: null },
  ],
  [
    'the result of fromOpenApi',
    '<r id="1" note=""><t>2</t></r>',
    fromOpenApi(shaped),
    { id: 1, note: '', tags: [2] },
  ],
  [
    'the same as a schema',
    '<r id="1" note=""><t>2</t></r>',
    { schema: fromOpenApi(shaped) },
    { id: 1, note: '', tags: [2] },
  ],
  [
    'text for a branch that takes anything keeps its spaces',
    '<r><a> x </a></r>',
    described({ anyOf: [INTEGER, {}] }),
    { a: ' x ' },
  ],
  ['a scalar as the root', '<n> 5 </n>', fromOpenApi(INTEGER), 5],
  [
    'a DOCTYPE that names a DTD',
    '<!DOCTYPE cXML SYSTEM "http://127.0.0.1:9/[cXML].dtd"><cXML>a</cXML>',
    {},
    'a',
  ],
  ['whitespace before the declaration', '\ufeff\n <?xml version="1.0"?><r>a</r>', {}, 'a'],
  [
    'the deepest document',
    `${'<a>'.repeat(65)}${'</a>'.repeat(65)}`,
    { afterRead: () => 'read' },
    'read',
  ],
]) {
  test(name, () => assert.deepEqual(fromXml(xml, options), value));
}

describe('what cannot be read is an XmlError with its place', () => {
  const lines = { schema: object({ lines: list(object({ qty: INTEGER })) }) };
  for (const [xml, options, code, path, line, message] of [
    [
      '<r>\n<lines><l/>\n<l><qty>1,5</qty></l></lines></r>',
      lines,
      'XML_INVALID_VALUE',
      'lines[1].qty',
      3,
      /^'1,5' is not an integer \(at lines\[1\].qty, line 3, column 8\)$/,
    ],
    ...['abc', '0x10', 'Infinity', '1 000', '.', '1e', '-', '-.', '1.2.3', '1-'].map((text) => [
      `<r a="${text}"/>`,
      typed({ as: 'attribute', type: 'number' }),
      'XML_INVALID_VALUE',
      'a',
      1,
      /is not a number/,
    ]),
    ['<r><a>1.5</a></r>', described(INTEGER), 'XML_INVALID_VALUE', 'a', 1, /not an integer/],
    ['<r><a>yes</a></r>', typed({ type: 'boolean' }), 'XML_INVALID_VALUE', 'a', 1, /true or false/],
    ['<r><a>1</a>\n<a>2</a></r>', described(INTEGER), 'XML_INVALID_VALUE', 'a', 2, /comes twice/],
    [
      '<r><a>x</a></r>',
      described(object({})),
      'XML_INVALID_VALUE',
      'a',
      1,
      /where an object belongs/,
    ],
    [
      '<r><a>x<a/></a></r>',
      described(list({})),
      'XML_INVALID_VALUE',
      'a',
      1,
      /where a list belongs/,
    ],
    ['<r><a><b/></a></r>', described(INTEGER), 'XML_INVALID_VALUE', 'a.b', 1, /where text belongs/],
    [
      '<r><a unit="kg">1</a></r>',
      described(INTEGER),
      'XML_INVALID_VALUE',
      'a',
      1,
      /'unit' has no place/,
    ],
    [`<r ${XSI} xsi:nil="1">x</r>`, {}, 'XML_INVALID_VALUE', '', 1, /cannot have content/],
    [
      '<r><b/></r>',
      { unmapped: 'throw', ...typed({}) },
      'XML_INVALID_NAME',
      'b',
      1,
      /these are: a/,
    ],
    [
      '<r><x/></r>',
      { fields: { a: 'x', b: 'x' } },
      'XML_INVALID_NAME',
      '',
      1,
      /'a' and 'b' one name/,
    ],
    ['<other/>', { root: 'r' }, 'XML_INVALID_NAME', '', 1, /'other', and must be 'r'/],
    [
      '<r xmlns="urn:b"/>',
      { root: 'p:r', xmlns: { p: 'urn:a' } },
      'XML_INVALID_NAME',
      '',
      1,
      /in urn:b, and must be 'r' in urn:a/,
    ],
    ['<r><__proto__><a/></__proto__></r>', {}, 'XML_INVALID_NAME', '__proto__', 1, /refused/],
    ['<r __proto__="1"/>', {}, 'XML_INVALID_NAME', '__proto__', 1, /refused/],
    ['<r><entry key="__proto__"/></r>', {}, 'XML_INVALID_NAME', '__proto__', 1, /refused/],
    [
      '<r><constructor><prototype/></constructor></r>',
      {},
      'XML_INVALID_NAME',
      'constructor.prototype',
      1,
      /refused/,
    ],
    ['\n\n<r><a>1</a>', {}, 'XML_SYNTAX', '', 3, /unclosed tag/],
    ['', {}, 'XML_SYNTAX', '', 1, /root element/],
    ['<r/><r/>', {}, 'XML_SYNTAX', '', 1, /one root/],
    [
      '<!DOCTYPE r [<!ENTITY a "b">]><r>&a;</r>',
      {},
      'XML_SYNTAX',
      '',
      1,
      /declarations of its own/,
    ],
    ['<r>\n<a>Salt & Pepper</a>\n<b>;</b></r>', {}, 'XML_SYNTAX', 'a', 2, /as &amp;.*column 9/],
    ['<r>\n<a href="/?a=1&b=2"/>\n</r>', {}, 'XML_SYNTAX', '', 2, /as &amp;/],
    ['<r>&nbsp;</r>', {}, 'XML_SYNTAX', '', 1, /undefined entity/],
    ['<?xml version="1.1"?><r>&#1;</r>', {}, 'XML_SYNTAX', '', 1, /character/],
    ['<r>\n\ud800</r>', {}, 'XML_SYNTAX', '', 2, /surrogate/],
    ...['p:a:b', 'p:1', 'p:', ':a'].map((name) => [
      `<${name} xmlns:p="u"/>`,
      {},
      'XML_SYNTAX',
      '',
      1,
      /not a valid name/,
    ]),
    ['<p:r/>', {}, 'XML_SYNTAX', '', 1, /not declared/],
    ['<r xmlns:p=" "/>', {}, 'XML_SYNTAX', '', 1, /needs a namespace URI/],
    ['<r xmlns:p="urn:a" xmlns:q="urn:a" p:a="1" q:a="2"/>', {}, 'XML_SYNTAX', '', 1, /twice/],
    [
      '<a>'.repeat(100_000),
      {},
      'XML_TOO_DEEP',
      Array(64).fill('a').join('.'),
      1,
      /maxDepth \(64\)/,
    ],
    [Buffer.from('<r>\né</r>', 'latin1'), {}, 'XML_ENCODING', '', 2, /not valid utf-8/],
    [
      Buffer.from('<?xml version="1.0" encoding="US-ASCII"?><r>é</r>'),
      {},
      'XML_ENCODING',
      '',
      1,
      /not valid us-ascii/,
    ],
    [
      Buffer.from('<?xml version="1.0" encoding="windows-1252"?><r>\x81</r>', 'latin1'),
      {},
      'XML_ENCODING',
      '',
      1,
      /not valid windows-1252/,
    ],
    [
      Buffer.from('\ufeff<r/>\n', 'utf16le').subarray(0, -1),
      {},
      'XML_ENCODING',
      '',
      1,
      /not valid utf-16le/,
    ],
    [
      Buffer.from('<?xml version="1.0" encoding="EBCDIC"?><r/>'),
      {},
      'XML_ENCODING',
      '',
      1,
      /not supported/,
    ],
  ]) {
    test(JSON.stringify(String(xml).slice(0, 70)), () => {
      assert.throws(() => fromXml(xml, options), {
        constructor: XmlError,
        code,
        path,
        line,
        message,
      });
    });
  }
});

test('a wrong argument is a TypeError', () => {
  assert.throws(() => fromXml({}), { name: 'TypeError', message: /a string or bytes/ });
  assert.throws(() => fromXml('<a/>', { schema: new Map() }), {
    name: 'TypeError',
    message: /options.schema must be a JSON Schema/,
  });
});

test('each direction ignores the options of the other', () => {
  const options = {
    root: 'r',
    format: 'none',
    declaration: false,
    schema: list(INTEGER),
    beforeWrite: ({ a }) => a,
    afterRead: (a) => ({ a }),
  };
  assert.equal(toXml({ a: [1] }, options), '<r><item>1</item></r>');
  assert.deepEqual(fromXml('<r><item>1</item></r>', options), { a: [1] });
});

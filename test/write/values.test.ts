import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { runInNewContext } from 'node:vm';
import Decimal from 'decimal.js';
import { toPartialXml, toXml, toXmlBuffer, XmlError } from 'xml-responses';
import { compact, DECLARATION, parse, textOf, unindented } from '../helpers/xml';

const shared = { n: 1 };

const FIELDS = [
  ['zero, false and a BigInt', { a: 0, b: false, c: 12n }, '<a>0</a><b>false</b><c>12</c>'],
  ['a BigInt past 2^53', { id: 9007199254740993n }, '<id>9007199254740993</id>'],
  [
    'numbers as JSON has them',
    { a: -0, b: 1e21, c: 0.07, d: -1.5 },
    '<a>0</a><b>1e+21</b><c>0.07</c><d>-1.5</d>',
  ],
  ['an empty string', { a: '' }, '<a></a>'],
  ['what JSON makes null', { a: null, b: NaN, c: Infinity, d: new Date(NaN) }, '<a/><b/><c/><d/>'],
  ['what JSON leaves out', { a: undefined, b() {}, c: Symbol(), [Symbol()]: 1, d: 1 }, '<d>1</d>'],
  ['the same in a list', { a: [undefined, () => 1, Symbol(), 1] }, '<a><a/><a/><a/><a>1</a></a>'],
  ['holes in a list', { a: new Array(2) }, '<a><a/><a/></a>'],
  ['empty containers', { a: {}, b: [] }, '<a/><b/>'],
  ['a list', { a: [1, 2] }, '<a><a>1</a><a>2</a></a>'],
  ['a list of lists', { a: [[1], [2]] }, '<a><a><a>1</a></a><a><a>2</a></a></a>'],
  ['a Date', { at: new Date(0) }, '<at>1970-01-01T00:00:00.000Z</at>'],
  [
    'bytes',
    { a: Buffer.from('hi'), b: Uint8Array.of(0, 104, 105).subarray(1) },
    '<a>aGk=</a><b>aGk=</b>',
  ],
  [
    'a decimal',
    { a: new Decimal('0.12345678901234567890123') },
    '<a>0.12345678901234567890123</a>',
  ],
  [
    'boxed primitives',
    { a: Object('x'), b: Object(1), c: Object(false) },
    '<a>x</a><b>1</b><c>false</c>',
  ],
  [
    'a boxed string that masks itself',
    { a: Object.assign(Object('pin'), { toString: () => '***' }), b: Object(1n) },
    '<a>***</a><b>1</b>',
  ],
  [
    'a Map, in its order',
    {
      m: new Map([
        ['b', 1],
        [2, 3],
      ]),
    },
    '<m><b>1</b><entry key="2">3</entry></m>',
  ],
  ['a Set', { s: new Set([1, 2]) }, '<s><s>1</s><s>2</s></s>'],
  [
    'values of another realm',
    runInNewContext('({ a: [1], m: new Map([["k", new Date(0)]]) })'),
    '<a><a>1</a></a><m><k>1970-01-01T00:00:00.000Z</k></m>',
  ],
  ['no prototype', Object.assign(Object.create(null), { a: 1 }), '<a>1</a>'],
  ['no inherited field', Object.assign(Object.create({ hash: 'x' }), { a: 1 }), '<a>1</a>'],
  ['no hidden field', Object.defineProperty({ a: 1 }, 'hash', { value: 'x' }), '<a>1</a>'],
  [
    "Object's own names",
    JSON.parse('{"__proto__":1,"constructor":2,"toJSON":3}'),
    '<__proto__>1</__proto__><constructor>2</constructor><toJSON>3</toJSON>',
  ],
  ['an object twice', { a: shared, b: shared }, '<a><n>1</n></a><b><n>1</n></b>'],
  [
    'toJSON at depth',
    {
      list: [
        {
          _state: {},
          id: 1,
          hash: 'x',
          toJSON() {
            return { id: this.id };
          },
        },
      ],
    },
    '<list><list><id>1</id></list></list>',
  ],
  [
    'the key given to toJSON',
    { a: { toJSON: (key) => key }, b: [{ toJSON: (key) => typeof key + key }] },
    '<a>a</a><b><b>string0</b></b>',
  ],
  ['toJSON that hides all', { a: { toJSON() {} }, b: 1 }, '<b>1</b>'],
  [
    'toJSON once, as in JSON',
    { a: { toJSON: () => ({ n: 1, toJSON: () => 2 }) } },
    '<a><n>1</n></a>',
  ],
  [
    'toJSON on bytes',
    { a: Object.assign(Buffer.from('x'), { toJSON: () => 'hidden' }) },
    '<a>hidden</a>',
  ],
  [
    'toJSON that calls toXml',
    { a: 'x', b: { toJSON: () => toPartialXml({ i: 1 }) } },
    '<a>x</a><b>&lt;i&gt;1&lt;/i&gt;</b>',
  ],
  ['all five escapes', { a: `&<>"'` }, '<a>&amp;&lt;&gt;&quot;&apos;</a>'],
  ['a control and an emoji', { a: 'x\u0000y', b: '🚀' }, '<a>x\ufffdy</a><b>🚀</b>'],
  [
    'a list under an entry',
    { 'a b': [1, [2]] },
    '<entry key="a b"><item>1</item><item><item>2</item></item></entry>',
  ],
  [
    'keys that other libraries act on',
    { $: 1, _x: 2, '#text': 3, xmlns: 4 },
    '<entry key="$">1</entry><_x>2</_x><entry key="#text">3</entry><xmlns>4</xmlns>',
  ],
];

describe('a field', () => {
  for (const [name, value, content] of FIELDS) {
    test(name, () => {
      assert.equal(compact(value), `<r>${content}</r>`);
      assert.deepEqual(unindented(parse(toXml(value, 'r'))), parse(`<r>${content}</r>`));
    });
  }
});

describe('a whole body', () => {
  for (const [value, xml] of [
    [{ a: 1 }, '<stock><a>1</a></stock>'],
    [{ a: 1, b: 2 }, '<stock><a>1</a><b>2</b></stock>'],
    [[], '<stock/>'],
    [[{ a: 1 }], '<stock><item><a>1</a></item></stock>'],
    [404, '<stock>404</stock>'],
    [null, '<stock/>'],
    [undefined, '<stock/>'],
  ]) {
    test(xml, () => assert.equal(compact(value, { root: 'stock' }), xml));
  }
});

test('a document is indented, with no trailing newline', () => {
  const xml = `${DECLARATION}\n<person>\n  <name>Foo Bar</name>\n</person>`;
  assert.equal(toXml({ name: 'Foo Bar' }, 'person'), xml);
  assert.equal(toXml({ name: 'Foo Bar' }, { root: 'person' }), xml);
  assert.deepEqual(toXmlBuffer({ name: 'Foo Bar' }, 'person'), Buffer.from(xml));
  assert.equal(toXml(1), `${DECLARATION}\n<response>1</response>`);
});

test('toPartialXml gives the content alone', () => {
  assert.equal(toPartialXml({ a: 1, b: { c: 2 } }), '<a>1</a>\n<b>\n  <c>2</c>\n</b>');
  assert.equal(toPartialXml([1, 2], { item: 'n' }), '<n>1</n>\n<n>2</n>');
  assert.equal(toPartialXml('a&b'), 'a&amp;b');
  assert.equal(toPartialXml(null), '');
  const fields = { id: { as: 'attribute' }, a: 'x:a' };
  assert.equal(toPartialXml({ id: 1, a: 2 }, { fields }), '<x:a>2</x:a>');
});

test('text that looks like markup is read back the same', () => {
  const value = { a: 'nuts & bolts; AT&T;', b: '&lt;', c: 'x\r\ny', d: `${'é'.repeat(4095)}🚀<` };
  assert.deepEqual(parse(compact(value)).children.map(textOf), Object.values(value));
});

test('every key that is no name can be recovered', () => {
  const value = {
    2031: 1,
    'unit cost': 2,
    'a><b': 3,
    '': 4,
    'x:y': 5,
    '@type': 6,
    '#raw': '<b/>',
    'xml:lang': 7,
    '\t\n': 8,
  };
  const read = parse(compact(value)).children.map((it) => [it.name, it.attributes.key, textOf(it)]);
  assert.deepEqual(
    read,
    Object.entries(value).map(([key, text]) => ['entry', key, String(text)]),
  );
});

test('more keys than any cache holds keep their own names', () => {
  const keys = [...Array.from({ length: 5000 }, (_, index) => `k${index}`), 'k'.repeat(500)];
  const value = Object.fromEntries(keys.map((key) => [key, { [key]: 1 }]));
  const content = keys.map((key) => `<${key}><${key}>1</${key}></${key}>`).join('');
  assert.equal(compact([value, value]), `<r><item>${content}</item><item>${content}</item></r>`);
});

test('bytes that were handed out are never written to again', () => {
  const first = toXmlBuffer('first');
  const copy = Buffer.from(first);
  toXmlBuffer('other');
  assert.deepEqual(first, copy);
});

describe('a value that cannot be written', () => {
  const nested = (depth) => Array.from({ length: depth }).reduce((inner) => ({ a: inner }), 1);
  const box = { parts: [{}] };
  box.parts[0].box = box;
  const copying = { toJSON: () => ({ parts: [{ box: copying }] }) };
  const map = new Map();
  map.set('self', map);

  for (const [name, value, options, code, path] of [
    ['a cycle', box, {}, 'XML_CYCLE', 'parts[0].box'],
    ['a cycle through toJSON', copying, {}, 'XML_CYCLE', 'parts[0].box'],
    ['a cycle through a Map', map, {}, 'XML_CYCLE', 'self'],
    ['a cycle that meets maxDepth first', box, { maxDepth: 4 }, 'XML_CYCLE', 'parts[0].box'],
    ['one level too many', nested(3), { maxDepth: 2 }, 'XML_TOO_DEEP', 'a.a'],
    ['one byte too many', 'abc', { maxBytes: 9 }, 'XML_TOO_LARGE', ''],
    ['a control', { a: ['\0'] }, { invalidChars: 'throw' }, 'XML_INVALID_CHAR', 'a[0]'],
    [
      'a key that is no name',
      { a: { 'b c': 1 } },
      { invalidNames: 'throw' },
      'XML_INVALID_NAME',
      'a["b c"]',
    ],
    ['a Map key with no text', { m: new Map([[{}, 1]]) }, {}, 'XML_INVALID_VALUE', 'm'],
    [
      'Map keys with one text',
      {
        m: new Map([
          [1, 1],
          ['1', 2],
        ]),
      },
      {},
      'XML_INVALID_VALUE',
      'm',
    ],
  ]) {
    test(name, () => {
      assert.throws(() => compact(value, options), {
        constructor: XmlError,
        name: 'XmlError',
        code,
        path,
      });
      assert.equal(compact({ a: 1 }), '<r><a>1</a></r>');
    });
  }

  test('the limits themselves are allowed', () => {
    assert.equal(compact('abc', { maxBytes: 10 }), '<r>abc</r>');
    assert.equal(textOf(parse(compact(nested(1000)))), '1');
    assert.throws(() => compact(nested(1001)), { code: 'XML_TOO_DEEP' });
  });

  test('nesting past the call stack', () => {
    assert.throws(() => compact(nested(100_000), { maxDepth: Infinity }), { code: 'XML_TOO_DEEP' });
  });

  test('a toJSON that cuts a cycle by key is no cycle', () => {
    const node = { toJSON: (key) => (key === 'parent' ? { id: 1 } : { parent: node }) };
    assert.equal(compact(node), '<r><parent><id>1</id></parent></r>');
  });

  test("the user's own error passes unchanged", () => {
    for (const error of [new RangeError('mine'), new XmlError('XML_CYCLE', 'mine', 'x')]) {
      const fail = () => {
        throw error;
      };
      const getter = Object.defineProperty({}, 'b', { enumerable: true, get: fail });
      for (const a of [{ toJSON: fail }, getter])
        assert.throws(
          () => toXml({ a }),
          (it) => it === error,
        );
    }
  });
});

test('a Date is what toISOString makes of it, unless its JSON is changed', () => {
  const edges = [
    '1969-12-31T23:59:59.999Z',
    '2000-02-29',
    '2100-02-28',
    '2100-03-01',
    '9999-12-31T23:59:59.999Z',
    '+010000-01-01',
  ];
  const spread = Array.from({ length: 5000 }, (_, index) => index * 50_680_459_871);
  const dates = [...edges, ...spread].map((it) => new Date(it));
  assert.deepEqual(
    parse(compact(dates)).children.map(textOf),
    dates.map((it) => it.toISOString()),
  );
  assert.equal(
    compact([Object.assign(new Date(0), { toISOString: () => 'masked' })]),
    '<r><item>masked</item></r>',
  );
});

test('items do not repeat a key of over 128 characters', () => {
  const [long, longer] = ['k'.repeat(128), 'k'.repeat(129)];
  assert.equal(compact({ [long]: [0] }), `<r><${long}><${long}>0</${long}></${long}></r>`);
  for (const options of [{}, { itemName: (key) => key }]) {
    assert.equal(
      compact({ [longer]: [[0]] }, options),
      `<r><${longer}><item><item>0</item></item></${longer}></r>`,
    );
  }
});

test('an attribute that comes twice is found among many', () => {
  const many = Object.fromEntries(
    Array.from({ length: 40_000 }, (_, index) => [`a${index}`, index]),
  );
  assert.equal(Object.keys(parse(compact(1, { attributes: many })).attributes).length, 40_000);
  const options = {
    xmlns: { p: 'urn:a', q: 'urn:a' },
    attributes: { 'p:x': 1, ...many, 'q:x': 2 },
  };
  assert.throws(() => compact(1, options), /q:x is given twice/);
});

import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { fromXml, XmlError } from 'xml-responses';
import { z } from 'zod';

const read = (content, options?) => fromXml(`<r>${content}</r>`, options);
const schema = (shape, more?) => ({ schema: z.object(shape), ...more });
const numbers = z.array(z.int());
const UNWRAPPED = { lists: 'unwrapped' };
const ids = (more?) => ({ fields: { ids: { item: 'id', type: 'integer' } }, ...more });

describe('what is read', () => {
  for (const [content, options, data] of [
    ['<n>1</n><b/><n>2</n>', schema({ n: numbers }, UNWRAPPED), { n: [1, 2], b: '' }],
    ['<n>1</n>', schema({ n: numbers }, UNWRAPPED), { n: [1] }],
    ['', schema({ n: numbers, m: numbers.optional() }, UNWRAPPED), { n: [] }],
    ['<n><n>1</n></n><n/>', schema({ n: z.array(numbers) }, UNWRAPPED), { n: [[1], []] }],
    [
      '<n><n>1</n></n>',
      schema({ n: numbers }, { ...UNWRAPPED, fields: { n: { wrapped: true } } }),
      { n: [1] },
    ],
    [
      '<tag>1</tag>',
      schema({ tags: numbers }, { ...UNWRAPPED, itemName: () => 'tag' }),
      { tags: [1] },
    ],
    ['<id>1</id><id>2</id>', ids(UNWRAPPED), { ids: [1, 2] }],
    [
      '<a>1</a><b>2</b>',
      { schema: z.record(z.string(), numbers), ...UNWRAPPED },
      { a: [1], b: [2] },
    ],
    ['<entry key="entry"><item>1</item></entry>', {}, { entry: { item: '1' } }],
    ['<a><a>1</a></a>', UNWRAPPED, { a: { a: '1' } }],
    ['<item>1</item>', { schema: numbers, ...UNWRAPPED }, [1]],
    [
      '<ids><Count>two</Count><id>7</id><Sum/><id>8</id></ids>',
      ids({ unmapped: 'omit' }),
      { ids: [7, 8] },
    ],
    ['<ids><n>7</n><n>8</n></ids>', ids(), { ids: [7, 8] }],
    ['<a><b>1</b><c>2</c></a>', { fields: { a: { item: () => 'b' } } }, { a: ['1', '2'] }],
    [
      '<a><b><n/></b><c><n/></c></a>',
      { fields: { a: { list: true } } },
      { a: [{ n: '' }, { n: '' }] },
    ],
  ]) {
    test(content, () => assert.deepEqual(read(content, options), data));
  }
});

describe('each error names the option that would help', () => {
  const UNWRAP = /lists: 'unwrapped'.*wrapped: false/;
  const lines = schema({ line: z.array(z.object({ sku: z.string() })) });
  for (const [content, options, path, message] of [
    [
      '<car><name>a</name><doors>1</doors></car>',
      { fields: { car: { list: true } } },
      'car[1]',
      UNWRAP,
    ],
    ['<tag>a</tag><tag>b</tag>', schema({ tag: z.array(z.string()) }), 'tag', UNWRAP],
    ['<line><sku>a</sku></line>', lines, 'line[0]', UNWRAP],
    ['<line sku="a"/>', lines, 'line', UNWRAP],
    [
      '<line><part><sku>a</sku></part></line>',
      schema({ line: z.array(z.object({ part: z.object({ sku: z.string() }) })) }),
      'line[0]',
      UNWRAP,
    ],
    ['<line/><line/>', lines, 'line', UNWRAP],
    ['<n>1</n><n>2</n>', schema({ n: z.int() }), 'n', /array type.*lists: 'unwrapped'/],
    [
      '<ids><Count>2</Count><id>7</id></ids>',
      ids(),
      'ids.Count',
      /'Count'.*: id; unmapped: 'omit'/,
    ],
    ['<ids><id>7</id><Count>1</Count></ids>', ids(), 'ids.Count', /unmapped: 'omit'/],
  ]) {
    test(content, () => {
      assert.throws(() => read(content, options), { constructor: XmlError, path, message });
    });
  }
});

test('unions may nest deeper than the call stack', () => {
  const depth = 10_000;
  const xml = `${'<a><b/>'.repeat(depth)}${'</a>'.repeat(depth)}`;
  const Node = z.union([
    z.object({
      b: z.string(),
      get a() {
        return Node;
      },
    }),
    numbers,
  ]);
  let count = 0;
  for (let node = fromXml(xml, { schema: Node, maxDepth: depth }); node; node = node.a) count++;
  assert.equal(count, depth);
});

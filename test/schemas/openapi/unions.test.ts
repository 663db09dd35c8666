import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { fromOpenApi, fromXml } from 'xml-responses';
import { z } from 'zod';
import { compact, XSI } from '../../helpers/xml';
import { assertBothWays, integer, list, object, optionsFor, ref, text } from './schemas';

const read = (p, content, options = {}) =>
  fromXml(`<r>${content}</r>`, { schema: z.object({ p }), ...options }).p;

describe('a union of an object and a list', () => {
  const Shirt = z.object({ color: z.string(), size: z.int() });
  const shirt = '<color>red</color><size>4</size>';
  const red = { color: 'red', size: 4 };
  const orTags = z.union([Shirt, z.array(z.string())]);
  const oneOrMany = z.union([Shirt, z.array(Shirt)]);

  for (const [name, schema, content, value] of [
    ['z.json() keeps keys', z.json(), shirt, { color: 'red', size: '4' }],
    ['z.json() keeps one key', z.json(), '<item>red</item>', { item: 'red' }],
    ['z.json() reads a list of one', z.json(), '<p><a><a>1</a></a></p>', [{ a: ['1'] }]],
    ['z.json() reads a repeated name as a list', z.json(), '<t>a</t><t>b</t>', ['a', 'b']],
    ['z.json() reads text', z.json(), '007', '007'],
    ['the object', orTags, shirt, red],
    ['the list', orTags, '<p>a</p>', ['a']],
    ['the list, with any name for its item', orTags, '<tag>a</tag>', ['a']],
    ['the empty list', orTags, '', []],
    [
      'the list, though the object has a key of its name',
      z.union([z.object({ p: z.int() }), z.array(z.int())]),
      '<p>1</p><p>2</p>',
      [1, 2],
    ],
    [
      'items by their own type',
      z.union([z.literal('x'), z.boolean(), z.array(z.string())]),
      '<p>true</p>',
      ['true'],
    ],
    ['one', oneOrMany, shirt, red],
    ['many', oneOrMany, `<shirt>${shirt}</shirt>`, [red]],
    ['an empty list beside a number', z.union([z.int(), z.array(z.int())]), '', []],
    ['a number beside a list', z.union([z.int(), z.array(z.int())]), '1', 1],
  ]) {
    test(name, () => assert.deepEqual(read(schema, `<p>${content}</p>`), value));
  }

  test("under lists: 'unwrapped'", () => {
    const options = { lists: 'unwrapped' };
    assert.deepEqual(read(oneOrMany, `<p>${shirt}</p>`, options), red);
    assert.deepEqual(read(oneOrMany, `<p>${shirt}</p><p>${shirt}</p>`, options), [red, red]);
    assert.deepEqual(read(orTags, '<p>a</p><p>b</p>', options), ['a', 'b']);
  });

  test("with OpenAPI's unwrapped lists", () => {
    const options = optionsFor(
      object({ p: { oneOf: [object({ n: integer() }), list(integer({ name: 'i' }))] } }),
    );
    assertBothWays(options, { p: { n: 1 } }, '<Box><p><n>1</n></p></Box>');
    assertBothWays(options, { p: [1, 2] }, '<Box><i>1</i><i>2</i></Box>');
    const required = { ...object({ p: { oneOf: [object({}), list(text())] } }), required: ['p'] };
    assertBothWays(optionsFor(required), { p: [] }, '<Box/>');
    const orNull = optionsFor(
      object({ p: { oneOf: [object({}), list(text()), { type: 'null' }] } }),
    );
    assertBothWays(orNull, { p: null }, `<Box><p ${XSI} xsi:nil="true"/></Box>`);
  });

  test('as the root', () => {
    const options = { schema: oneOrMany };
    assertBothWays(options, red, `<r>${shirt}</r>`);
    assertBothWays(options, [red], `<r><item>${shirt}</item></r>`);
  });
});

test('an empty element is null where a number, a list and null are allowed', () => {
  assert.equal(read(z.union([z.int(), z.array(z.int())]).nullable(), '<p/>'), null);
});

test('text beside attributes is read though no branch is such an object', () => {
  const schema = z.union([z.int(), z.record(z.string(), z.string())]);
  assert.deepEqual(read(schema, '<p cur="EUR">2</p>'), { cur: 'EUR', value: '2' });
});

test('beside a branch that takes anything, what fits another branch gets its type', () => {
  const orAny = (schema) => z.union([schema, z.any()]);
  assert.equal(read(orAny(z.int()), '<p>5</p>'), 5);
  assert.equal(read(orAny(z.int()), '<p/>'), null);
  assert.deepEqual(read(orAny(z.looseObject({})), '<p/>'), {});
  assert.deepEqual(
    read(orAny(z.object({ n: z.int(), l: z.array(z.int()) })), '<p><n>5</n><l/></p>'),
    { n: 5, l: [] },
  );
  assert.deepEqual(read(orAny(z.array(z.int())), '<p><p>5</p><p>x</p></p>'), [5, 'x']);
  assert.deepEqual(read(orAny(z.array(z.int())), '<p><n>5</n></p>'), { n: '5' });
});

test('a branch that takes anything leaves what fits no other with no type', () => {
  for (const other of [z.any(), z.coerce.date()]) {
    const due = z.union([z.int(), other]);
    assert.equal(read(due, '<p>tomorrow</p>'), 'tomorrow');
    assert.deepEqual(read(due, '<p><day>01</day></p>'), { day: '01' });
  }
  assert.deepEqual(read(z.union([z.object({ n: z.int() }), z.any()]), '<p><n>x</n></p>'), {
    n: 'x',
  });
  assert.deepEqual(read(z.union([z.array(z.int()), z.array(z.any())]), '<p><p>x</p></p>'), ['x']);
});

test('a number beside listed strings is a number, unless a string could be one', () => {
  const limit = z.union([z.literal('all'), z.int()]);
  assert.deepEqual([read(limit, '<p>5</p>'), read(limit, '<p>all</p>')], [5, 'all']);
  assert.equal(read(z.union([z.literal('05'), z.int()]), '<p>05</p>'), '05');
});

describe('a union of objects takes its types from the branch that fits', () => {
  const Payment = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('card'), code: z.int() }),
    z.object({ kind: z.literal('bank'), code: z.string() }),
  ]);

  test('by a constant, wherever that stands', () => {
    assert.deepEqual(read(Payment, '<p><code>07</code><kind>card</kind></p>'), {
      code: 7,
      kind: 'card',
    });
    assert.deepEqual(read(Payment, '<p kind="bank" code="07"/>'), { kind: 'bank', code: '07' });
  });

  test('under fieldName', () => {
    const fieldName = (key) => key.toUpperCase();
    assert.deepEqual(read(Payment, '<P><KIND>card</KIND><CODE>7</CODE></P>', { fieldName }), {
      kind: 'card',
      code: 7,
    });
  });

  test('by its required keys, and from all branches where that is not certain', () => {
    const schema = z.union([
      z.object({ a: z.int(), n: z.int() }),
      z.object({ b: z.int(), n: z.string() }),
    ]);
    assert.deepEqual(read(schema, '<p><a>1</a><n>2</n></p>'), { a: 1, n: 2 });
    assert.deepEqual(read(schema, '<p><a>1</a><b>1</b><n>2</n></p>'), { a: 1, b: 1, n: '2' });
  });

  test('also where another branch would refuse one of its keys', () => {
    const schema = z.union([z.object({ n: z.int() }), z.object({ s: z.string() })]);
    assert.deepEqual(read(schema, '<p><s>a</s><n>abc</n></p>'), { s: 'a', n: 'abc' });
  });

  test('beside a record', () => {
    const schema = z.union([z.object({ n: z.int() }), z.record(z.string(), z.string())]);
    assert.deepEqual(read(schema, '<p><n>1</n></p>'), { n: 1 });
    assert.deepEqual(read(schema, '<p><n>one</n></p>'), { n: 'one' });
  });
});

test('a value with many unions at once is still read', () => {
  const union = (_, index) => ({
    oneOf: ['a', 'b', 'c'].map((it) => object({ [it + index]: integer() })),
  });
  const schema = object({ p: { allOf: Array.from({ length: 20 }, union) } });
  assert.deepEqual(fromXml('<r><p><a0>1</a0><c19>2</c19></p></r>', { schema }), {
    p: { a0: 1, c19: 2 },
  });
});

describe('branches that ask for different XML', () => {
  const Ok = { ...object({ id: integer() }, { name: 'ok' }), required: ['id'] };
  const Failed = { ...object({ why: text() }, { name: 'failed' }), required: ['why'] };
  const result = { oneOf: [Ok, Failed] };
  const [ok, failed] = ['<ok><id>1</id></ok>', '<failed><why>2</why></failed>'];

  test('as the root', () => {
    const options = fromOpenApi(result);
    assertBothWays(options, { id: 1 }, ok);
    assertBothWays(options, { why: '2' }, failed);
    assert.throws(() => fromXml('<other/>', options), { code: 'XML_INVALID_NAME' });
    assert.equal(compact({ other: 1 }, options), '<ok><other>1</other></ok>');
    assert.equal(compact({ why: '2' }, { ...options, root: 'own' }), '<own><why>2</why></own>');
  });

  test('as a property, and as items', () => {
    const both = [{ why: '2' }, { id: 1 }];
    assertBothWays(optionsFor(object({ p: result })), { p: { why: '2' } }, `<Box>${failed}</Box>`);
    assertBothWays(
      optionsFor(object({ p: list(result) })),
      { p: both },
      `<Box>${failed}${ok}</Box>`,
    );
    assertBothWays(
      optionsFor(object({ p: list(result, { wrapped: true }) })),
      { p: both },
      `<Box><p>${failed}${ok}</p></Box>`,
    );
  });

  test('for scalars', () => {
    const options = optionsFor(
      object({ p: { anyOf: [integer({ name: 'n' }), text({ name: 's' })] } }),
    );
    assertBothWays(options, { p: 1 }, '<Box><n>1</n></Box>');
    assertBothWays(options, { p: '1' }, '<Box><s>1</s></Box>');
  });

  test('for one key', () => {
    const branch = (kind, a) => object({ kind: { const: kind }, a });
    const options = optionsFor({
      oneOf: [branch('x', integer()), branch('y', text({ attribute: true }))],
    });
    assertBothWays(options, { kind: 'x', a: 1 }, '<Box><kind>x</kind><a>1</a></Box>');
    assertBothWays(options, { kind: 'y', a: '1' }, '<Box a="1"><kind>y</kind></Box>');
  });
});

describe('a discriminator chooses the schema', () => {
  const kind = text();
  const cat = object({ tag: integer({ attribute: true }), toys: list(text()) });
  const dog = object({ tag: text() });
  const extending = (base, own) => ({ allOf: [ref(base), own] });
  const family = (discriminator) => ({
    oneOf: [
      { oneOf: [ref('Cat'), ref('Dog')], discriminator },
      { Cat: { allOf: [object({ kind }), cat] }, Dog: { allOf: [object({ kind }), dog] } },
    ],
    allOf: [
      { ...object({ kind }), discriminator },
      { Cat: extending('Box', cat), Dog: extending('Box', dog) },
    ],
    both: [
      { ...object({ kind }), oneOf: [ref('Cat'), ref('Dog')], discriminator },
      { Cat: extending('Box', cat), Dog: extending('Box', dog) },
    ],
  });

  for (const [mapping, catKind] of [
    [undefined, 'Cat'],
    [{ c: ref('Cat').$ref }, 'c'],
    [{ c: 'Cat' }, 'c'],
  ]) {
    for (const [name, [Box, others]] of Object.entries(family({ propertyName: 'kind', mapping }))) {
      test(`by ${name}, with the mapping ${JSON.stringify(mapping)}`, () => {
        const options = optionsFor(Box, others, '3.0.3');
        assertBothWays(
          options,
          { kind: catKind, tag: 7, toys: ['a'] },
          `<Box tag="7"><kind>${catKind}</kind><toys>a</toys></Box>`,
        );
        assertBothWays(
          options,
          { kind: 'Dog', tag: '7' },
          '<Box><kind>Dog</kind><tag>7</tag></Box>',
        );
        assertBothWays(options, { kind: 'Fish' }, '<Box><kind>Fish</kind></Box>');
      });
    }
  }

  test('two steps down, and in a list of the base', () => {
    const Pet = { ...object({ kind }), discriminator: { propertyName: 'kind' } };
    const Lion = extending('Cat', object({ pride: list(ref('Pet')), wild: { type: 'boolean' } }));
    const options = optionsFor(
      object({ p: ref('Pet') }),
      { Pet, Cat: extending('Pet', cat), Lion },
      '3.0.3',
    );
    assertBothWays(
      options,
      { p: { kind: 'Lion', pride: [{ kind: 'Cat', tag: 1 }], wild: true } },
      '<Box><p><kind>Lion</kind><pride tag="1"><kind>Cat</kind></pride><wild>true</wild></p></Box>',
    );
  });

  test('but options that change the fields win', () => {
    const options = optionsFor(...family({ propertyName: 'kind' }).oneOf);
    const fields = { ...options.fields, kind: { ignore: true } };
    assert.equal(
      compact({ kind: 'Dog', tag: '7' }, { ...options, fields }),
      '<Box><tag>7</tag></Box>',
    );
  });
});

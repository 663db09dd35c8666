import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineXml, resolver } from 'xml-responses';
import { cdata, element } from 'xml-responses/builder';
import { compact } from '../helpers/xml';

class Money {
  cents = 150;
}
class Tip extends Money {}
class Weight {
  grams = 5;
}
defineXml(Weight, { value: ({ grams }) => `${grams} g` });

const byMoney = (resolve) => ({ resolvers: [resolver(Money, resolve)] });

for (const [name, a, options, content] of [
  ['by class, also for a subclass', new Tip(), byMoney((it) => it.cents / 100), '<a>1.5</a>'],
  [
    'the nearest class wins',
    new Tip(),
    { resolvers: [resolver(Money, () => 'far'), resolver(Tip, () => 'near')] },
    '<a>near</a>',
  ],
  [
    'by a built-in class',
    new Date(0),
    { resolvers: [resolver(Date, (it) => it.getTime())] },
    '<a>0</a>',
  ],
  [
    'over a built-in rule',
    Buffer.of(255),
    { resolvers: [resolver(Buffer, (it) => it.toString('hex'))] },
    '<a>ff</a>',
  ],
  [
    'by string',
    ['x', 1],
    { resolvers: [resolver('string', (it) => it.toUpperCase())] },
    '<a><a>X</a><a>1</a></a>',
  ],
  ['by number, once', 1, { resolvers: [resolver('number', (it) => it + 1)] }, '<a>2</a>'],
  ['by bigint', 1n, { resolvers: [resolver('bigint', (it) => `${it}L`)] }, '<a>1L</a>'],
  [
    'by boolean',
    true,
    { resolvers: [resolver('boolean', Number), resolver('number', assert.fail)] },
    '<a>1</a>',
  ],
  ["by the class's value", new Weight(), {}, '<a>5 g</a>'],
  [
    "a resolver beats the class's value",
    new Weight(),
    { resolvers: [resolver(Weight, () => 'r')] },
    '<a>r</a>',
  ],
  [
    "a field's value beats a resolver",
    new Money(),
    { ...byMoney(assert.fail), fields: { a: { value: () => 'f' } } },
    '<a>f</a>',
  ],
  [
    "a field's value gets a list whole",
    [1, 2],
    { fields: { a: { value: (it) => it.join() } } },
    '<a>1,2</a>',
  ],
  [
    "an item's value gets each",
    [1, 2],
    { fields: { a: { items: { value: (it) => -it } } } },
    '<a><a>-1</a><a>-2</a></a>',
  ],
  [
    "a field's value is not called for null",
    null,
    { fields: { a: { value: assert.fail } } },
    '<a/>',
  ],
  ['undefined keeps an item its place', [new Money()], byMoney(() => undefined), '<a><a/></a>'],
  [
    'a result is converted in turn',
    new Money(),
    byMoney(() => ({ at: new Date(0), w: new Weight() })),
    '<a><at>1970-01-01T00:00:00.000Z</at><w>5 g</w></a>',
  ],
  ['a result is escaped', new Money(), byMoney(() => '<b/>'), '<a>&lt;b/&gt;</a>'],
  ['a result may be the value', new Money(), byMoney((it) => it), '<a><cents>150</cents></a>'],
  [
    'a result may wrap the value',
    new Money(),
    byMoney((a) => ({ a })),
    '<a><a><cents>150</cents></a></a>',
  ],
  [
    'a result may wrap a primitive',
    'x',
    { resolvers: [resolver('string', (s) => ({ s }))] },
    '<a><s>x</s></a>',
  ],
  [
    'a result may be a node',
    [new Money(), 'x'],
    { resolvers: [resolver(Money, () => element('m')), resolver('string', cdata)] },
    '<a><a><m/></a><a><![CDATA[x]]></a></a>',
  ],
]) {
  test(name, () => assert.equal(compact({ a }, options), `<r>${content}</r>`));
}

test('undefined leaves the field out', () => {
  assert.equal(
    compact(
      { a: new Money() },
      byMoney(() => undefined),
    ),
    '<r/>',
  );
});

test('a result can be an attribute', () => {
  assert.equal(
    compact({ a: new Weight() }, { fields: { a: { as: 'attribute' } } }),
    '<r a="5 g"/>',
  );
});

test("a class's mapping shapes what its value returns", () => {
  class Price {}
  defineXml(Price, { value: () => ({ unit: 'EUR' }), fields: { unit: { as: 'attribute' } } });
  assert.equal(compact({ a: new Price() }), '<r><a unit="EUR"/></r>');
});

test('a resolver is told the key and the owner', () => {
  const owner = { a: new Money(), b: [[new Money()]] };
  const seen = [];
  const options = byMoney((_, context) => void seen.push(context));
  compact(owner, options);
  compact(new Money(), options);
  assert.deepEqual(seen, [
    { key: 'a', owner },
    { key: 'b', owner },
    { key: '', owner: undefined },
  ]);
  assert.equal(seen[0].owner, owner);
});

test('a wrong type is refused', () => {
  for (const type of ['object', String, () => 1]) {
    assert.throws(() => resolver(type, String), {
      name: 'TypeError',
      message: /must be a class, 'string'/,
    });
  }
});

import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Type } from '@sinclair/typebox';
import { fromXml } from 'xml-responses';
import { integer, object, text } from './schemas';

describe('patternProperties types only the keys that match', () => {
  const xml = '<r><n_boxes>3</n_boxes><zip>01234</zip></r>';
  const counts = { '^n_': integer() };

  for (const [name, schema, zip] of [
    ['alone', { patternProperties: counts }, '01234'],
    ['beside another pattern', { patternProperties: { ...counts, '^z': text() } }, '01234'],
    [
      'beside additionalProperties',
      { patternProperties: counts, additionalProperties: text() },
      '01234',
    ],
    [
      'and the others keep theirs',
      { patternProperties: counts, additionalProperties: integer() },
      1234,
    ],
    [
      'also a listed key',
      { patternProperties: counts, properties: { n_boxes: { minimum: 1 } } },
      '01234',
    ],
    [
      'with patterns that are no Unicode, or invalid',
      { patternProperties: { '^n\\_': integer(), '(': integer() } },
      '01234',
    ],
  ]) {
    test(name, () =>
      assert.deepEqual(fromXml(xml, { schema: { type: 'object', ...schema } }), {
        n_boxes: 3,
        zip,
      }),
    );
  }
});

describe('a $ref finds', () => {
  const cart = ($id, $ref, $defs) => ({ $id, ...object({ total: { $ref } }), $defs });
  const money = ($id) => ({ $id, type: 'integer' });
  const Shop = Type.Module({
    Cents: Type.Integer(),
    Cart: Type.Object({ total: Type.Ref('Cents') }),
  });

  for (const [name, schema] of Object.entries({
    "a sibling in TypeBox's module": Shop.Import('Cart'),
    'a relative ID by its full URI': cart(
      'http://shop.example/cart.json',
      'http://shop.example/money.json',
      { a: money('money.json') },
    ),
    'a full URI by a relative ID': cart('http://shop.example/cart.json', 'money.json', {
      a: money('http://shop.example/money.json'),
    }),
    'the nearer of two schemas with one relative ID': {
      $ref: 'shop/cart.json',
      $defs: {
        a: { $id: 'money.json', type: 'string' },
        b: cart('shop/cart.json', 'money.json', {}),
        c: money('shop/money.json'),
      },
    },
    'an anchor': cart(undefined, '#cents', { a: { $anchor: 'cents', type: 'integer' } }),
    'a key with a percent sign': cart(undefined, '#/$defs/100%', { '100%': integer() }),
  })) {
    test(name, () =>
      assert.deepEqual(fromXml('<r><total>5</total></r>', { schema }), { total: 5 }),
    );
  }

  test('nothing, which is an error in the option schema', () => {
    assert.throws(
      () => fromXml('<r/>', { schema: cart(undefined, 'money', {}) }),
      /\$ref money is not in the document/,
    );
  });
});

// JavaScript values in the spelling that a simple type asks for.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fromXml, XmlError } from 'xml-responses';
import { fromXsd } from 'xml-responses/xsd';
import { compact } from '../../helpers/xml';
import {
  assertValid,
  attr,
  derived,
  el,
  MANY,
  root,
  save,
  schema,
  seq,
  simple,
} from '../../helpers/xsd';

const TYPES =
  simple('Ints', '<xs:list itemType="xs:int"/>') +
  simple('Days', '<xs:list itemType="xs:date"/>') +
  simple(
    'Money',
    '<xs:restriction base="xs:decimal"><xs:fractionDigits value="2"/></xs:restriction>',
  );

for (const [type, value, text] of [
  ['xs:hexBinary', Buffer.from([1, 255]), '01FF'],
  ['xs:hexBinary', new Uint8Array([0, 1, 2]).subarray(1), '0102'],
  ['xs:hexBinary', 'abcd', 'abcd'],
  ['xs:time', new Date(0), '00:00:00Z'],
  ['xs:time', new Date(45_296_789), '12:34:56.789Z'],
  ['xs:time', '08:00:00+01:00', '08:00:00+01:00'],
  ['xs:gYearMonth', new Date(0), '1970-01'],
  ['xs:gYear', new Date(0), '1970'],
  ['xs:gYear', 2024, '2024'],
  ['xs:gMonthDay', new Date('2020-03-04'), '--03-04'],
  ['xs:gMonth', new Date('2020-03-04'), '--03'],
  ['xs:gDay', new Date('2020-03-04'), '---04'],
  ['Ints', [1, 2], '1 2'],
  ['Ints', '1 2', '1 2'],
  ['Days', [new Date(0), '2020-03-04'], '1970-01-01 2020-03-04'],
  ['xs:NMTOKENS', ['a', 'b'], 'a b'],
  ['Money', 0.1 + 0.2, '0.3'],
  ['Money', '-9.995', '-10'],
  ['Money', '1.50', '1.50'],
  ['Money', 1e-7, '0'],
]) {
  test(`${type}: ${text}`, async (t) => {
    const withUnit = `<xs:element name="u"><xs:complexType>${derived('simple', 'extension', type, attr('of'))}</xs:complexType></xs:element>`;
    const xsd = schema(
      root(seq(el('e', type) + el('many', type, MANY) + withUnit) + attr('a', type)) + TYPES,
    );
    const options = fromXsd(save(t, xsd), { root: 'r' });
    const expected = `<r a="${text}"><e>${text}</e><many>${text}</many><many>${text}</many><u>${text}</u></r>`;
    for (const u of [value, { value }]) {
      assert.equal(compact({ a: value, e: value, many: [value, value], u }, options), expected);
    }
    await assertValid(expected, xsd);
  });
}

test('an xs:list is read as text, and refuses an item with a space', (t) => {
  const options = fromXsd(save(t, schema(root(seq(el('e', 'xs:NMTOKENS'))))), { root: 'r' });
  assert.deepEqual(fromXml('<r><e>a b</e></r>', options), { e: 'a b' });
  for (const e of [['a b'], [null], [{}]]) {
    assert.throws(() => compact({ e }, options), {
      constructor: XmlError,
      message: /^Spaces separate the items of this list.*\(at e\)$/,
    });
  }
});

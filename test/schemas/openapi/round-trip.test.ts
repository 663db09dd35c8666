// What a schema writes, it reads back.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { fromOpenApi, fromXml } from 'xml-responses';
import { z } from 'zod';
import { compact, XSI } from '../../helpers/xml';
import { assertBothWays, integer, list, object, optionsFor, ref, text } from './schemas';

const VERSIONS = ['3.0.3', '3.1.0', '3.2.0'];

describe('properties whose names collide take their keys', () => {
  const Address = object({ city: text() }, { name: 'address' });
  const [a, b] = [{ city: 'A' }, { city: 'B' }];

  for (const version of VERSIONS) {
    test(`two of one component, in ${version}`, () => {
      const options = optionsFor(
        object({ billing: ref('Address'), shipping: ref('Address') }),
        { Address },
        version,
      );
      assertBothWays(
        options,
        { billing: a, shipping: b },
        '<Box><billing><city>A</city></billing><shipping><city>B</city></shipping></Box>',
      );
      assertBothWays(options, { shipping: b }, '<Box><shipping><city>B</city></shipping></Box>');
    });

    test(`a list and a single value, in ${version}`, () => {
      const options = optionsFor(
        object({ home: ref('Address'), past: list(ref('Address')) }),
        { Address },
        version,
      );
      assertBothWays(
        options,
        { home: a, past: [b] },
        '<Box><home><city>A</city></home><past><city>B</city></past></Box>',
      );
    });
  }

  test('attributes, and a key that meets a third name', () => {
    const named = (name) => text({ name, attribute: true });
    const options = optionsFor(
      object({ a: named('x'), b: named('x'), c: named('a'), d: named('y') }),
    );
    assertBothWays(options, { a: '1', b: '2', c: '3', d: '4' }, '<Box a="1" b="2" c="3" y="4"/>');
  });

  test('but not an attribute and an element, or two namespaces', () => {
    const schema = object({
      a: text({ name: 'x', attribute: true }),
      b: text({ name: 'x' }),
      c: text({ name: 'x', namespace: 'urn:c' }),
    });
    assertBothWays(
      optionsFor(schema),
      { a: '1', b: '2', c: '3' },
      '<Box x="1"><x>2</x><x xmlns="urn:c">3</x></Box>',
    );
  });
});

describe('a property', () => {
  const rows = [[1, 2], [], [3]];
  const inner = '<p><p>1</p><p>2</p></p><p/><p><p>3</p></p>';
  const marked = object({ n: integer() }, { attribute: true });
  const Part = object({ id: integer({ name: 'Id' }) }, { name: 'part' });

  for (const [name, schema, value, xml] of [
    ['a list of lists', list(list(integer())), rows, `<Box>${inner}</Box>`],
    [
      'a wrapped list of lists',
      list(list(integer()), { wrapped: true }),
      rows,
      `<Box><p>${inner}</p></Box>`,
    ],
    ['a scalar for an object that is marked as an attribute', marked, 'car', '<Box p="car"/>'],
    ['an object that is marked as an attribute', marked, { n: 1 }, '<Box><p><n>1</n></p></Box>'],
    [
      'the same, renamed',
      { ...marked, xml: { attribute: true, name: 'q' } },
      { n: 1 },
      '<Box><q><n>1</n></q></Box>',
    ],
    ['the same, as an item', list(marked), [{ n: 1 }], '<Box><p><n>1</n></p></Box>'],
    ['an unknown key in xml', integer({ attribute: true, example: 'a' }), 1, '<Box p="1"/>'],
    [
      'an attribute with the prefix xsi',
      text({ name: 'xsi:type', attribute: true }),
      'a',
      `<Box ${XSI} xsi:type="a"/>`,
    ],
    [
      'an element with the prefix xsi',
      text({ name: 'xsi:type' }),
      'a',
      `<Box><xsi:type ${XSI}>a</xsi:type></Box>`,
    ],
    [
      'xml under additionalProperties',
      { additionalProperties: ref('Part') },
      { a: { id: 1 }, 'b c': { id: 2 } },
      '<Box><p><a><Id>1</Id></a><entry key="b c"><Id>2</Id></entry></p></Box>',
    ],
    [
      'lists under additionalProperties',
      { additionalProperties: list(ref('Part')) },
      { a: [{ id: 1 }], b: [] },
      '<Box><p><a><part><Id>1</Id></part></a><b/></p></Box>',
    ],
    ['a string with a stray items', { type: 'string', items: {} }, 'a', '<Box><p>a</p></Box>'],
    ['an infinite double', { type: 'number', format: 'double' }, 'INF', '<Box><p>INF</p></Box>'],
    [
      'a float that is no number',
      { type: 'number', format: 'float' },
      'NaN',
      '<Box><p>NaN</p></Box>',
    ],
  ]) {
    test(name, () =>
      assertBothWays(optionsFor(object({ p: schema }), { Part }), { p: value }, xml),
    );
  }
});

test('only float and double take INF', () => {
  for (const p of [{ type: 'integer', format: 'double' }, { type: 'number' }]) {
    assert.throws(
      () => fromXml('<Box><p>-INF</p></Box>', optionsFor(object({ p }))),
      /'-INF' is not an? /,
    );
  }
});

test('a property that stands for a namespace declaration is left out', () => {
  const attribute = text({ attribute: true });
  const options = optionsFor(
    object({
      xmlns: attribute,
      'xmlns:os': attribute,
      dc: text({ name: 'xmlns:dc' }),
      id: attribute,
    }),
  );
  assert.equal(
    compact({ xmlns: 'urn:a', 'xmlns:os': 'urn:b', dc: 'urn:c', id: '1' }, options),
    '<Box id="1"/>',
  );
  assert.deepEqual(fromXml('<Box xmlns="urn:a" xmlns:os="urn:b" id="1"/>', options), { id: '1' });
});

test('a key like a namespace declaration is data, unless it is an attribute', () => {
  const options = optionsFor(object({ 'xmlns:os': text() }));
  assertBothWays(options, { 'xmlns:os': 'u' }, '<Box><entry key="xmlns:os">u</entry></Box>');
});

test('names collide by their namespace, whatever their prefixes', () => {
  const id = (prefix, namespace) => text({ name: 'id', prefix, namespace });
  const value = { a: '1', b: '2' };
  assertBothWays(
    optionsFor(object({ a: id('p', 'urn:a'), b: id('q', 'urn:a') })),
    value,
    '<Box><p:a xmlns:p="urn:a">1</p:a><q:b xmlns:q="urn:a">2</q:b></Box>',
  );
  assertBothWays(
    optionsFor(
      object({ a: id(undefined, undefined), b: id('q', 'urn:a') }, { namespace: 'urn:a' }),
    ),
    value,
    '<Box xmlns="urn:a"><a>1</a><q:b xmlns:q="urn:a">2</q:b></Box>',
  );
  assertBothWays(
    optionsFor(object({ a: id('p', 'urn:a'), b: id('p', 'urn:b') })),
    value,
    '<Box><p:id xmlns:p="urn:a">1</p:id><p:id xmlns:p="urn:b">2</p:id></Box>',
  );
});

test('a required list that is missing is empty, unless it is readOnly', () => {
  const schema = {
    ...object({ roles: { ...list(text()), readOnly: true }, tags: list(text()) }),
    required: ['roles', 'tags'],
  };
  assert.deepEqual(fromXml('<Box/>', optionsFor(schema)), { tags: [] });
  const frozen = z.object({ tags: z.array(z.string()).readonly() }).meta({ xml: { name: 'Box' } });
  assert.deepEqual(fromXml('<Box/>', { schema: frozen }), { tags: [] });
});

for (const openapi of VERSIONS) {
  test(`a dereferenced document gives the XML of one with references, in ${openapi}`, () => {
    const optionsWith = (to) => {
      const schemas = { Base: object({ id: integer() }, { name: 'base' }), Book: {} };
      const books = () => list(to('Book', schemas));
      Object.assign(schemas.Book, { allOf: [to('Base', schemas), object({ parts: books() })] });
      return [to('Book', schemas), books()].map((it) =>
        fromOpenApi(it, { openapi, components: { schemas } }),
      );
    };
    const [book, books] = optionsWith((name) => ref(name));
    const [sameBook, sameBooks] = optionsWith((name, schemas) => schemas[name]);
    const value = { id: 1, parts: [{ id: 2 }] };
    assert.match(compact(value, book), /^<Book>/);
    assertBothWays(sameBook, value, compact(value, book));
    assertBothWays(sameBooks, [value], compact([value], books));
  });
}

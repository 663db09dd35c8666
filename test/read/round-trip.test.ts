import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { fromOpenApi, fromXml, toXml, toXmlBuffer, XmlError } from 'xml-responses';
import { parse } from '../helpers/xml';

const RUNS = { seed: 20_261_221, numRuns: Number(process.env.RUNS ?? 1000) };
const KEYS = ['a', 'b', 'unitCost', 'item', 'entry', 'value', 'key', 'x y', '7'];
const isName = (key) => /^[a-z]\w*$/.test(key);

const text = fc.string({ unit: fc.constantFrom(...`&<>"' \t\r\na1é€😀`, ']]>', 'true') });
const SCALARS = [
  ['string', text],
  ['integer', fc.maxSafeInteger()],
  ['number', fc.double({ noNaN: true, noDefaultInfinity: true }).map((it) => it + 0)],
  ['boolean', fc.boolean()],
];
const optional = (shape) => fc.record(shape, { requiredKeys: [] });

/** A random type: its JSON Schema, the same with xml keywords, a mapping for it, and its values. */
const shapesOf = (toMember) =>
  fc.letrec((tie) => ({
    shape: fc.oneof({ maxDepth: 3 }, tie('scalar'), tie('list'), tie('object')),
    scalar: fc
      .tuple(fc.constantFrom(...SCALARS), optional({ cdata: fc.boolean() }))
      .map(([[type, values], field]) => ({
        schema: { type },
        shaped: { type },
        values,
        field: type === 'number' && field.cdata ? { type: 'decimal' } : field,
      })),
    list: fc
      .tuple(tie('shape'), optional({ item: fc.constantFrom('i', 'p:i') }))
      .map(([items, field]) => ({
        schema: { type: 'array', items: items.schema },
        shaped: { type: 'array', items: items.shaped, xml: { wrapped: true } },
        field: { ...field, items: items.field },
        values: fc.array(fc.option(items.values), { maxLength: 3 }),
      })),
    object: fc
      .uniqueArray(
        fc.tuple(
          fc.constantFrom(...KEYS),
          tie('shape'),
          fc.constantFrom('plain', 'renamed', 'special'),
        ),
        { selector: ([key]) => key, maxLength: 4 },
      )
      .map((members) => objectOf(members.map(toMember))),
  })).shape;

/** Once they are unwrapped, two lists cannot have items of one name. */
function memberWithOwnItems([key, drawn, style]) {
  const { field } = drawn;
  const own = field.item && { item: `${field.item}${KEYS.indexOf(key)}` };
  return memberOf([key, { ...drawn, field: { ...field, ...own } }, style]);
}

function memberOf([key, { schema, shaped, field, values }, style]) {
  if (style === 'plain' || !isName(key) || key === 'key')
    return [key, { schema, shaped, field, values: fc.option(values) }];
  if (style === 'renamed' || schema.type === 'object') {
    const xml = { ...shaped.xml, name: `${key}_`, namespace: 'urn:q', prefix: 'q' };
    return [
      key,
      { schema, shaped: { ...shaped, xml }, field: { ...field, name: `p:${key}_` }, values },
    ];
  }
  if (schema.type === 'array') {
    return [
      key,
      {
        schema,
        shaped: { ...shaped, xml: {} },
        field: { ...field, item: `${key}_`, wrapped: false },
        values,
      },
    ];
  }
  return [
    key,
    { schema, shaped: { ...shaped, xml: { attribute: true } }, field: { as: 'attribute' }, values },
  ];
}

function objectOf(members) {
  const each = (part) => Object.fromEntries(members.map(([key, member]) => [key, member[part]]));
  const required = members.filter(([, { field }]) => field.wrapped === false).map(([key]) => key);
  return {
    schema: { type: 'object', properties: each('schema'), required },
    shaped: { type: 'object', properties: each('shaped'), required },
    field: { fields: each('field') },
    values: fc.record(each('values'), { requiredKeys: required }),
  };
}

const samplesOf = (toMember) =>
  shapesOf(toMember).chain((drawn) =>
    drawn.values.map((value) => ({ ...drawn, value: JSON.parse(JSON.stringify(value)) })),
  );
const sample = samplesOf(memberOf);
const output = optional({
  format: fc.constantFrom('none', 'indent'),
  encoding: fc.constantFrom('UTF-8', 'ISO-8859-1', 'US-ASCII'),
  empty: fc.constantFrom('self-closing', 'squeezed'),
  fieldName: fc.constant((key) => key.toUpperCase()),
});

function optionsFor({ schema, field: { fields, item, items } }) {
  return { root: 'r', xmlns: { p: 'urn:p' }, nulls: 'nil', schema, fields, item, items };
}

test('what is written is read back, by a schema and a mapping', () => {
  const property = fc.property(sample, output, (drawn, more) => {
    for (const options of [
      { ...optionsFor(drawn), ...more },
      { schema: drawn.schema, nulls: 'nil', ...more },
    ]) {
      assert.deepEqual(fromXml(toXmlBuffer(drawn.value, options), options), drawn.value);
    }
  });
  fc.assert(property, RUNS);
});

test('what the same options write they read back, with a schema, lists and names', () => {
  const capital = (key) => key.replace(/^./, (letter) => letter.toUpperCase());
  const choices = optional({
    lists: fc.constantFrom('wrapped', 'unwrapped'),
    itemName: fc.constant((key) => `${key}Item`),
    fieldName: fc.constant(capital),
    keyName: fc.constant((name) => name.replace(/^./, (letter) => letter.toLowerCase())),
    format: fc.constantFrom('none', 'indent'),
    unmapped: fc.constantFrom('keep', 'omit'),
  });
  const property = fc.property(samplesOf(memberWithOwnItems), choices, (drawn, more) => {
    for (const options of [
      { ...optionsFor(drawn), ...more },
      { schema: drawn.schema, nulls: 'nil', ...more },
      { schema: drawn.shaped, nulls: 'nil', ...more },
    ]) {
      const xml = toXml(drawn.value, options);
      const [read, written] = [fromXml(xml, options), drawn.value].map((it) =>
        more.lists === 'unwrapped' ? withoutEmptyLists(it) : it,
      );
      assert.deepEqual(read, written, xml);
    }
  });
  fc.assert(property, RUNS);
});

/** An unwrapped list that is empty leaves no trace, and one that is null looks like a list of null. */
function withoutEmptyLists(value) {
  if (Array.isArray(value)) return value.map(withoutEmptyLists);
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).filter(
    ([, it]) => !['[]', 'null', '[null]'].includes(JSON.stringify(it)),
  );
  return Object.fromEntries(entries.map(([key, it]) => [key, withoutEmptyLists(it)]));
}

test('a short number is read exactly as JavaScript reads it', () => {
  const options = { schema: { type: 'number' } };
  const property = fc.property(fc.stringMatching(/^-?\d{1,8}(\.\d{0,7})?$/), (text) => {
    assert.equal(fromXml(`<n>${text}</n>`, options), Number(text));
  });
  fc.assert(property, RUNS);
});

test('what is written is read back, by OpenAPI', () => {
  const property = fc.property(sample, ({ shaped, value }) => {
    const options = fromOpenApi(shaped);
    assert.deepEqual(fromXml(toXml(value, options), options), value);
  });
  fc.assert(property, RUNS);
});

test('a mutated document gives a value or an XmlError, and only a well-formed one a value', () => {
  const PIECES = [
    '',
    ...'<>/&;"=: \0é',
    '</a>',
    '<a>',
    '<a/>',
    ' a="1"',
    ' xmlns:p=""',
    'p:',
    '<![CDATA[',
    '<!--',
    '<?',
    '<!DOCTYPE r [',
    '&#0;',
    '__proto__',
    ' xsi:nil="true"',
  ];
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(6),
    fc.oneof(fc.constantFrom(...PIECES).map(Buffer.from), fc.uint8Array({ maxLength: 2 })),
  );
  const outcomes = new Set();
  const property = fc.property(
    sample,
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    fc.constantFrom('keep', 'omit', 'throw', 'untyped'),
    (drawn, edits, unmapped) => {
      const options = { ...optionsFor(drawn), declaration: false };
      const bytes = edits.reduce(
        (before, [place, count, insert]) => {
          const at = place % (before.length + 1);
          return Buffer.concat([before.subarray(0, at), insert, before.subarray(at + count)]);
        },
        toXmlBuffer(drawn.value, options),
      );
      try {
        fromXml(bytes, unmapped === 'untyped' ? {} : { ...options, unmapped });
      } catch (error) {
        assert.ok(error instanceof XmlError && error.line >= 1 && error.column >= 1, error);
        outcomes.add(error.code);
        return;
      }
      parse(bytes);
      outcomes.add('value');
    },
  );
  fc.assert(property, { ...RUNS, numRuns: 5 * RUNS.numRuns });
  assert.deepEqual([...outcomes].sort(), [
    'XML_ENCODING',
    'XML_INVALID_NAME',
    'XML_INVALID_VALUE',
    'XML_SYNTAX',
    'value',
  ]);
});

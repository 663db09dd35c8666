import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { defineXml, fromXml, toXml } from 'xml-responses';
import { toXsd } from 'xml-responses/xsd';
import { z } from 'zod';
import { scratchFolder } from '../helpers/project';
import { libxml2, loaded } from './exported-xsd';

const RUNS = { seed: 1, numRuns: 200 };

const maybe = (...values) => fc.constantFrom(undefined, ...values);
const seldom = (...values) => maybe(...values).chain((it) => maybe(it));
const aKey = fc.constantFrom('id', 'name', 'tags', 'shipTo', 'lines', 'value', 'item');
const aDate = fc.date({ min: new Date(0), max: new Date('2100-01-01'), noInvalidDate: true });
const aNumber = fc.double({ noNaN: true, noDefaultInfinity: true });
const aText = fc.oneof(fc.string(), fc.constantFrom('', ' ', '007', '<&>', 'a\nb'));
const someOf = (item) => fc.array(item, { maxLength: 2 });
const membersOf = (member) =>
  fc.uniqueArray(fc.tuple(aKey, member), { selector: ([key]) => key, maxLength: 4 });

/** An object with these members, in any order. One that is undefined is left out. */
const anObject = (members, create = () => ({})) =>
  fc
    .tuple(...members.map(([key, data]) => data.map((value) => [key, value])))
    .chain((entries) => fc.shuffledSubarray(entries, { minLength: entries.length }))
    .map((entries) =>
      Object.assign(
        create(),
        Object.fromEntries(entries.filter(([, value]) => value !== undefined)),
      ),
    );

const someOptions = fc.record({
  root: fc.constant('root'),
  xmlns: maybe('urn:a'),
  attributes: seldom({ version: 2 }),
  nulls: fc.constantFrom('nil', 'nil', 'omit', 'empty', undefined),
  lists: maybe('unwrapped', 'wrapped'),
  fieldName: maybe((key) => key.toUpperCase()),
  itemName: maybe((key) => `${key}Item`),
  omitEmpty: seldom(true),
  format: maybe('none'),
  empty: seldom('full', 'squeezed'),
});

/** Each is a zod schema, and the data that fits it. */
const SCALARS = [
  [() => z.string(), aText],
  [() => z.int(), fc.maxSafeInteger()],
  [() => z.number(), aNumber],
  [() => z.boolean(), fc.boolean()],
  [() => z.enum(['a', 'b c']), fc.constantFrom('a', 'b c')],
  [() => z.literal([1, 2.5]), fc.constantFrom(1, 2.5)],
  [() => z.iso.date(), aDate.map((it) => it.toISOString().slice(0, 10))],
  [() => z.iso.datetime(), aDate.map((it) => it.toISOString())],
];

const { aZodObject } = fc.letrec((tie) => ({
  aZodObject: fc.record({ kind: fc.constant('object'), members: membersOf(tie('member')) }),
  member: fc.record({
    type: tie('type'),
    isOptional: fc.boolean(),
    role: maybe('attribute', 'named', 'wrapped'),
  }),
  type: fc.oneof(
    { maxDepth: 3, depthSize: 'medium' },
    {
      weight: 4,
      arbitrary: fc.record({ kind: fc.constant('scalar'), index: fc.nat(SCALARS.length - 1) }),
    },
    tie('aZodObject'),
    ...['array', 'array', 'nullable', 'record'].map((kind) =>
      fc.record({ kind: fc.constant(kind), of: tie('type') }),
    ),
    fc.record({ kind: fc.constant('union'), of: tie('type'), or: tie('type') }),
  ),
}));

/** The zod schema of a type, and an arbitrary for the data that fits it. */
function zodOf(type, hasXml) {
  const [inner, innerData] = type.of ? zodOf(type.of, hasXml) : [];
  switch (type.kind) {
    case 'scalar':
      return [SCALARS[type.index][0](), SCALARS[type.index][1]];
    case 'array':
      return [z.array(inner), someOf(innerData)];
    case 'nullable':
      return [inner.nullable(), fc.option(innerData, { freq: 2 })];
    case 'record':
      return [z.record(z.string(), inner), fc.dictionary(aKey, innerData, { maxKeys: 2 })];
    case 'union': {
      const [other, otherData] = zodOf(type.or, hasXml);
      return [z.union([inner, other]), fc.oneof(innerData, otherData)];
    }
  }
  const members = type.members.map(([key, { type, isOptional, role }]) => {
    const [plain, data] = zodOf(type, hasXml);
    const xml = {
      attribute: (type.kind === 'nullable' ? type.of : type).kind === 'scalar' && {
        attribute: true,
      },
      named: { name: `${key}-x` },
      wrapped: type.kind === 'array' && { wrapped: true },
    }[role];
    const schema = hasXml && xml ? plain.meta({ xml }) : plain;
    return isOptional
      ? [key, schema.optional(), fc.option(data, { nil: undefined })]
      : [key, schema, data];
  });
  return [
    z.object(Object.fromEntries(members)),
    anObject(members.map(([key, , data]) => [key, data])),
  ];
}

const TYPED = {
  string: aText,
  integer: fc.oneof(fc.maxSafeInteger(), fc.bigInt()),
  number: aNumber,
  decimal: fc.integer().map((it) => it / 1e9),
  boolean: fc.boolean(),
  date: aDate,
  dateTime: aDate,
};

const { aClass } = fc.letrec((tie) => ({
  aClass: fc.record({ members: membersOf(tie('member')), isOrdered: fc.boolean() }),
  member: fc.record({
    type: fc.oneof(
      { maxDepth: 2 },
      { weight: 3, arbitrary: fc.constantFrom(...Object.keys(TYPED)) },
      tie('aClass'),
    ),
    list: seldom({ list: true }, { wrapped: false }, { wrapped: true }),
    isAttribute: fc.boolean(),
    isNamed: fc.boolean(),
    rest: seldom(
      { cdata: true },
      { ignore: true },
      { nulls: 'omit' },
      { nulls: 'nil' },
      { omitEmpty: true },
    ),
  }),
}));

/** A class with its mapping, and an arbitrary for its instances. */
function classOf({ members, isOrdered }, { nulls }) {
  class Part {}
  const parts = members.map(([key, { type, list, isAttribute, isNamed, rest }]) => {
    const [Inner, one] =
      typeof type === 'string' ? [undefined, TYPED[type]] : classOf(type, { nulls });
    const field = {
      type: Inner ? () => Inner : type,
      ...(isNamed && (list ? { item: `${key}-x` } : { name: `${key}-x` })),
      ...(list ?? (isAttribute && !Inner && { as: 'attribute' })),
    };
    if (field.as === undefined && !(Inner && rest?.cdata)) Object.assign(field, rest);
    // A class cannot say that a value may be null, so the manual asks for one of these.
    const absent = ['nil', 'omit'].includes(field.nulls ?? nulls) ? maybe(null) : maybe();
    return [key, field, fc.oneof(absent, { weight: 4, arbitrary: list ? someOf(one) : one })];
  });
  const order = isOrdered ? members.map(([key]) => key) : undefined;
  defineXml(Part, { fields: Object.fromEntries(parts), order });
  return [
    Part,
    anObject(
      parts.map(([key, , data]) => [key, data]),
      () => new Part(),
    ),
  ];
}

/** @param aCase Gives `options` and some `values`. Returns the messages of the options that were refused. */
async function assertValid(t, aCase) {
  const problemsOf = await libxml2();
  const folder = scratchFolder(t);
  const refusals = [];
  const property = fc.property(aCase, ({ options, values }) => {
    let xsd;
    try {
      xsd = toXsd(options);
    } catch (error) {
      refusals.push(String(error));
      return;
    }
    assert.doesNotMatch(xsd, /anyType/);
    const documents = values.map((it) => toXml(it, options));
    const shown = `${xsd}\n${documents.join('\n')}`;
    assert.deepEqual(problemsOf(xsd, ...documents), [], shown);
    const partner = loaded(folder, xsd, documents[0]);
    const again = documents.map((xml) => toXml(fromXml(xml, partner), partner));
    assert.deepEqual(problemsOf(xsd, ...again), [], `${shown}\n${again.join('\n')}`);
  });
  fc.assert(property, RUNS);
  return refusals;
}

const withValues = (type, options, [schema, data]) =>
  fc.array(data, { minLength: 1, maxLength: 4 }).map((values) => ({
    options: { ...options, schema },
    values,
    [fc.toStringMethod]: () =>
      inspect({ type, options, values }, { depth: null, breakLength: Infinity, compact: true }),
  }));

test('what a zod schema writes is valid against its XSD, and fromXsd reads it', async (t) => {
  const aCase = fc
    .tuple(aZodObject, someOptions, fc.boolean())
    .chain(([type, options, hasXml]) =>
      withValues({ ...type, hasXml }, options, zodOf(type, hasXml)),
    );
  const refusals = await assertValid(t, aCase);
  const expected = /^TypeError: toXsd cannot describe .* as an empty element/;
  assert.deepEqual([...new Set(refusals.filter((it) => !expected.test(it)))], []);
  assert.ok(refusals.length < RUNS.numRuns / 5, `${refusals.length} were refused`);
});

test('what a class writes is valid against its XSD, and fromXsd reads it', async (t) => {
  const aCase = fc
    .tuple(aClass, someOptions)
    .chain(([type, options]) => withValues(type, options, classOf(type, options)));
  assert.deepEqual(await assertValid(t, aCase), []);
});

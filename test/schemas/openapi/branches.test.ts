// Branches that look alike, and the discriminators that tell them apart.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { fromOpenApi, fromXml } from 'xml-responses';
import { compact } from '../../helpers/xml';
import { assertBothWays, integer, list, object, optionsFor, ref, text } from './schemas';

describe('branches that differ only in a type', () => {
  const result = (ok, failed) => ({
    oneOf: [object({ id: ok }, { name: 'ok' }), object({ id: failed }, { name: 'failed' })],
  });

  for (const [name, ok, failed, id, content] of [
    ['an integer', integer(), text(), '007', '007'],
    ['a boolean', { type: 'boolean' }, text(), '1', '1'],
    ['a string', text(), integer(), 7, '7'],
    ['a list of integers', list(integer()), list(text()), ['007'], '007'],
    [
      'an integer further in',
      object({ n: integer() }),
      object({ n: text() }),
      { n: '07' },
      '<n>07</n>',
    ],
  ]) {
    test(`${JSON.stringify(id)} is not written as ${name}`, () => {
      assertBothWays(
        fromOpenApi(result(ok, failed)),
        { id },
        `<failed><id>${content}</id></failed>`,
      );
    });
  }

  test('a member whose type no branch has decides nothing', () => {
    const options = fromOpenApi({
      oneOf: [
        object({ why: text() }, { name: 'failed' }),
        object({ id: integer() }, { name: 'ok' }),
      ],
    });
    assert.equal(compact({ id: '7' }, options), '<ok><id>7</id></ok>');
  });

  test('text that may be a string stays one where the name does not tell the branch', () => {
    assertBothWays(optionsFor(result(integer(), text())), { id: '007' }, '<Box><id>007</id></Box>');
    const scalars = optionsFor({ oneOf: [integer({ name: 'n' }), text({ name: 's' })] });
    assertBothWays(scalars, '007', '<Box>007</Box>');
  });

  test('a branch with the very name comes before one with none', () => {
    const oneOf = [object({ id: text() }), object({ id: integer() }, { name: 'ok' })];
    assertBothWays(fromOpenApi({ oneOf }), { id: 7 }, '<ok><id>7</id></ok>');
  });

  test('an element does not get the type of an attribute', () => {
    const oneOf = [object({ id: integer({ attribute: true }) }), object({ id: text() })];
    assertBothWays(optionsFor({ oneOf }), { id: '007' }, '<Box><id>007</id></Box>');
    assertBothWays(optionsFor({ oneOf }), { id: 7 }, '<Box id="7"/>');
  });

  test('two branches in one body get an error that names both', () => {
    const options = optionsFor(object({ a: result(integer(), text()) }));
    assert.throws(
      () => fromXml('<Box><ok/><failed/></Box>', options),
      /send only one of 'ok', 'failed'/,
    );
  });
});

describe('names that collide across branches', () => {
  const Address = object({ zip: integer() }, { name: 'address' });
  const zip = '<zip>1</zip>';
  const branches = [object({ billing: ref('Address') }), object({ shipping: ref('Address') })];

  for (const keyword of ['oneOf', 'anyOf']) {
    for (const [version, xml] of [
      ['3.0.3', Address.xml],
      ['3.2.0', undefined],
    ] as const) {
      test(`take the keys under ${keyword}, in ${version}`, () => {
        const options = optionsFor(
          { [keyword]: branches },
          { Address: { ...Address, xml } },
          version,
        );
        for (const key of ['billing', 'shipping']) {
          assertBothWays(options, { [key]: { zip: 1 } }, `<Box><${key}>${zip}</${key}></Box>`);
        }
      });
    }
  }

  test('take the keys for lists of one component', () => {
    const oneOf = ['from', 'to'].map((key) => object({ [key]: list(ref('Stop')) }));
    const options = optionsFor({ oneOf }, { Stop: object({ zip: integer() }) });
    assertBothWays(options, { to: [{ zip: 1 }] }, `<Box><to>${zip}</to></Box>`);
  });

  test("stay if the element's name tells the branch", () => {
    const oneOf = branches.map((it, index) => ({ ...it, xml: { name: ['bill', 'ship'][index] } }));
    const options = fromOpenApi({ oneOf }, { components: { schemas: { Address } } });
    assertBothWays(options, { shipping: { zip: 1 } }, `<ship><address>${zip}</address></ship>`);
  });

  test('stay if a discriminator tells the branch', () => {
    const [Bill, Ship] = branches.map((it) => object({ kind: text(), ...it.properties }));
    const Box = { oneOf: [ref('Bill'), ref('Ship')], discriminator: { propertyName: 'kind' } };
    assertBothWays(
      optionsFor(Box, { Address, Bill, Ship }),
      { kind: 'Ship', shipping: { zip: 1 } },
      `<Box><kind>Ship</kind><address>${zip}</address></Box>`,
    );
  });
});

describe('a discriminator', () => {
  const pets = (kind, more) =>
    optionsFor(
      { oneOf: [ref('Dog'), ref('Cat')], discriminator: { propertyName: 'kind', ...more } },
      { Cat: object({ kind, tag: integer() }), Dog: object({ kind, tag: text() }) },
      '3.2.0',
    );
  const xmlOf = (kind) => `<Box><kind>${kind}</kind><tag>7</tag></Box>`;

  for (const [type, cat, dog] of [
    ['integer', 1, 2],
    ['boolean', true, false],
  ]) {
    test(`may be of type ${type}`, () => {
      const options = pets({ type }, { mapping: { [`${cat}`]: 'Cat', [`${dog}`]: 'Dog' } });
      assertBothWays(options, { kind: cat, tag: 7 }, xmlOf(cat));
      assertBothWays(options, { kind: dog, tag: '7' }, xmlOf(dog));
    });
  }

  test('takes defaultMapping for a value that is missing or unknown', () => {
    const options = pets(text(), { defaultMapping: 'Cat' });
    assertBothWays(options, { tag: 7 }, '<Box><tag>7</tag></Box>');
    assertBothWays(options, { kind: 'Lynx', tag: 7 }, xmlOf('Lynx'));
    assertBothWays(options, { kind: 'Dog', tag: '7' }, xmlOf('Dog'));
  });

  test('follows x-discriminator-value', () => {
    const Box = { ...object({ kind: text() }), discriminator: 'kind' };
    const Cat = { 'x-discriminator-value': 'c', allOf: [ref('Box'), object({ tag: integer() })] };
    assertBothWays(optionsFor(Box, { Cat }), { kind: 'c', tag: 7 }, xmlOf('c'));
  });
});

test('INF is accepted where one branch is a double', () => {
  const options = optionsFor(
    object({ u: { oneOf: [{ type: 'number', format: 'double' }, { type: 'boolean' }] } }),
  );
  assertBothWays(options, { u: 'INF' }, '<Box><u>INF</u></Box>');
  assertBothWays(options, { u: true }, '<Box><u>true</u></Box>');
});

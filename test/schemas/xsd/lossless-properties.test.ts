import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { toXml, XmlError } from 'xml-responses';
import { fromXsd } from 'xml-responses/xsd';
import { parse } from '../../helpers/xml';
import { el, MANY, OURS, problemsOf, root, save, schema, seq } from '../../helpers/xsd';
import { randomDocument, randomSchema } from './random-schemas';
import { meaningOf, roundTrip } from './whole';

const seed = Number(process.env.SEED ?? 20);

test('a valid document of a random schema comes back whole', async (t) => {
  const [file] = save(t, '');
  let checked = 0;
  const isWhole = async (generate) => {
    const pick = (...choices) => choices[generate(() => fc.noBias(fc.nat(choices.length - 1)))];
    const model = randomSchema(pick);
    const documents = Array.from({ length: 4 }, () => randomDocument(model, pick));
    // libxml2 refuses a schema in which a child could stand at two places.
    const problems = await problemsOf(documents, model.text).catch(() => []);
    const valid = documents.filter((_, index) => problems[index]?.length === 0);
    fc.pre(valid.length > 0);

    writeFileSync(file, model.text);
    const options = fromXsd(file, { root: 'r', lossless: true });
    for (const xml of valid) {
      try {
        const again = roundTrip(xml, options);
        assert.deepEqual(meaningOf(again), meaningOf(xml), `It came back as ${again}`);
        assert.deepEqual(await problemsOf([again], model.text), [[]], again);
      } catch (cause) {
        throw new Error(`${cause.message}\n${xml}\n${model.text}`, { cause });
      }
      checked++;
    }
  };
  const numRuns = Number(process.env.RUNS ?? 120);
  await fc.assert(fc.asyncProperty(fc.gen(), isWhole), { seed, numRuns, endOnFailure: true });
  assert.ok(checked > 3 * numRuns, `only ${checked} documents were valid`);
});

test('whatever the three keys hold, the result is well-formed XML or an XmlError', (t) => {
  const open = `<xs:any namespace="##other" processContents="lax" ${MANY}/>`;
  const content = `${seq(el('a', 'xs:QName', MANY) + open)}<xs:anyAttribute namespace="##other"/>`;
  const files = save(t, schema(root(content, 'mixed="true"'), OURS));
  const options = fromXsd(files, { root: 'r', lossless: true });

  const nasty = fc.constantFrom(
    ...[
      '',
      ' ',
      'a b',
      '<x>',
      '"><evil/>',
      ']]>',
      '<!--',
      '&amp;',
      '\0',
      '\ud800',
      '1x',
      'x:',
      ':x',
    ],
    ...['xmlns', 'xmlns:x', 'xmlns:xml', 'xmlns:xmlns', 'xmlns:ns1', 'xmlns:xsi', 'xmlns:', 'u:x'],
    ...['xsi:type', 'xsi:nil', 'xml:lang', '__proto__', 'constructor', 'toJSON', 'x:a:b', 'ns1:a'],
    ...['urn:t', 'http://www.w3.org/2000/xmlns/', 'http://www.w3.org/XML/1998/namespace'],
  );
  const mostly = (usual, other = fc.oneof(nasty, fc.jsonValue({ maxDepth: 1 }))) =>
    fc.oneof({ arbitrary: usual, weight: 12 }, { arbitrary: other, weight: 1 });
  const name = fc.constantFrom('x:a', 'x:b', 'y:a');
  const attributes = mostly(
    fc.dictionary(mostly(name, nasty), mostly(nasty), { maxKeys: 2 }).chain((own) =>
      mostly(fc.constant('urn:y'), fc.oneof(nasty, fc.constant('urn:x'))).map((uri) => ({
        ...{ 'xmlns:x': 'urn:x', 'xmlns:y': uri },
        ...own,
      })),
    ),
  );
  const { element } = fc.letrec((tie) => ({
    element: mostly(fc.record({ name: mostly(name), attributes, content: tie('content') })),
    content: mostly(fc.array(fc.oneof({ maxDepth: 3 }, nasty, tie('element')), { maxLength: 2 })),
  }));
  const data = fc.record({
    a: fc.constant(['one', 'two']),
    xmlOrder: mostly(fc.array(mostly(fc.constantFrom('a', 'value', 'xmlElements')))),
    xmlElements: mostly(fc.array(element, { maxLength: 2 })),
    xmlAttributes: attributes,
  });

  const outcomes = { written: 0, refused: 0 };
  const isSafe = (value) => {
    let xml;
    try {
      xml = toXml(value, { ...options, format: 'none' });
    } catch (error) {
      assert.ok(error instanceof XmlError, error.stack);
      outcomes.refused++;
      return;
    }
    // The root and its own children stay what they are, and no text has become an element.
    const { name: rootName, children } = meaningOf(xml);
    assert.equal(rootName, '{urn:t}r');
    assert.equal(children.filter((it) => it.name?.startsWith('{urn:t}')).length, 2, xml);
    assert.doesNotMatch(JSON.stringify(parse(xml)), /"name":"evil"|"comment"/);
    outcomes.written++;
  };
  fc.assert(fc.property(data, isSafe), { seed, numRuns: 2000 });
  assert.ok(outcomes.written > 200 && outcomes.refused > 200, JSON.stringify(outcomes));
});

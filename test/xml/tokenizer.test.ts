// Our shortcut for simple tags, against saxes as it comes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { fromXml } from 'xml-responses';
import { generate, parse as parseNodes } from 'xml-responses/builder';
import { parse } from '../helpers/xml';

const outcomeOf = (read) => {
  try {
    return read();
  } catch {
    return 'refused';
  }
};

test('a document is accepted exactly where saxes accepts it, with the same elements', () => {
  const name = fc.constantFrom(
    'a',
    'ab',
    'A_1',
    'a.b-c',
    'p:a',
    'é',
    'aé',
    'a\u{10000}',
    '1',
    '-a',
    '',
  );
  const stray = fc.constantFrom(
    '<',
    '>',
    '/',
    ' ',
    '\n',
    'x',
    '</>',
    '<a',
    '</a',
    '<a>',
    '</a>',
    '<a/>',
  );
  const { content } = fc.letrec((tie) => ({
    element: fc
      .tuple(
        name,
        fc.constantFrom('', '', '', ' ', ' k="1"'),
        tie('content'),
        fc.constantFrom('', '', ' '),
      )
      .map(([tag, attributes, inside, space]) => `<${tag}${attributes}>${inside}</${tag}${space}>`),
    content: fc
      .array(fc.oneof({ maxDepth: 3 }, stray, tie('element'), tie('element')), { maxLength: 2 })
      .map((parts) => parts.join('')),
  }));
  let accepted = 0;
  const agrees = (inside, after) => {
    const xml = `<r xmlns:p="urn:p">${inside}</r>${after}`;
    const expected = outcomeOf(() => parse(xml));
    const nodes = outcomeOf(() => parseNodes(xml));
    assert.deepEqual(
      nodes === 'refused' ? nodes : parse(generate(nodes, { format: 'none' })),
      expected,
    );
    if (expected !== 'refused') accepted++;
  };
  const after = fc.constantFrom('', '', '', '<a></a>', '</r>');
  fc.assert(fc.property(content, after, agrees), { seed: 3, numRuns: 3000 });
  assert.ok(accepted > 500 && accepted < 2500, `${accepted} were accepted`);
});

test('an error after such tags has its column', () => {
  assert.throws(() => fromXml('<r>\n<ab></ab><\u{10000}></\u{10000}>\0</r>'), {
    line: 2,
    column: 17,
  });
});

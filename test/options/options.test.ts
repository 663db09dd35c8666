import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { resolver, toXml, toXmlBuffer, toXmlStream, xmlResponses, xmlRoot } from 'xml-responses';
import { comment, doctype, element, instruction } from 'xml-responses/builder';
import { compact, DECLARATION, XSI } from '../helpers/xml';

const snake = (key) => key.replace(/[A-Z ]/g, (char) => `_${char.trim().toLowerCase()}`);
const tabs = { indent: (level) => '\t'.repeat(level), lineBreak: '\r\n' };
const BAD = 'a\0b\ud800c\ufffe';

for (const [options, value, xml] of [
  [{ format: tabs }, { a: { b: 1 } }, '<r>\r\n\t<a>\r\n\t\t<b>1</b>\r\n\t</a>\r\n</r>'],
  [{ format: 'indent', whitespace: '\t' }, { a: 1 }, '<r>\n\t<a>1</a>\n</r>'],
  [{ empty: 'squeezed' }, { a: null }, '<r><a></a></r>'],
  [{ empty: 'full', format: 'indent' }, { a: [] }, '<r>\n  <a>  </a>\n</r>'],
  [
    { declaration: true, standalone: true },
    1,
    '<?xml version="1.0" encoding="UTF-8" standalone="yes"?><r>1</r>',
  ],
  [
    { declaration: true, standalone: false },
    1,
    '<?xml version="1.0" encoding="UTF-8" standalone="no"?><r>1</r>',
  ],
  [
    { declaration: true, encoding: 'Shift_JIS' },
    '€',
    '<?xml version="1.0" encoding="Shift_JIS"?><r>€</r>',
  ],
  [{ nulls: 'omit' }, { a: null, b: [null, 1] }, '<r><b><b/><b>1</b></b></r>'],
  [{ nulls: 'omit' }, null, '<r/>'],
  [
    { nulls: 'nil' },
    { a: null, b: NaN },
    `<r><a ${XSI} xsi:nil="true"/><b ${XSI} xsi:nil="true"/></r>`,
  ],
  [
    { nulls: 'nil', xmlns: { xsi: XSI.slice(11, -1) } },
    [null],
    `<r ${XSI}><item xsi:nil="true"/></r>`,
  ],
  [
    { nulls: 'nil', empty: 'full', format: 'indent' },
    [null],
    `<r>\n  <item ${XSI} xsi:nil="true"></item>\n</r>`,
  ],
  [{ invalidChars: 'replace' }, BAD, '<r>a\ufffdb\ufffdc\ufffd</r>'],
  [{ invalidChars: 'strip' }, BAD, '<r>abc</r>'],
  [
    { fieldName: snake },
    { unitCost: 1, 'net sum': [2] },
    '<r><unit_cost>1</unit_cost><net_sum><net_sum>2</net_sum></net_sum></r>',
  ],
  [
    { fieldName: snake },
    { '@typeOf': 1, 'x:y': 2 },
    '<r><entry key="@typeOf">1</entry><entry key="x:y">2</entry></r>',
  ],
  [{ fieldName: snake, fields: { aB: 'aB' } }, { aB: 1 }, '<r><aB>1</aB></r>'],
  [
    { fieldName: (key) => `p:${key}`, xmlns: { p: 'urn:p' } },
    { a: 1 },
    '<r xmlns:p="urn:p"><p:a>1</p:a></r>',
  ],
  [
    { itemName: (key) => key.slice(0, -1) },
    { tags: ['x'], s: [1] },
    '<r><tags><tag>x</tag></tags><s><s>1</s></s></r>',
  ],
  [{ root: undefined, nulls: undefined }, { a: null }, '<r><a/></r>'],
]) {
  test(`${Object.keys(options)} gives ${JSON.stringify(xml)}`, () => {
    assert.equal(compact(value, options), xml);
  });
}

test('a prolog stands between the declaration and the root', () => {
  const prolog = [doctype('r', { system: 'r.dtd' }), instruction('style', 'a="1"'), comment('c')];
  const lines = [
    DECLARATION,
    '<!DOCTYPE r SYSTEM "r.dtd">',
    '<?style a="1"?>',
    '<!--c-->',
    '<r>1</r>',
  ];
  assert.equal(toXml(1, 'r', { prolog }), lines.join('\n'));
});

test('an options object that was changed is read again', () => {
  const options = { format: 'none', declaration: false, root: 'a' };
  assert.equal(toXml(1, options), '<a>1</a>');
  options.root = 'b';
  assert.equal(toXml(1, options), '<b>1</b>');
  options.attributes = { v: 1 };
  toXml(1, options);
  options.attributes.v = 2;
  assert.equal(toXml(1, options), '<b v="2">1</b>');
});

test('options that only look like earlier ones are not taken for them', () => {
  for (const text of ['a', 'b']) {
    assert.equal(compact(1, { resolvers: [resolver('number', () => text)] }), `<r>${text}</r>`);
    assert.equal(compact(1, { prolog: [comment(text)] }), `<!--${text}--><r>1</r>`);
  }
  compact(1, { order: [] });
  assert.throws(() => compact(1, { order: {} }), TypeError);
  toXml(1, 'r', {});
  assert.throws(() => toXml(1, 'r', 5), TypeError);
});

describe('a wrong option is a TypeError where it is given', () => {
  for (const [call, message] of [
    [
      () => toXml(1, { indent: true }),
      /^toXml options has an unknown option 'indent'; it takes root,/,
    ],
    [() => toXml(1, 'a b'), "toXml root must be a valid XML name, not 'a b'"],
    [() => toXml(1, 'r', 'none'), "toXml options must be a plain object, not 'none'"],
    [
      () => toXml(1, { nulls: 'skip' }),
      "toXml options.nulls must be one of 'empty', 'omit', 'nil', not 'skip'",
    ],
    [() => toXml(1, { maxDepth: 0 }), 'toXml options.maxDepth must be a positive integer, not 0'],
    [() => toXml(1, { whitespace: '<' }), /whitespace must be spaces, tabs or line breaks/],
    [
      () => toXml([1], { format: { indent: () => '<', lineBreak: '' } }),
      /format.indent\(0\) must be spaces/,
    ],
    [() => toXml(1, { encoding: 'x"?>' }), /encoding must be the name of an encoding/],
    [
      () => toXml(1, { prolog: [element('a')] }),
      /prolog must be doctype, instruction or comment nodes/,
    ],
    [() => toXml(1, { resolvers: [() => 1] }), /resolvers\[0\] must be a resolver\(\)/],
    [() => toXml(1, { strictAccept: true }), /unknown option 'strictAccept'/],
    [
      () => toXmlBuffer(1, { encoding: 'UTF-16' }),
      /encoding must be 'UTF-8', 'ISO-8859-1' or 'US-ASCII'/,
    ],
    [() => toXmlStream({}), /items must be an iterable/],
    [() => xmlResponses({ encoding: 'UTF-16' }), /^xmlResponses options.encoding must be/],
    [() => xmlResponses({ types: ['text/html'] }), /types\[0\] must be an XML media type/],
    [() => xmlResponses({ types: [] }), /types must be one XML media type or more/],
    [
      () => xmlResponses({ formatParam: true }),
      /formatParam must be the name of a query parameter/,
    ],
    [() => xmlResponses({ errorRoot: '1' }), /errorRoot must be a valid XML name/],
    [() => xmlRoot(), 'The name given to xmlRoot must be a valid XML name, not undefined'],
    [
      () => xmlRoot('r', { fields: { a: { as: 'attr' } } }),
      /^xmlRoot options.fields.a.as must be one of/,
    ],
  ]) {
    test(String(message), () => assert.throws(call, { name: 'TypeError', message }));
  }
});

describe('a misspelt option gets the nearest name before the list of all', () => {
  for (const [options, meant] of [
    [{ feilds: {} }, 'fields'],
    [{ FieldName: String }, 'fieldName'],
    [{ list: 'unwrapped' }, 'lists'],
    [{ fields: { id: { wraped: false } } }, 'wrapped'],
  ]) {
    test(meant, () =>
      assert.throws(() => toXml(1, options), new RegExp(`; did you mean '${meant}'\\? .*it takes`)),
    );
  }

  test("OpenAPI's word for an attribute", () =>
    assert.throws(
      () => toXml(1, { fields: { id: { attribute: true } } }),
      /write as: 'attribute'/,
    ));

  test('and a name that is like none gets only the list', () =>
    assert.throws(() => toXml(1, { colour: 1 }), /'colour'; it takes root,/));
});

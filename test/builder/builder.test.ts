import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { toXml } from 'xml-responses';
import {
  cdata,
  comment,
  declaration,
  doctype,
  document,
  element,
  generate,
  generateChunks,
  instruction,
  postwalk,
  prewalk,
  raw,
  traverse,
} from 'xml-responses/builder';
import { compact, DECLARATION, parse, textOf } from '../helpers/xml';

const chunked = (nodes, options?) => Buffer.concat([...generateChunks(nodes, options)]).toString();

describe('generate', () => {
  for (const [nodes, xml, options] of [
    [element('person'), '<person/>'],
    [element('person', 'Josh'), '<person>Josh</person>'],
    [element('a', ''), '<a></a>'],
    [element('a', 0), '<a>0</a>'],
    [
      element('a', { id: 1, no: null, none: undefined, off: false, at: new Date(0) }),
      '<a id="1" off="false" at="1970-01-01T00:00:00.000Z"/>',
    ],
    [element('a', { q: '"<\n' }, '&amp;'), '<a q="&quot;&lt;&#10;">&amp;amp;</a>'],
    [element('a', { id: 1 }, [element('b', 'x'), null, 'text']), '<a id="1"><b>x</b>text</a>'],
    [
      element('a', null, { b: 'x', c: { d: 1 }, e: null }),
      '<a>\n  <b>x</b>\n  <c>\n    <d>1</d>\n  </c>\n</a>',
    ],
    [element('a', [null, [], undefined, [element('b')]]), '<a>\n  <b/>\n</a>'],
    [element('p', ['Use ', element('i', 'two'), '!']), '<p>Use <i>two</i>!</p>'],
    [
      element('r', [element('p', [element('i', [element('b')]), '!']), element('q')]),
      '<r>\n  <p><i><b/></i>!</p>\n  <q/>\n</r>',
    ],
    [element('a', { 'xml:space': 'preserve' }, element('b')), '<a xml:space="preserve"><b/></a>'],
    [element('a', cdata('1]]>2')), '<a><![CDATA[1]]]]><![CDATA[>2]]></a>'],
    [element('a', raw('<b>&amp;</b>')), '<a><b>&amp;</b></a>'],
    [element('a', [comment(' c '), instruction('go')]), '<a>\n  <!-- c -->\n  <?go?>\n</a>'],
    [element('a', document('b')), '<a>\n  <b/>\n</a>'],
    [[element('p:a'), element('b')], '<p:a/>\n<b/>'],
    [document('person', { id: 1 }, 'Josh'), `${DECLARATION}\n<person id="1">Josh</person>`],
    [document('a', 'x'), `${DECLARATION}<a>x</a>`, { format: 'none' }],
    [document('a'), '<a/>', { declaration: false }],
    [
      [declaration(), element('a')],
      '<?xml version="1.0" encoding="US-ASCII" standalone="yes"?>\n<a/>',
      { encoding: 'US-ASCII', standalone: true },
    ],
    [
      document([doctype('g', { system: 'hello.dtd' }), element('g', 'Hi')]),
      `${DECLARATION}\n<!DOCTYPE g SYSTEM "hello.dtd">\n<g>Hi</g>`,
    ],
    [doctype('html', { public: ['-//A//B', 'b.dtd'] }), '<!DOCTYPE html PUBLIC "-//A//B" "b.dtd">'],
    [doctype('a', { system: 'x"><b>' }), `<!DOCTYPE a SYSTEM 'x"><b>'>`],
    [
      element('outer', element('inner')),
      '<outer>\n  <inner>  </inner>\n</outer>',
      { empty: 'full' },
    ],
    [
      element('outer', element('inner')),
      '<outer>\n  <inner></inner>\n</outer>',
      { empty: 'squeezed' },
    ],
    [element('a', element('b')), '<a>\n\t<b/>\n</a>', { whitespace: '\t' }],
    [
      element('a', element('b')),
      '<a>\r\n <b/>\r\n</a>',
      { format: { indent: (level) => ' '.repeat(level), lineBreak: '\r\n' } },
    ],
  ]) {
    test(JSON.stringify(xml), () => {
      assert.equal(generate(nodes, options), xml);
      assert.equal(chunked(nodes, options), xml);
    });
  }
});

describe('what would break out or be malformed is an XmlError', () => {
  const strip = { invalidChars: 'strip' };

  for (const [make, code] of [
    [() => element('x><y'), 'XML_INVALID_NAME'],
    [() => element('a', { 'a="1" b': 1 }), 'XML_INVALID_NAME'],
    [() => element('a', {}, { 'b c': 1 }), 'XML_INVALID_NAME'],
    [() => element('xmlns:a'), 'XML_INVALID_NAME'],
    [() => element('a', { b: {} }), 'XML_INVALID_VALUE'],
    [() => element('a', [{ ...raw('<b/>') }]), 'XML_INVALID_VALUE'],
    [() => element('a', doctype('a')), 'XML_INVALID_VALUE'],
    [() => element('a', { 'xmlns:p': '' }), 'XML_INVALID_VALUE'],
    [() => comment('x-->y-'), 'XML_INVALID_VALUE'],
    [() => generate(comment('-\0->'), strip), 'XML_INVALID_VALUE'],
    [() => instruction('a', '?>'), 'XML_INVALID_VALUE'],
    [() => generate(instruction('a', '?\0>'), strip), 'XML_INVALID_VALUE'],
    [() => instruction('XML'), 'XML_INVALID_NAME'],
    [() => doctype('a', { system: `"'` }), 'XML_INVALID_VALUE'],
    [() => doctype('a', { public: ['"', 'a'] }), 'XML_INVALID_VALUE'],
    [() => document([]), 'XML_INVALID_VALUE'],
    [() => document([element('a'), element('b')]), 'XML_INVALID_VALUE'],
    [() => document([element('a'), 'text']), 'XML_INVALID_VALUE'],
    [() => document([element('a'), doctype('a')]), 'XML_INVALID_VALUE'],
    [() => generate([element('a'), declaration()]), 'XML_INVALID_VALUE'],
    [() => generate(document('p:a')), 'XML_INVALID_NAME'],
    [
      () => generate(element('a', { 'xmlns:p': 'u', 'xmlns:q': 'u', 'p:x': 1, 'q:x': 2 })),
      'XML_INVALID_NAME',
    ],
  ]) {
    test(String(make), () => assert.throws(make, { name: 'XmlError', code }));
  }

  test('and names the place', () => {
    assert.throws(() => generate(document('a', element('b', element('p:c')))), { path: 'a.b.p:c' });
  });
});

test('nodes are immutable', () => {
  const children = ['x'];
  const node = element('a', { id: 1 }, children);
  children.push('y');
  assert.deepEqual([node.name, node.attributes, node.children], ['a', { id: 1 }, ['x']]);
  assert.ok([node, node.attributes, node.children].every(Object.isFrozen));
});

test('generateChunks writes a chunk only when it is asked for', () => {
  const rows = Array.from({ length: 5000 }, (_, index) => element('row', index));
  const [first] = generateChunks(element('a', [rows, '\0']), { invalidChars: 'throw' });
  assert.match(Buffer.from(first).toString(), /^<a><row>0<\/row>/);
  assert.throws(() => chunked(element('a', [rows, '\0']), { invalidChars: 'throw' }), {
    code: 'XML_INVALID_CHAR',
  });
  assert.equal(chunked(element('a', rows)), generate(element('a', rows)));
});

test('depth is no limit', () => {
  const deep = Array.from({ length: 20_000 }).reduce((inner) => element('a', inner), 'x');
  assert.equal(
    generate(
      prewalk(deep, (it) => it),
      { format: 'none' },
    ).length,
    20_000 * 7 + 1,
  );
});

describe('walks', () => {
  const tree = element('a', [element('b', [element('c'), 'text']), element('d')]);
  const note = (mark) => (node, seen) => [node, seen + mark + node.name];
  const upper = ({ name, attributes, children }) =>
    element(name.toUpperCase(), attributes, children);

  test('visit in order', () => {
    assert.equal(prewalk(tree, '', note(''))[1], 'abcd');
    assert.equal(postwalk(tree, '', note(''))[1], 'cbda');
    assert.equal(traverse(tree, '', note('+'), note('-'))[1], '+a+b+c-c-b+d-d-a');
  });

  test('return a new tree of the same kind', () => {
    assert.equal(generate(postwalk(tree, upper), { format: 'none' }), '<A><B><C/>text</B><D/></A>');
    assert.equal(generate(prewalk(document('a'), upper)), `${DECLARATION}\n<A/>`);
    assert.deepEqual(
      prewalk([tree, tree], upper).map(({ name }) => name),
      ['A', 'A'],
    );
    assert.equal(tree.name, 'a');
  });

  test('prewalk goes on into the children that it was given', () => {
    const grown = prewalk(element('a'), (node) =>
      node.name === 'a' ? element('a', element('b')) : upper(node),
    );
    assert.equal(generate(grown, { format: 'none' }), '<a><B/></a>');
  });

  test('refuse a result that is no element', () => {
    assert.throws(() => prewalk(tree, (node) => ({ ...node })), {
      name: 'TypeError',
      message: /made by element\(\)/,
    });
  });
});

describe('in the converter', () => {
  test("a node is its field's content", () => {
    const xml = toXml({ a: element('b', element('c')), d: raw('<e/>') }, 'r', {
      declaration: false,
    });
    assert.equal(xml, '<r>\n  <a>\n    <b>\n      <c/>\n    </b>\n  </a>\n  <d><e/></d>\n</r>');
  });

  test('a node sees the prefixes declared around it', () => {
    assert.equal(
      compact({ a: element('p:b') }, { xmlns: { p: 'urn:p' } }),
      '<r xmlns:p="urn:p"><a><p:b/></a></r>',
    );
    assert.throws(() => compact({ a: element('p:b') }), {
      code: 'XML_INVALID_NAME',
      path: 'a.p:b',
    });
  });

  test('an element is its own root, unless one is given', () => {
    assert.equal(compact(element('a')), '<a/>');
    assert.equal(compact(element('a'), { root: 'b' }), '<b><a/></b>');
  });

  test('parsed JSON cannot forge a node', () => {
    const forged = JSON.parse(JSON.stringify({ ...raw('<b/>'), constructor: { name: 'Node' } }));
    assert.equal(textOf(parse(compact({ forged }))), 'raw<b/>Node');
  });
});

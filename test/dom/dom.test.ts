import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SaxesParser } from 'saxes';
import { comment, doctype, generate, instruction } from 'xml-responses/builder';
import { editDom, fromDom, toDom } from 'xml-responses/dom';
import { create, fragment } from 'xmlbuilder2';
import { FRAMEWORKS, XML } from '../helpers/http';
import { compact, DECLARATION, parse, textOf } from '../helpers/xml';

const AWKWARD = { a: 'AT&T; &amp;', b: ' ', c: 'x\r\n&#10;', d: '1]]>2', e: '"\t\n&lt;' };

test('toDom gives a document to query', () => {
  const root = toDom({ id: 1, tags: ['a'] }, 'order', {
    fields: { id: { as: 'attribute' } },
  }).root();
  assert.deepEqual(root.toObject(), { order: { '@id': '1', tags: { tags: 'a' } } });
});

test('a value comes through the DOM unchanged', () => {
  const options = {
    xmlns: { '': 'urn:a?b&c', p: 'urn:p' },
    prolog: [doctype('r', { public: ['a', 'b'] }), comment('c'), instruction('d', 'e')],
    fields: { d: { cdata: true }, e: { as: 'attribute', name: 'p:e' } },
  };
  const throughDom = generate(fromDom(toDom(AWKWARD, 'r', options)), { format: 'none' });
  assert.equal(throughDom, DECLARATION + compact(AWKWARD, options));
});

test('fromDom declares the namespaces that a DOM only knows', () => {
  const doc = create().ele('urn:a', 'a').att('urn:p', 'p:x', '1').att('urn:q', 'y', '2');
  doc.ele('b').up().ele('urn:p', 'p:c').up().ele('urn:d', 'd');
  assert.equal(
    compact(fromDom(doc)),
    '<a xmlns="urn:a" xmlns:p="urn:p" xmlns:ns1="urn:q" p:x="1" ns1:y="2"><b/><p:c/><d xmlns="urn:d"/></a>',
  );
});

test('fromDom takes an element or a fragment to embed', () => {
  const two = fragment().ele('x').txt('&amp;').up().ele('y').up();
  const value = { a: fromDom(create().ele('b').ele('c')), d: fromDom(two) };
  assert.equal(compact(value), '<r><a><c/></a><d><x>&amp;amp;</x><y/></d></r>');
});

test('wrong arguments are clear errors', () => {
  assert.throws(() => fromDom('<a/>'), /must be an xmlbuilder2 builder/);
  assert.throws(() => editDom(async () => {}), /cannot wait/);
});

for (const [framework, serve] of FRAMEWORKS) {
  test(`${framework}: editDom keeps the text exact, and indents what it adds`, async (t) => {
    const transform = editDom((doc) => doc.root().att('version', '2').ele('added').txt('R&D;'));
    const route = { root: 'r', format: 'indent', transform };
    const { text } = await (
      await serve(t, { route, handler: ({ json }) => json(AWKWARD) })
    ).get(XML);
    const { attributes, children } = parse(text);
    assert.deepEqual(attributes, { version: '2' });
    assert.deepEqual(children.filter((it) => it.name).map(textOf), [
      ...Object.values(AWKWARD),
      'R&D;',
    ]);
    assert.ok(text.endsWith('\n  <added>R&amp;D;</added>\n</r>'));
  });
}

test('each name keeps its namespace', () => {
  const namesIn = (builder) => {
    const names = [];
    const parser = new SaxesParser({ xmlns: true });
    parser.on('opentag', (tag) => {
      const own = [
        tag,
        ...Object.values(tag.attributes).filter(({ name }) => !/^xmlns/.test(name)),
      ];
      names.push(...own.map(({ uri, local }) => `${uri} ${local}`));
    });
    parser.write(generate(fromDom(builder.doc()))).close();
    return names;
  };
  assert.deepEqual(namesIn(create().ele('urn:a', 'a').ele(null, 'b')), ['urn:a a', ' b']);
  assert.deepEqual(namesIn(create().ele('urn:a', 'p:a').att('urn:b', 'p:x', '1')), [
    'urn:a a',
    'urn:b x',
  ]);
  assert.deepEqual(namesIn(create().ele('a', { xmlns: 'urn:a' }).ele('b')), ['urn:a a', 'urn:a b']);
  const inherited = create()
    .ele('urn:a', 'p:a')
    .ele('urn:a', 'p:b')
    .att('urn:b', 'p:x', '1')
    .att('urn:c', 'p:y', '2');
  assert.deepEqual(namesIn(inherited), ['urn:a a', 'urn:a b', 'urn:b x', 'urn:c y']);
});

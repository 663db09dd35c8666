import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fromXml, XmlError } from 'xml-responses';
import { cdata, comment, element, generate, parse, postwalk } from 'xml-responses/builder';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

for (const xml of [
  '<p>Take <b>both</b> <i/>now &amp; &lt;then</p>',
  '<a:r id="1" xmlns:a="urn:a" a:id="2" xmlns="urn:b" __proto__="3"><a:b xml:lang="en"/>\n</a:r>',
  `${DECLARATION}<?style href="a"?><!-- a --><r><![CDATA[<]]><!--b--><?p?></r><!--c-->`,
  '<!DOCTYPE r><r/>',
  `<!DOCTYPE r SYSTEM 'a"[b].dtd'><r/>`,
  '<!DOCTYPE r PUBLIC "-//A//EN" "a.dtd"><r/>',
]) {
  test(`generate writes again what parse has read: ${xml}`, () => {
    assert.equal(generate(parse(xml), { format: 'none' }), xml);
  });
}

test("the nodes are the builder's own, and the walks take them", () => {
  const nodes = parse('\n<r n="1">a&#233;<b/><![CDATA[c]]></r>\n<!--d-->\n');
  assert.deepEqual(nodes, [
    element('r', { n: '1' }, ['aé', element('b'), cdata('c')]),
    comment('d'),
  ]);
  const renamed = postwalk(nodes, (it) => element(it.name.toUpperCase(), null, it.children));
  assert.equal(generate(renamed, { format: 'none' }), '<R>aé<B/><![CDATA[c]]></R><!--d-->');
});

test('bytes are decoded', () => {
  const latin = Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><r>é</r>', 'latin1');
  for (const bytes of [latin, Buffer.from('\ufeff<r>é</r>', 'utf16le')]) {
    assert.deepEqual(parse(bytes).at(-1).children, ['é']);
  }
});

test('it has the errors of fromXml', () => {
  for (const xml of [
    '<r>\n<a>b & c</a></r>',
    '<p:r/>',
    '<r/><r/>',
    '<!DOCTYPE r [<!ENTITY a "b">]><r>&a;</r>',
    '<a>'.repeat(66),
    Buffer.from('<r>é</r>', 'latin1'),
  ]) {
    assert.throws(
      () => parse(xml),
      (error) => {
        assert.throws(() => fromXml(xml), error);
        return error instanceof XmlError;
      },
    );
  }
  for (const xml of ['<!DOCTYPE r SYSTEM><r/>', '<!DOCTYPE 1><r/>', '<r><?a:b?></r>']) {
    assert.throws(() => parse(xml), { constructor: XmlError, code: 'XML_SYNTAX', line: 1 });
  }
  assert.throws(() => parse(7), /The document of parse must be a string or bytes/);
});

test('maxDepth can be raised beyond the call stack', () => {
  const xml = `${'<a>'.repeat(20_000)}${'</a>'.repeat(20_000)}`;
  assert.equal(parse(xml, { maxDepth: 20_000 })[0].name, 'a');
});

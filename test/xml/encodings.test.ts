import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { toXmlBuffer, toXmlStream } from 'xml-responses';
import { cdata, comment, document, element, generateChunks, raw } from 'xml-responses/builder';
import { validateXML } from 'xmllint-wasm';
import { parse, textOf } from '../helpers/xml';

const TEXT = 'é€😀';
const fields = { a: { as: 'attribute' }, c: { cdata: true } };
const value = { a: TEXT, b: TEXT, c: TEXT };

/** As libxml2 reads the bytes, by their declaration. */
async function readBack(contents) {
  const { normalized } = await validateXML({
    xml: { fileName: 'a.xml', contents },
    normalization: 'c14n',
  });
  const { attributes, children } = parse(normalized);
  return [attributes.a, ...children.map(textOf)];
}

for (const [encoding, highestByte] of [
  ['UTF-8', 0xf0],
  ['ISO-8859-1', 0xe9],
  ['us-ascii', 0x78],
]) {
  describe(encoding, () => {
    const options = { encoding, format: 'none' };

    test('the converter and the builder write the same real bytes', async () => {
      const bytes = toXmlBuffer(value, 'r', { ...options, fields });
      assert.deepEqual(await readBack(bytes), [TEXT, TEXT, TEXT]);
      assert.equal(Math.max(...bytes), highestByte);
      const tree = document('r', { a: TEXT }, { b: TEXT, c: cdata(TEXT) });
      assert.deepEqual(Buffer.concat([...generateChunks(tree, options)]), bytes);
    });

    test('so does a stream', async () => {
      const streamed = Buffer.concat(await toXmlStream([value, value], options).toArray());
      assert.deepEqual(streamed, toXmlBuffer([value, value], options));
    });
  });
}

test('a key that does not fit is an entry', () => {
  const bytes = toXmlBuffer({ é: 1, я: 2 }, 'r', {
    encoding: 'ISO-8859-1',
    format: 'none',
    declaration: false,
  });
  assert.equal(bytes.toString('latin1'), '<r><é>1</é><entry key="&#1103;">2</entry></r>');
});

for (const [place, body, options] of [
  ['a root', 1, { root: 'é' }],
  ['a mapped name', { a: 1 }, { fields: { a: 'é' } }],
  ["an attribute's name", { a: 1 }, { fields: { a: { as: 'attribute', name: 'é' } } }],
  ['an element', { a: element('é') }],
  ['a comment', 1, { prolog: comment('é') }],
  ['raw XML', { a: raw('é') }],
]) {
  test(`what does not fit in ${place} is an error`, () => {
    assert.throws(() => toXmlBuffer(body, { ...options, encoding: 'US-ASCII' }), {
      code: 'XML_INVALID_CHAR',
    });
  });
}

import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { describe, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { fromXml, fromXmlStream, toXmlBuffer, XmlError } from 'xml-responses';
import { fromXsd } from 'xml-responses/xsd';
import { z } from 'zod';
import { XSI } from '../helpers/xml';
import { el, MANY, root, save, schema, seq, type } from '../helpers/xsd';

async function outcomeOf(source, options?) {
  const rows = [];
  try {
    for await (const row of fromXmlStream(source, options)) rows.push(row);
  } catch (error) {
    return { rows, error };
  }
  return { rows };
}

async function rowsOf(source, options?) {
  const { rows, error } = await outcomeOf(source, options);
  assert.ifError(error);
  return rows;
}

function cut(whole, places) {
  const ends = [0, ...places.map((it) => it % (whole.length + 1)).sort((a, b) => a - b)];
  return ends.map((start, index) => whole.slice(start, ends[index + 1]));
}

const Item = z.object({ id: z.int(), title: z.string(), tags: z.array(z.string()).optional() });
const Feed = z.object({ channel: z.object({ title: z.string(), item: z.array(Item) }) });
const ids = z.array(z.int());

test('the rows are those of fromXml, however the bytes are cut', async () => {
  const text = fc.string({ unit: fc.constantFrom(...`&<>"' \t\r\na1é€😀`, ']]>') });
  const item = fc.record({ id: fc.integer(), title: text, tags: fc.array(text, { maxLength: 2 }) });
  const utf16 = (xml) => Buffer.from(`\ufeff${xml}`, 'utf16le');
  const ENCODERS = {
    text: (xml) => xml,
    'UTF-8': (xml) => Buffer.from(xml),
    'UTF-16LE': utf16,
    'UTF-16BE': (xml) => utf16(xml).swap16(),
    'ISO-8859-1': (xml) => Buffer.from(xml, 'latin1'),
  };
  const property = fc.asyncProperty(
    fc.array(item, { maxLength: 4 }),
    fc.constantFrom(...Object.keys(ENCODERS)),
    fc.record({
      lists: fc.constantFrom('wrapped', 'unwrapped'),
      format: fc.constantFrom('none', 'indent'),
    }),
    fc.array(fc.nat(), { maxLength: 40 }),
    async (items, encoding, shape, places) => {
      const options = { ...shape, schema: Feed };
      const written = { ...options, encoding: encoding === 'ISO-8859-1' ? encoding : 'UTF-8' };
      const bytes = toXmlBuffer({ channel: { title: 'é', item: items } }, written);
      const xml = bytes.toString(encoding === 'ISO-8859-1' ? 'latin1' : 'utf8');
      const whole = ENCODERS[encoding](xml.replaceAll('\n<', '\r\n<'));
      const rows = await rowsOf(cut(whole, places), { ...options, at: ['channel', 'item'] });
      assert.equal(rows.length, items.length);
      assert.deepEqual(rows, fromXml(whole, options).channel.item ?? []);
    },
  );
  await fc.assert(property, { seed: 20_261_224, numRuns: 400 });
});

describe('which elements are rows', () => {
  const P = 'xmlns:p="urn:p"';
  for (const [name, xml, options, rows] of [
    ["the root's children", '<r a="1"><a>1</a><b><c/></b></r>', {}, ['1', { c: '' }]],
    ['a typed root', '<r><a>1</a><a>2</a></r>', { schema: ids }, [1, 2]],
    [
      'fields type each row',
      '<r><o><n>1</n></o></r>',
      { fields: { n: { type: 'integer' } } },
      [{ n: 1 }],
    ],
    ['one untyped element', '<r><x>0</x><a>1</a></r>', { at: ['a'] }, ['1']],
    ['no such element', '<r><x>0</x></r>', { at: ['a'] }, []],
    ['an untyped wrapper is a row', '<r><a><b>1</b></a></r>', { at: ['a'] }, [{ b: '1' }]],
    [
      'a wrapper',
      '<r><a><b>1</b><b>2</b></a></r>',
      { at: ['a'], schema: z.object({ a: ids }) },
      [1, 2],
    ],
    [
      'a nil wrapper',
      `<r ${XSI}><a xsi:nil="true"/></r>`,
      { at: ['a'], schema: z.object({ a: ids }) },
      [],
    ],
    [
      'through a wrapped list',
      '<r><o><n><i>1</i><i>2</i></n></o><o><n><i>3</i></n></o></r>',
      { at: ['n'], schema: z.array(z.object({ n: ids })) },
      [1, 2, 3],
    ],
    [
      'through repeats',
      '<r><o><n>1</n><n>2</n></o><x><n/></x><o><n>3</n></o></r>',
      { at: ['o', 'n'] },
      ['1', '2', '3'],
    ],
    [
      'at has keys, not names',
      '<r><ids>1</ids><no>2</no></r>',
      {
        at: ['ids'],
        fields: { ids: { name: 'no', wrapped: false, type: 'integer' } },
        unmapped: 'throw',
      },
      [2],
    ],
    [
      'keyName',
      '<r><Row><Id>1</Id></Row></r>',
      { at: ['row'], keyName: (it) => it.toLowerCase() },
      [{ id: '1' }],
    ],
    [
      'an entry',
      '<r><entry key="a b">1</entry><entry key="c d">2</entry></r>',
      { at: ['a b'] },
      ['1'],
    ],
    [
      'a foreign namesake after',
      `<r ${P}><a>1</a><p:a>2</p:a><a>3</a></r>`,
      { at: ['a'] },
      ['1', '3'],
    ],
    ['a foreign namesake before', `<r ${P}><p:a>2</p:a><a>1</a></r>`, { at: ['a'] }, ['1']],
    ['the foreign namesake', `<r ${P}><p:a>2</p:a><a>1</a></r>`, { at: ['p:a'] }, ['2']],
    ['foreign rows alone', `<r ${P}><p:a>1</p:a><p:a>2</p:a></r>`, { at: ['a'] }, ['1', '2']],
    [
      'a stray child under omit',
      '<r><Count>two</Count><id>1</id><Sum/><id>2</id></r>',
      { item: 'id', schema: ids, unmapped: 'omit' },
      [1, 2],
    ],
    ['items with another name', '<r><n>1</n><n>2</n></r>', { item: 'id', schema: ids }, [1, 2]],
    [
      'a union in a row',
      '<r><a><n>1</n></a><a><a>2</a><a>3</a></a></r>',
      { schema: z.array(z.union([z.object({ n: z.int() }), ids])) },
      [{ n: 1 }, [2, 3]],
    ],
    [
      'a union at the last key',
      '<r><a><a>2</a><a>3</a></a></r>',
      { at: ['a'], schema: z.object({ a: z.union([z.object({ n: z.int() }), ids]) }) },
      [2, 3],
    ],
    [
      'other content is not read',
      '<r><n>x</n><n/>text<a><a>1</a></a></r>',
      { at: ['a'], schema: z.object({ n: z.int(), a: ids }) },
      [1],
    ],
    [
      'afterRead gets each row',
      '<r xmlns="urn:r"><a>1</a><a><![CDATA[2]]></a></r>',
      { afterRead: (row, document) => ({ row, ...document }) },
      ['1', '2'].map((row) => ({ row, root: 'r', namespace: 'urn:r' })),
    ],
  ]) {
    test(name, async () => {
      assert.deepEqual(await rowsOf(xml, options), rows);
      assert.deepEqual(await rowsOf([...xml], options), rows);
    });
  }
});

test("an XSD's rows are those of fromXml, with and without lossless", async (t) => {
  const any = `<xs:any processContents="lax" ${MANY}/>`;
  const files = save(
    t,
    schema(
      root(seq(el('p', 'P', MANY) + el('end') + any)) +
        type('P', seq(el('b') + any), 'mixed="true"'),
    ),
  );
  const xml = (text, last) =>
    `<r xmlns:o="urn:o"><p>a<b>1</b>${text}<o:x/></p><p><b>2</b></p><end/><o:p/>${last}</r>`;

  const plain = fromXsd(files, { root: 'r' });
  assert.deepEqual(
    await rowsOf(xml('', ''), { ...plain, at: ['p'] }),
    fromXml(xml('', ''), plain).p,
  );

  const lossless = fromXsd(files, { root: 'r', lossless: true });
  const rows = await rowsOf([...xml('c', '<p/>')], { ...lossless, at: ['p'] });
  assert.deepEqual(rows, fromXml(xml('c', '<p/>'), lossless).p);
  assert.deepEqual(rows[0].xmlOrder, ['value', 'b', 'value', 'xmlElements']);
  assert.throws(() => fromXmlStream('', { ...lossless, at: ['xmlElements'] }), TypeError);
});

describe('a fault comes after the earlier rows', () => {
  const many = (row) => row.repeat(10_000);
  for (const [name, source, options, count, expected] of [
    ['a cut document', '<r><a>1</a>\n<a>2</a>', {}, 2, { code: 'XML_SYNTAX', line: 2 }],
    ['a cut row', '<r><a>1</a>\n<a>2', {}, 1, { code: 'XML_SYNTAX', path: '[1]' }],
    ['a wrong end tag', '<r><a>1</a><a>2</b></r>', {}, 1, { message: /'b', while 'a' is open/ }],
    ['a second root', '<r><a>1</a></r><r/>', {}, 1, { code: 'XML_SYNTAX' }],
    ['nothing', [], {}, 0, { message: /root element/ }],
    ['another root', '<x/>', { root: 'r' }, 0, { code: 'XML_INVALID_NAME' }],
    ['a cut while looking ahead', '<r><n>1</n><n>2', { item: 'id' }, 1, { code: 'XML_SYNTAX' }],
    [
      'bad bytes',
      Buffer.from('<r><a>1</a>\n<a>é</a></r>', 'latin1'),
      {},
      1,
      { code: 'XML_ENCODING', line: 2 },
    ],
    ['gzip', gzipSync('<r/>'), {}, 0, { code: 'XML_ENCODING', message: /decompressed first/ }],
    ['half a pair', ['<r><a>1</a>\ud83d'], {}, 1, { message: /surrogate/ }],
    [
      'a wrong value',
      '<r><a>1</a>\n<a>x</a></r>',
      { at: ['a'], lists: 'unwrapped', schema: z.object({ a: ids }) },
      1,
      { code: 'XML_INVALID_VALUE', path: 'a[1]', line: 2 },
    ],
    [
      'text for a wrapper',
      '<r><a>1</a></r>',
      { at: ['a'], schema: z.object({ a: ids }) },
      0,
      { message: /lists: 'unwrapped'/ },
    ],
    [
      'a late namesake',
      `<r xmlns:p="u">${many('<p:a>1</p:a>')}<a/></r>`,
      { at: ['a'] },
      10_000,
      { message: /rows so far/ },
    ],
    [
      'a late item',
      `<r>${many('<n>123</n>')}<id/></r>`,
      { item: 'id' },
      10_000,
      { message: /rows so far/ },
    ],
    [
      'nesting outside the rows',
      `<r><a/>${'<x>'.repeat(99)}`,
      { at: ['a'] },
      1,
      { code: 'XML_TOO_DEEP' },
    ],
  ]) {
    test(name, async () => {
      const { rows, error } = await outcomeOf(source, options);
      assert.equal(rows.length, count);
      assert.throws(
        () => {
          throw error;
        },
        { constructor: XmlError, ...expected },
      );
    });
  }

  test('an error of the source', async () => {
    const failure = new Error('The disk is gone');
    async function* source() {
      yield '<r><a>1</a>';
      throw failure;
    }
    assert.deepEqual(await outcomeOf(source()), { rows: ['1'], error: failure });
  });
});

describe('maxBytes', () => {
  const row = '<a b="é">\r\n<c>😀&amp;<!-- c --></c></a>';
  const maxBytes = Buffer.byteLength(row);
  for (const before of [
    '',
    '\r\n ',
    '<!-- c -->',
    '<?p d?>',
    '<![CDATA[ ]]>',
    '<x/>',
    '<x>é</x>',
  ]) {
    test(`a row of exactly that size passes after ${JSON.stringify(before)}`, async () => {
      const xml = `<r>${before}${row}${row}</r>`;
      for (const source of [
        xml,
        xml.split(''),
        Array.from(Buffer.from(xml), (it) => Uint8Array.of(it)),
      ]) {
        assert.equal((await rowsOf(source, { at: ['a'], maxBytes })).length, 2);
        const { rows, error } = await outcomeOf(source, { at: ['a'], maxBytes: maxBytes - 1 });
        assert.deepEqual([rows, error.code], [[], 'XML_TOO_LARGE']);
      }
    });
  }

  test('other content may be larger, if each text and tag fits', async () => {
    const xml = `<r><x>${'<y>text</y>'.repeat(100)}</x><a>1</a></r>`;
    assert.deepEqual(await rowsOf(xml, { at: ['a'], maxBytes: 10 }), ['1']);
  });

  for (const [start, again] of [
    ['<r><a>', '<b/>'],
    ['<r><a>', 'text'],
    ['<r><x>', 'text'],
    ['<r><x y="', 'text'],
    ['<r><!--', 'text'],
    ['<r>&', 'name'],
    ['', '    '],
  ]) {
    test(`${start}${again}… without end is refused, and the source is closed`, async () => {
      let [count, isClosed] = [0, false];
      function* endless() {
        try {
          for (yield Buffer.from(start); ; count++) yield Buffer.from(again.repeat(250));
        } finally {
          isClosed = true;
        }
      }
      const { error } = await outcomeOf(endless(), { at: ['a'], maxBytes: 10_000 });
      assert.deepEqual([error.code, count <= 10, isClosed], ['XML_TOO_LARGE', true, true]);
    });
  }
});

test('the source is read as fast as rows are taken, and is closed when the loop ends', async () => {
  let count = 0;
  const source = new Readable({
    highWaterMark: 16,
    read() {
      this.push(count++ === 0 ? '<r>' : '<a>1234567890</a>');
    },
  });
  let taken = 0;
  for await (const row of fromXmlStream(source)) {
    assert.equal(row, '1234567890');
    await new Promise(setImmediate);
    if (++taken === 20) break;
  }
  assert.ok(count < 30, `${count} chunks were read`);
  assert.ok(source.destroyed);
});

test('a web stream, and bytes and text in turn', async () => {
  assert.deepEqual(await rowsOf(new Response('<r><a>é</a></r>').body), ['é']);
  assert.deepEqual(await rowsOf([Buffer.from('<r'), '><a>', Buffer.from('é'), '</a></r>']), ['é']);
});

test('prefixes stay right among thousands of declarations', async () => {
  const rows = Array.from({ length: 3000 }, (_, n) => `<a xmlns:p${n}="u${n}"><b/><p:b/></a>`);
  const read = await rowsOf(['<r xmlns:p="urn:p">', ...rows, '</r>']);
  assert.deepEqual(read.at(-1), { b: '', 'p:b': '' });
});

test('a wrong argument is a TypeError, at the call', async () => {
  const used = Readable.from(['<r/>']);
  await used.toArray();
  for (const [source, options, message] of [
    [
      '',
      { schema: Feed, at: ['channel', 'items'] },
      /'items'.*'channel' no such element; it has title, item$/,
    ],
    ['', { schema: Feed, at: ['channel', 'title', 'x'] }, /'title' no such element/],
    ['', { at: 'item' }, /at must be a list/],
    ['', { att: [] }, /did you mean 'at'/],
    ['feed.xml', {}, /createReadStream, not 'feed.xml'/],
    [used, {}, /has been read already/],
    [{}, {}, /source of fromXmlStream must be a Readable/],
  ]) {
    assert.throws(() => fromXmlStream(source, options), { name: 'TypeError', message });
  }
  await assert.rejects(rowsOf([7]), /Each chunk for fromXmlStream must be a string or bytes/);
});

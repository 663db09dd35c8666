import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { fromOpenApi, fromXml, toXml, XmlError } from 'xml-responses';
import { z } from 'zod';
import { XSI } from '../helpers/xml';

const read = (content, options?) =>
  fromXml(`<r xmlns:pod="urn:pod" xmlns:m="urn:m" ${XSI}>${content}</r>`, options);
const schema = (shape, more?) => ({ schema: z.object(shape), ...more });
const lower = (name) => name[0].toLowerCase() + name.slice(1);
const upper = (key) => key[0].toUpperCase() + key.slice(1);

describe('siblings that differ only in namespace', () => {
  const [own, pod, media] = [
    '<title>a</title>',
    '<pod:title>b</pod:title>',
    '<m:title>c</m:title>',
  ];
  for (const [name, options] of [
    ['no mapping', {}],
    ['a field', { fields: { title: {} } }],
    ['a schema', schema({ title: z.string() })],
    ['a schema with both', schema({ title: z.string(), 'pod:title': z.string() })],
  ]) {
    test(name, () => {
      const both = { title: 'a', 'pod:title': 'b' };
      assert.deepEqual(read(own + pod, options), both);
      assert.deepEqual(read(pod + own, options), both);
      assert.deepEqual(read(media + pod + own, options), { ...both, 'm:title': 'c' });
      assert.deepEqual(read(media + pod, options), { 'pod:title': 'b', 'm:title': 'c' });
      assert.deepEqual(read(media, options), { title: 'c' });
    });
  }

  test('each may repeat', () => {
    const data = { title: ['a', 'a'], 'pod:title': ['b', 'b', 'b'] };
    for (const options of [{}, schema({ title: z.array(z.string()) }, { lists: 'unwrapped' })]) {
      assert.deepEqual(read(pod + pod + own + pod + own, options), data);
    }
  });

  test('only the foreign one is in the schema', () => {
    const options = schema({ 'pod:n': z.int() });
    assert.deepEqual(read('<n>x</n><pod:n>1</pod:n>', options), { n: 'x', 'pod:n': 1 });
    assert.deepEqual(read('<pod:n>1</pod:n><n>x</n>', options), { n: 'x', 'pod:n': 1 });
  });

  test('the foreign one is unmapped', () => {
    const options = (unmapped) => schema({ title: z.string() }, { unmapped });
    assert.deepEqual(read(pod + own, options('omit')), { title: 'a' });
    assert.throws(() => read(pod + own, options('throw')), /'pod:title' is not allowed/);
  });

  test('a foreign one alone keeps its type, its place and its line', () => {
    const options = schema({ n: z.int() });
    assert.equal(
      JSON.stringify(read('<a/><pod:n>1</pod:n><b/>', options)),
      '{"a":"","n":1,"b":""}',
    );
    assert.throws(() => read('\n<pod:n>x</pod:n>\n<b/>', options), { path: 'n', line: 2 });
  });

  test('a foreign one alone that does not fit names the key that would take it', () => {
    const [xml, link] = ['<pod:link href="h"/>', z.string()];
    assert.throws(() => read(xml, schema({ link })), /add the key 'pod:link' to your schema/);
    const both = schema({ link, 'pod:link': z.unknown() });
    assert.deepEqual(read(xml, both), { 'pod:link': { href: 'h' } });
  });

  test('attributes', () => {
    assert.deepEqual(read('<a pod:id="1" id="2" pod:x="3"/>').a, {
      'pod:id': '1',
      id: '2',
      x: '3',
    });
  });
});

describe('an RSS feed', () => {
  const feed = `<rss version="2.0" xmlns:atom="http://www.w3.org/2005/Atom"
      xmlns:itunes="http://www.itunes.com/dtds/podcast-1.0.dtd">
    <channel>
      <atom:link href="https://example.com/feed" rel="self"/>
      <title>Workshop</title>
      <link>https://example.com</link>
      <item>
        <title>1: Bolts</title>
        <itunes:title>Bolts</itunes:title>
        <itunes:episode>1</itunes:episode>
      </item>
    </channel>
  </rss>`;
  const channel = {
    'atom:link': { href: 'https://example.com/feed', rel: 'self' },
    title: 'Workshop',
    link: 'https://example.com',
  };
  const item = { title: '1: Bolts', 'itunes:title': 'Bolts' };

  test('with no mapping', () => {
    assert.deepEqual(fromXml(feed), {
      version: '2.0',
      channel: { ...channel, item: { ...item, episode: '1' } },
    });
  });

  test('with a zod schema', () => {
    const Item = z.object({ title: z.string(), episode: z.int() });
    const Channel = z.object({ title: z.string(), link: z.url(), item: z.array(Item) });
    assert.deepEqual(fromXml(feed, schema({ channel: Channel }, { lists: 'unwrapped' })), {
      version: '2.0',
      channel: { ...channel, item: [{ ...item, episode: 1 }] },
    });
  });
});

describe('keyName', () => {
  const keyName = lower;

  test('mirrors fieldName', () => {
    const options = { fieldName: upper, keyName };
    const data = { unitCost: '1', lines: [{ sku: 'a' }], 'Not a name': 'x' };
    assert.deepEqual(fromXml(toXml(data, options), options), data);
  });

  test('leaves mapped names, and leads to the types of a schema', () => {
    const options = schema(
      { qty: z.int(), tag: z.array(z.string()), No: z.int() },
      { keyName, lists: 'unwrapped', unmapped: 'throw' },
    );
    const xml = '<r Qty="1"><Tag>a</Tag><No>2</No></r>';
    assert.deepEqual(fromXml(xml, options), { qty: 1, tag: ['a'], No: 2 });
  });

  test('a foreign namesake keeps its prefix', () => {
    assert.deepEqual(read('<pod:Id>1</pod:Id><Id>2</Id>', { keyName }), { 'pod:id': '1', id: '2' });
  });

  for (const [xml, message, options] of [
    ['<r><Id/><id/></r>', /'Id' and 'id' both get the key 'id'/],
    ['<r Id="" id=""/>', /both get the key/],
    ['<r><id/><Id/></r>', /both get the key/, { fields: { id: {} } }],
    ['<r><Constructor><Prototype/></Constructor></r>', /prototype is refused/],
    ['<r><a/></r>', /__proto__ is refused/, { keyName: () => '__proto__' }],
    ['<r><a/></r>', /keyName returned undefined/, { keyName: () => undefined }],
  ]) {
    test(`${xml} is refused: ${message.source}`, () => {
      assert.throws(() => fromXml(xml, { keyName, ...options }), {
        constructor: XmlError,
        code: 'XML_INVALID_NAME',
        message,
      });
    });
  }
});

describe('a field named entry', () => {
  const key = z.string();
  const Entry = z.object({ key, cents: z.int() });
  const fields = { entry: { fields: { key: { as: 'attribute' } } } };

  for (const name of ['rent', 'monthly rent']) {
    test(`takes the attribute key="${name}"`, () => {
      const xml = `<entry key="${name}"><cents>900</cents></entry>`;
      assert.deepEqual(read(xml, schema({ entry: Entry })), { entry: { key: name, cents: 900 } });
    });

    test(`comes back with the key ${name}, beside a key that is no name`, () => {
      const entry = { key: name, cents: 900 };
      for (const options of [schema({ entry: Entry }), schema({ entry: Entry }, { fields })]) {
        for (const data of [
          { entry, 'a b': 'x' },
          { 'a b': { c: 'x' }, entry },
        ]) {
          assert.deepEqual(fromXml(toXml(data, options), options), data);
        }
      }
    });
  }
});

describe('attributes and text', () => {
  const weight = schema({ w: z.object({ unit: z.string().optional(), value: z.number() }) });
  const pet = { fields: { pet: { fields: { kind: { name: 'xsi:type', as: 'attribute' } } } } };
  for (const [content, options, data] of [
    ['<t xml:lang="en">a</t>', schema({ t: z.string() }), { t: 'a' }],
    ['<t xml:space="preserve"/>', schema({ t: z.array(z.int()) }), { t: [] }],
    ['<t xml:lang="en">1</t>', schema({ t: z.union([z.int(), z.boolean()]) }), { t: 1 }],
    ['<t xml:lang="en">a</t>', {}, { t: { lang: 'en', value: 'a' } }],
    ['<w>5</w>', weight, { w: { value: 5 } }],
    ['<w unit="kg">5</w>', weight, { w: { unit: 'kg', value: 5 } }],
    ['<pet xsi:type="Dog"/>', pet, { pet: { kind: 'Dog' } }],
    ['<pet type="big" xsi:type="m:Dog"/>', pet, { pet: { type: 'big', kind: 'm:Dog' } }],
    ['<a xsi:type="T"/>', { fields: { a: { fields: { type: { as: 'attribute' } } } } }, { a: {} }],
  ]) {
    test(content, () => assert.deepEqual(read(content, options), data));
  }

  test('the error for another attribute names the option', () => {
    assert.throws(() => read('<t id="1">a</t>', schema({ t: z.string() })), /unmapped: 'omit'/);
  });
});

test('the root may have the name of any branch of a union, and no other', () => {
  const branch = (name) => ({ type: 'object', xml: { name } });
  const options = fromOpenApi({ oneOf: [branch('ok'), branch('failed')] });
  assert.deepEqual(fromXml('<failed/>', options), {});
  assert.throws(() => fromXml('<x/>', options), /The root is 'x', and must be 'ok' or 'failed'/);
});

test('afterRead is told the root', () => {
  const afterRead = (_data, document) => document;
  assert.deepEqual(fromXml('<p:a xmlns:p="urn:p"/>', { afterRead }), {
    root: 'a',
    namespace: 'urn:p',
  });
});

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { defineXml, toXml } from 'xml-responses';
import { validateXML } from 'xmllint-wasm';
import { compact, parse, textOf, XSI } from '../helpers/xml';

const attribute = { as: 'attribute' };
const text = { as: 'text' };

/** An instance of a new class with this mapping. */
function instance(mapping, values, Parent = Object) {
  class Thing extends Parent {}
  defineXml(Thing, mapping);
  return Object.assign(new Thing(), values);
}

describe('a field mapping', () => {
  for (const [name, field, value, xml] of [
    ['a name', 'b', 1, '<r><b>1</b></r>'],
    ['an attribute', attribute, true, '<r a="true"/>'],
    ['a false attribute', attribute, false, '<r a="false"/>'],
    ['an undefined attribute', attribute, undefined, '<r/>'],
    ['a null attribute', { ...attribute, nulls: 'nil' }, null, '<r/>'],
    ['a Date attribute', attribute, new Date(0), '<r a="1970-01-01T00:00:00.000Z"/>'],
    [
      'an attribute with whitespace',
      attribute,
      'x\n"y"\t\r',
      '<r a="x&#10;&quot;y&quot;&#9;&#13;"/>',
    ],
    [
      'an attribute with its own namespace',
      { ...attribute, name: 'p:a', xmlns: { p: 'urn:p' } },
      1,
      '<r xmlns:p="urn:p" p:a="1"/>',
    ],
    ['xml:lang', { ...attribute, name: 'xml:lang' }, 'en', '<r xml:lang="en"/>'],
    ['text', text, 0, '<r>0</r>'],
    ['null text', text, null, '<r/>'],
    ['CDATA', { cdata: true }, '<b>', '<r><a><![CDATA[<b>]]></a></r>'],
    ['CDATA text', { ...text, cdata: true }, 1, '<r><![CDATA[1]]></r>'],
    ['CDATA items', { cdata: true }, ['x'], '<r><a><a><![CDATA[x]]></a></a></r>'],
    ['a wrapper and its items', { name: 'b', item: 'c' }, [1], '<r><b><c>1</c></b></r>'],
    ['items named after a renamed list', 'b', [1], '<r><b><b>1</b></b></r>'],
    ['no wrapper, no item', { wrapped: false, item: 't' }, [], '<r/>'],
    ['no wrapper, one item', { wrapped: false, item: 't' }, [1], '<r><t>1</t></r>'],
    ['no wrapper, two items', { wrapped: false }, [1, null], '<r><a>1</a><a/></r>'],
    ['no wrapper, no list', { wrapped: false }, null, '<r/>'],
    ["the items' fields", { fields: { n: attribute } }, [{ n: 1 }], '<r><a><a n="1"/></a></r>'],
    [
      "the items' order",
      { order: ['y'] },
      [{ x: 1, y: 2 }],
      '<r><a><a><y>2</y><x>1</x></a></a></r>',
    ],
    [
      "the wrapper's attributes",
      { attributes: { v: 1 }, xmlns: 'urn:a' },
      [1],
      '<r><a xmlns="urn:a" v="1"><a>1</a></a></r>',
    ],
    [
      'attributes with no wrapper',
      { attributes: { v: 1 }, wrapped: false },
      [1, 2],
      '<r><a v="1">1</a><a v="1">2</a></r>',
    ],
    [
      'a list of lists',
      { items: { name: 'row', item: 'cell' } },
      [[1]],
      '<r><a><row><cell>1</cell></row></a></r>',
    ],
    [
      "an item's own namespace",
      { items: { name: 'p:i', xmlns: { p: 'urn:p' } } },
      [1],
      '<r><a><p:i xmlns:p="urn:p">1</p:i></a></r>',
    ],
    ['its own nulls', { nulls: 'nil' }, null, `<r><a ${XSI} xsi:nil="true"/></r>`],
    ['ignore', { ignore: true }, { toJSON: assert.fail }, '<r/>'],
  ]) {
    test(name, () => {
      assert.equal(compact({ a: value }, { fields: { a: field } }), xml);
      assert.equal(compact(instance({ fields: { a: field } }, { a: value })), xml);
    });
  }
});

test('text gets no indentation beside it', () => {
  const options = { fields: { unit: attribute, value: text }, declaration: false };
  assert.equal(toXml({ value: 0, unit: 'kg' }, 'mass', options), '<mass unit="kg">0</mass>');
  assert.equal(toXml({ a: { b: 1 }, value: 'x' }, 'm', options), '<m><a><b>1</b></a>x</m>');
});

test('CDATA is read back exactly', () => {
  for (const a of ['1]]>2]]>3', ']]]>>', 'x\r\ny', '']) {
    assert.equal(textOf(parse(compact({ a }, { fields: { a: { cdata: true } } }))), a);
  }
  const stripped = compact(
    { a: ']]\0><b/>' },
    { fields: { a: { cdata: true } }, invalidChars: 'strip' },
  );
  assert.equal(textOf(parse(stripped)), ']]><b/>');
});

test('order puts the named first, whatever keys each object has', () => {
  const xml = compact([{ a: 1, b: 2, c: 3 }, { b: 2, a: 1 }, {}], { order: ['c', 'a'], item: 'i' });
  assert.equal(xml, '<r><i><c>3</c><a>1</a><b>2</b></i><i><a>1</a><b>2</b></i><i/></r>');
});

test("a default namespace is its children's too, and is declared once", () => {
  const child = instance({ xmlns: 'urn:a' }, { n: 1 });
  const xml = compact({ child }, { xmlns: 'urn:a' });
  assert.equal(xml, '<r xmlns="urn:a"><child><n>1</n></child></r>');
});

test('a fields object is compiled once, and may hold itself', () => {
  const fields = { id: attribute };
  fields.next = { fields };
  assert.equal(compact({ id: 1, next: { id: 2 } }, { fields }), '<r id="1"><next id="2"/></r>');
  fields.id = 'changed';
  assert.equal(compact({ id: 1 }, { fields, order: [] }), '<r id="1"/>');
});

describe('classes', () => {
  for (const order of [
    [0, 1],
    [1, 0],
  ]) {
    test(`a subclass alters no parent or sibling (definitions ${order})`, () => {
      class Base {
        id = 1;
        size = 4;
      }
      class Bolt extends Base {}
      class Nut extends Base {}
      const definitions = [
        () => defineXml(Base, { root: 'base', fields: { id: attribute } }),
        () => defineXml(Bolt, { root: 'bolt', fields: { size: attribute } }),
      ];
      defineXml(Nut, { root: 'nut' });
      for (const index of order) {
        definitions[index]();
        compact([new Bolt(), new Nut()]);
      }
      assert.equal(
        compact([new Bolt(), new Nut(), new Base(), { id: 2 }]),
        '<r><bolt id="1" size="4"/><nut id="1"><size>4</size></nut><base id="1"><size>4</size></base><item><id>2</id></item></r>',
      );
    });
  }

  const post = instance(
    { root: 'post', fields: { id: attribute, title: 'heading' } },
    { id: 1, title: 't' },
  );

  test("a root, an item or a field's name beats the class's root", () => {
    assert.equal(compact(post, { root: 'a' }), '<a id="1"><heading>t</heading></a>');
    assert.equal(compact([post], { item: 'a' }), '<r><a id="1"><heading>t</heading></a></r>');
    assert.equal(compact({ a: [post] }), '<r><a><a id="1"><heading>t</heading></a></a></r>');
  });

  test("a route's or parent's entry replaces the class's for that field", () => {
    assert.equal(
      compact(post, { fields: { id: 'key' } }),
      '<post><key>1</key><heading>t</heading></post>',
    );
    const parent = instance({ fields: { post: { fields: { title: text } } } }, { post });
    assert.equal(compact(parent), '<r><post id="1">t</post></r>');
  });

  test('the class comes from the original, and the data from the JSON', () => {
    const owner = { post, toJSON: () => ({ post: { id: 7 } }) };
    assert.equal(compact(owner), '<r><post id="7"/></r>');
  });

  test('a toJSON may return an instance of another class', () => {
    assert.equal(compact({ toJSON: () => post }), '<post id="1"><heading>t</heading></post>');
  });

  test('only a getter that the mapping names is read, after the own fields', () => {
    class Cart {
      get total() {
        return 3;
      }
      get lazy() {
        return assert.fail('a query was started');
      }
      get ignored() {
        return assert.fail('a query was started');
      }
    }
    const cart = instance({ fields: { total: 'sum', ignored: { ignore: true } } }, { id: 1 }, Cart);
    assert.equal(compact(cart), '<r><id>1</id><sum>3</sum></r>');
    assert.equal(
      compact(Object.assign(new Cart(), { id: 1 }), { fields: { lazy: 'x' } }),
      '<r><id>1</id></r>',
    );
  });
});

describe('what a mapping cannot write', () => {
  for (const [name, value, field, code] of [
    ['an object in an attribute', {}, attribute, 'XML_INVALID_VALUE'],
    ['a list as text', [1], text, 'XML_INVALID_VALUE'],
    ['an undeclared prefix', 1, 'dc:a', 'XML_INVALID_NAME'],
    ['an undeclared prefix on an attribute', 1, { ...attribute, name: 'dc:a' }, 'XML_INVALID_NAME'],
  ]) {
    test(name, () => {
      const options = { fields: { a: field } };
      assert.throws(() => compact([{ a: value }], options), {
        name: 'XmlError',
        code,
        path: '[0].a',
      });
    });
  }

  test("a route's constant and a class's field that are one attribute", () => {
    const thing = instance({ fields: { id: attribute } }, { id: 1 });
    assert.throws(() => compact(thing, { attributes: { id: 2 } }), {
      code: 'XML_INVALID_NAME',
      path: 'id',
    });
  });
});

describe('a wrong definition names class and field', () => {
  for (const [mapping, message] of [
    [
      { fields: { a: attribute, b: { ...attribute, name: 'a' } } },
      'Thing.fields.b and fields.a are both the attribute a',
    ],
    [
      { attributes: { a: 1 }, fields: { a: attribute } },
      'Thing.fields.a and attributes.a are both the attribute a',
    ],
    [
      { fields: { a: { ...attribute, item: 'x' } } },
      "Thing.fields.a has as: 'attribute', so it cannot have item",
    ],
    [
      { fields: { a: { fields: { b: 'x y' } } } },
      "Thing.fields.a.fields.b must be a valid XML name, not 'x y'",
    ],
    [{ fields: { a: { items: attribute } } }, /^Thing.fields.a.items cannot be/],
    [{ fields: { xmlns: attribute } }, /^Thing.fields.xmlns cannot be the attribute xmlns/],
    [
      { attributes: { 'xmlns:p': 'urn:p' } },
      'Thing.attributes.xmlns:p belongs in the option xmlns',
    ],
    [{ xmlns: { p: '' } }, 'Thing.xmlns: the prefix p needs a namespace URI'],
    [{ feilds: {} }, /^Thing has an unknown option 'feilds'/],
  ]) {
    test(String(message), () => {
      assert.throws(() => instance(mapping), { name: 'TypeError', message });
      assert.throws(
        () => instance(mapping),
        { name: 'TypeError', message },
        'and is not remembered',
      );
    });
  }

  test('also against an inherited field', () => {
    const Parent = instance({ fields: { id: attribute } }).constructor;
    assert.throws(
      () => instance({ fields: { key: { ...attribute, name: 'id' } } }, {}, Parent),
      /Thing.fields.key and fields.id/,
    );
  });
});

test("data in another shape meets a partner's XSD", async () => {
  const schema = readFileSync(`${__dirname}/../fixtures/invoice.xsd`, 'utf8');
  const invoice = {
    lines: [{ price: { amount: '19.90', currency: 'EUR' }, sku: 'M8', cost: 7 }],
    paidAt: null,
    number: 17,
    note: 'a ]]> b',
    issuedAt: new Date(0),
  };
  const options = {
    xmlns: 'urn:example:invoice',
    attributes: { version: 2 },
    order: ['issuedAt', 'paidAt', 'note'],
    nulls: 'nil',
    fields: {
      number: attribute,
      issuedAt: { name: 'issued', value: (date) => date.toISOString().slice(0, 10) },
      paidAt: 'paid',
      note: { cdata: true },
      lines: {
        wrapped: false,
        item: 'line',
        fields: {
          sku: attribute,
          cost: { ignore: true },
          price: { fields: { currency: attribute, amount: text } },
        },
      },
    },
  };
  assert.deepEqual(
    (await validateXML({ xml: toXml(invoice, 'invoice', options), schema })).errors,
    [],
  );
  const unordered = toXml(invoice, 'invoice', { ...options, order: [] });
  assert.equal((await validateXML({ xml: unordered, schema })).valid, false);
});

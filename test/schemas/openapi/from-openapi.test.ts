import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { fromOpenApi, fromXml } from 'xml-responses';
import { compact, XSI } from '../../helpers/xml';
import { list, object, optionsFor, ref, text } from './schemas';

describe('a property', () => {
  const WRAPPED = [
    ['3.1.0', { wrapped: true }],
    ['3.2.0', { nodeType: 'element' }],
  ];
  const two = ['a', 'b'];

  for (const [name, schema, value, xml, version] of [
    ['with no XML Object', text(), 'a', '<Box><p>a</p></Box>'],
    ['renamed', text({ name: 'q' }), 'a', '<Box><q>a</q></Box>'],
    ['named ##default', text({ name: '##default', 'x-note': 1 }), 'a', '<Box><p>a</p></Box>'],
    ['as an attribute', text({ attribute: true }), 'a', '<Box p="a"/>'],
    [
      'as an attribute node',
      text({ nodeType: 'attribute', name: 'q' }),
      'a',
      '<Box q="a"/>',
      '3.2.0',
    ],
    [
      'with a prefix',
      text({ namespace: 'urn:n', prefix: 'n' }),
      'a',
      '<Box><n:p xmlns:n="urn:n">a</n:p></Box>',
    ],
    [
      'with a namespace alone',
      text({ namespace: 'urn:n' }),
      'a',
      '<Box><p xmlns="urn:n">a</p></Box>',
    ],
    [
      'as a prefixed attribute',
      text({ attribute: true, namespace: 'urn:n', prefix: 'n' }),
      'a',
      '<Box xmlns:n="urn:n" n:p="a"/>',
    ],
    ['as text', text({ nodeType: 'text' }), 'a', '<Box>a</Box>', '3.2.0'],
    ['as CDATA', text({ nodeType: 'cdata' }), '<b>', '<Box><![CDATA[<b>]]></Box>', '3.2.0'],
    ['null', { type: ['string', 'null'] }, null, `<Box><p ${XSI} xsi:nil="true"/></Box>`],
    ['a null attribute', { nullable: true, xml: { attribute: true } }, null, '<Box/>', '3.0.3'],
    ['a list', list(text()), two, '<Box><p>a</p><p>b</p></Box>'],
    ['a list with named items', list(text({ name: 'i' })), two, '<Box><i>a</i><i>b</i></Box>'],
    [
      'a list whose own name has no effect',
      list(text(), { name: 'q' }),
      two,
      '<Box><p>a</p><p>b</p></Box>',
    ],
    ...WRAPPED.flatMap(([version, wrapped]) => [
      [
        `wrapped in ${version}`,
        list(text(), wrapped),
        ['a'],
        '<Box><p><p>a</p></p></Box>',
        version,
      ],
      [
        `wrapped, with named items, in ${version}`,
        list(text({ name: 'i' }), wrapped),
        ['a'],
        '<Box><p><i>a</i></p></Box>',
        version,
      ],
      [
        `wrapped, with both names, in ${version}`,
        list(text({ name: 'i' }), { ...wrapped, name: 'q' }),
        ['a'],
        '<Box><q><i>a</i></q></Box>',
        version,
      ],
      [
        `wrapped and named in ${version}`,
        list(text(), { ...wrapped, name: 'q' }),
        ['a'],
        '<Box><q><q>a</q></q></Box>',
        version,
      ],
    ]),
    [
      'wrapped, with a prefix',
      list(text(), { wrapped: true, prefix: 'n', namespace: 'urn:n' }),
      ['a'],
      '<Box><n:p xmlns:n="urn:n"><n:p>a</n:p></n:p></Box>',
    ],
    [
      'a list of lists',
      list(list(text({ name: 'c' }), { wrapped: true, name: 'row' })),
      [two],
      '<Box><row><c>a</c><c>b</c></row></Box>',
    ],
    [
      'items with an attribute and text',
      list(
        object(
          { k: text({ nodeType: 'attribute' }), v: text({ nodeType: 'text' }) },
          { name: 'i' },
        ),
      ),
      [{ v: 'a', k: 'b' }],
      '<Box><i k="b">a</i></Box>',
      '3.2.0',
    ],
    [
      'a nullable union',
      { anyOf: [{ type: 'null' }, list(text({ name: 'i' }))] },
      ['a'],
      '<Box><i>a</i></Box>',
    ],
    ['a union of scalars', { oneOf: [text(), { type: 'integer' }] }, 1, '<Box><p>1</p></Box>'],
  ]) {
    test(name, () =>
      assert.equal(compact({ p: value }, optionsFor(object({ p: schema }), {}, version)), xml),
    );
  }
});

test("children are in the schema's order, and those it lacks are kept", () => {
  const options = optionsFor(object({ b: text(), 'a a': list(text()) }));
  assert.equal(
    compact({ z: 1, 'a a': [2], b: 3 }, options),
    '<Box><b>3</b><entry key="a a">2</entry><z>1</z></Box>',
  );
});

test('a prefix may be declared further out', () => {
  const schema = object({ p: text({ prefix: 'n' }) }, { prefix: 'n', namespace: 'urn:n' });
  assert.equal(
    compact({ p: 1 }, optionsFor(schema)),
    '<n:Box xmlns:n="urn:n"><n:p>1</n:p></n:Box>',
  );
});

describe('references', () => {
  const Part = object({ id: text({ attribute: true }) });

  test("a component's name names a property's element from 3.2 on", () => {
    const schema = object({ p: ref('Part') });
    assert.equal(compact({ p: { id: 1 } }, optionsFor(schema, { Part })), '<Box><p id="1"/></Box>');
    assert.equal(
      compact({ p: { id: 1 } }, optionsFor(schema, { Part }, '3.2.0')),
      '<Box><Part id="1"/></Box>',
    );
  });

  test('a schema that holds itself', () => {
    const schema = object({ ...Part.properties, boxes: list(ref('Box')) }, { name: 'box' });
    const value = { id: 1, boxes: [{ id: 2, boxes: [{ id: 3 }] }] };
    assert.equal(
      compact(value, optionsFor(schema)),
      '<box id="1"><box id="2"><box id="3"/></box></box>',
    );
  });

  test('allOf gathers properties, and the component keeps its name', () => {
    const schema = { allOf: [ref('Part'), object({ lid: text() })] };
    const options = optionsFor(schema, { Part: { ...Part, xml: { name: 'part' } } });
    assert.equal(compact({ lid: 'a', id: 1 }, options), '<Box id="1"><lid>a</lid></Box>');
  });

  test('a list as the root', () => {
    const options = fromOpenApi(list(ref('Part')), { components: { schemas: { Part } } });
    assert.equal(compact([{ id: 1 }], options), '<r><Part id="1"/></r>');
  });

  test('a component given itself, and one under $defs', () => {
    assert.equal(
      compact({ id: 1 }, fromOpenApi(Part, { components: { schemas: { Part } } })),
      '<Part id="1"/>',
    );
    assert.equal(
      compact({ id: 1 }, fromOpenApi({ $ref: '#/$defs/a~1b', $defs: { 'a/b': Part } })),
      '<r id="1"/>',
    );
  });

  test('an element around a target that is no node', () => {
    const Note = object({ body: text({ nodeType: 'cdata' }) }, { nodeType: 'none' });
    const options = optionsFor(
      ref('Note', { xml: { nodeType: 'element', name: 'saved' } }),
      { Note },
      '3.2.0',
    );
    assert.equal(compact({ body: '<b>' }, options), '<saved><![CDATA[<b>]]></saved>');
  });
});

describe('a union', () => {
  const Cat = object({ id: text({ attribute: true }), lives: { type: 'integer' } });
  const Dog = object({ id: text({ attribute: true }), tricks: list(text()) });

  for (const version of ['3.0.3', '3.1.2', '3.2.0']) {
    test(`has the properties of all its branches, in ${version}`, () => {
      const schema = object({ p: list({ oneOf: [ref('Cat'), ref('Dog'), text()] }) });
      const options = optionsFor(schema, { Cat, Dog }, version);
      const value = { p: [{ id: '1', lives: 9 }, { id: '2', tricks: ['sit'] }, 'cus_1'] };
      const xml =
        '<Box><p id="1"><lives>9</lives></p><p id="2"><tricks>sit</tricks></p><p>cus_1</p></Box>';
      assert.equal(compact(value, options), xml);
      assert.deepEqual(fromXml(xml, options), value);
    });
  }

  test('may have branches that extend it, or that only require keys', () => {
    const Box = {
      ...object({ id: text({ attribute: true }) }),
      oneOf: [ref('Big'), { required: ['id'] }],
    };
    const Big = { allOf: [ref('Box'), object({ size: text({ attribute: true }) })] };
    assert.equal(compact({ id: 1, size: 2 }, optionsFor(Box, { Big })), '<Box id="1" size="2"/>');
  });

  test('of expandable references, thousands deep', () => {
    const count = 3000;
    const link = (index) => ({ anyOf: [text(), ref(`S${(index + 1) % count}`), ref('Box')] });
    const schemas = Array.from({ length: count }, (_, index) => [
      `S${index}`,
      object({ [`k${index}`]: link(index) }),
    ]);
    const options = optionsFor(object({ p: ref('S0') }), Object.fromEntries(schemas));
    assert.equal(
      compact({ p: { k0: { k1: 'a' } } }, options),
      '<Box><p><k0><k1>a</k1></k0></p></Box>',
    );
  });
});

describe('the XML Object', () => {
  const others = {
    Iri: text(),
    Part: object({ a: text() }),
    Id: text({ attribute: true }),
    Tags: list(text({ name: 'tag' }), { wrapped: true }),
    Base: object({ a: text() }, { nodeType: 'none' }),
  };
  const iris = object({ '@id': ref('Iri'), '@type': ref('Iri') });
  const entries = '<Box><entry key="@id">a</entry><entry key="@type">b</entry></Box>';
  const parts = { p: [{ a: 1 }] };
  const named = object({ p: ref('Part', { xml: { name: 'q' } }) });

  for (const [name, version, schema, value, xml] of [
    ['keys that are no names', '3.1.2', iris, { '@id': 'a', '@type': 'b' }, entries],
    ['keys that are no names', '3.2.0', iris, { '@id': 'a', '@type': 'b' }, entries],
    [
      'attribute: false',
      '3.1.2',
      object({ p: ref('Id', { xml: { attribute: false } }) }),
      { p: 1 },
      '<Box><p>1</p></Box>',
    ],
    [
      'attribute: false in allOf',
      '3.0.3',
      object({ p: { allOf: [ref('Id'), { xml: { attribute: false } }] } }),
      { p: 1 },
      '<Box><p>1</p></Box>',
    ],
    [
      'wrapped: false',
      '3.1.2',
      object({ p: ref('Tags', { xml: { wrapped: false } }) }),
      { p: [1] },
      '<Box><tag>1</tag></Box>',
    ],
    [
      'the items of a wrapped root',
      '3.1.2',
      list(text(), { wrapped: true, name: 'aliens' }),
      [1],
      '<aliens><aliens>1</aliens></aliens>',
    ],
    [
      'items by $ref',
      '3.0.3',
      object({ p: list(ref('Part')) }),
      parts,
      '<Box><p><a>1</a></p></Box>',
    ],
    [
      'items by $ref',
      '3.1.2',
      object({ p: list(ref('Part'), { wrapped: true }) }),
      parts,
      '<Box><p><Part><a>1</a></Part></p></Box>',
    ],
    [
      'items by $ref',
      '3.2.0',
      object({ p: list(ref('Part')) }),
      parts,
      '<Box><Part><a>1</a></Part></Box>',
    ],
    [
      'two lists of one component',
      '3.1.2',
      object({ p: list(ref('Iri')), q: list(ref('Iri')) }),
      { p: [1], q: [2] },
      '<Box><p>1</p><q>2</q></Box>',
    ],
    ['a name beside $ref', '3.1.2', named, { p: {} }, '<Box><q/></Box>'],
    ['a name beside $ref', '3.2.0', named, { p: {} }, '<Box><Part/></Box>'],
    [
      'a member that is no node',
      '3.2.0',
      { allOf: [ref('Base'), object({ b: text() })] },
      { b: 2, a: 1 },
      '<Box><a>1</a><b>2</b></Box>',
    ],
    [
      'format: date',
      '3.1.2',
      object({ p: { type: 'string', format: 'date' } }),
      { p: new Date('2026-03-02T09:00:00Z') },
      '<Box><p>2026-03-02</p></Box>',
    ],
  ]) {
    test(`${name}, in ${version}`, () =>
      assert.equal(compact(value, optionsFor(schema, others, version)), xml));
  }
});

describe('what cannot be expressed is refused, with its place', () => {
  const others = { Part: object({ a: text() }), Loop: list(ref('Loop')) };

  for (const [schema, message] of [
    [{ type: 'array', prefixItems: [text()] }, /Box\/properties\/p .*prefixItems/],
    [object({}, { nodeType: 'none' }), /properties\/p .*only a list can have nodeType 'none'/],
    [ref('Part', { xml: { nodeType: 'element' } }), /properties\/p .*element around its \$ref/],
    [text({ attribute: true, namespace: 'urn:n' }), /properties\/p .*needs a prefix/],
    [text({ prefix: 'n' }), /properties\/p .*prefix n/],
    [list(text(), { attribute: true }), /properties\/p .*cannot be a node of type attribute/],
    [list(text({ nodeType: 'text' })), /properties\/p\/items .*must be an element/],
    [{ additionalProperties: text({ name: 'a' }) }, /p\/additionalProperties .*not followed/],
    [{ $ref: 'other.yaml#/A' }, /properties\/p .*other.yaml#\/A is not in the document/],
    [ref('Missing'), /properties\/p .*Missing is not in the document/],
    [{ $dynamicRef: '#a' }, /properties\/p .*\$dynamicRef/],
    [ref('Loop'), /Loop\/items .*its own item/],
    [text({ nodeType: 'text', attribute: true }), /properties\/p .*nodeType cannot stand beside/],
    [text({ name: 'a b' }), /properties\/p\/xml.name must be a valid XML name/],
  ]) {
    test(String(message), () => {
      assert.throws(() => optionsFor(object({ p: schema }), others, '3.2.0'), {
        name: 'TypeError',
        message,
      });
    });
  }
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fromXml } from 'xml-responses';
import { fromXsd } from 'xml-responses/xsd';
import { compact } from '../../helpers/xml';
import { attr, el, MANY, root, save, schema, seq, type } from '../../helpers/xsd';

const FILES = schema(
  root(
    seq(el('id', 'xs:int') + el('line', 't:Line', MANY)) +
      attr('v', 'xs:int', 'use="required" fixed="2"'),
  ) + type('Line', seq(el('qty', 'xs:int') + el('note') + el('line', 't:Line', MANY))),
  'targetNamespace="urn:t" xmlns:t="urn:t" elementFormDefault="qualified"',
);
const VALUE = { line: [{ note: 'a', qty: 1 }], id: 7 };
const START = '<t:r xmlns:t="urn:t" v="2">';
const optionsFor = (t) => fromXsd(save(t, FILES), { root: 'r' });

test('a change to one nested field keeps its name, its type and all its siblings', (t) => {
  const order = optionsFor(t);
  const line = { fields: { note: { cdata: true } } };
  for (const options of [
    { ...order, fields: { line } },
    { ...order, fields: { line }, unmapped: 'omit' },
    { ...order, fields: { line: { items: line } } },
    { ...order, fields: { ...order.fields, line: { ...order.fields.line, ...line } } },
  ]) {
    const xml = compact(VALUE, options);
    assert.equal(
      xml,
      `${START}<t:id>7</t:id><t:line><t:qty>1</t:qty><t:note><![CDATA[a]]></t:note></t:line></t:r>`,
    );
    assert.deepEqual(fromXml(xml, options), VALUE);
  }
  assert.doesNotMatch(compact(VALUE, order), /CDATA/);
});

test('a change that holds itself reaches every level of a type that does', (t) => {
  const fields = { note: { ignore: true } };
  fields.line = { fields };
  const value = { line: { note: 'a', line: { note: 'b', qty: 1 } } };
  assert.equal(
    compact(value, { ...optionsFor(t), fields: { line: { fields } } }),
    `${START}<t:line><t:line><t:qty>1</t:qty></t:line></t:line></t:r>`,
  );
});

test("namespaces and constant attributes are added to the schema's", (t) => {
  const options = { ...optionsFor(t), xmlns: { q: 'urn:q' }, attributes: { 'q:by': 'us' } };
  assert.equal(compact({}, options), '<t:r xmlns:t="urn:t" xmlns:q="urn:q" v="2" q:by="us"/>');
});

test("a choice of the schema's own fields still leaves the others out", (t) => {
  const order = optionsFor(t);
  assert.equal(
    compact(VALUE, { ...order, fields: { id: order.fields.id }, unmapped: 'omit' }),
    `${START}<t:id>7</t:id></t:r>`,
  );
});

// A validator lets anything pass at a wildcard, so what stands there must not fill a declared field.
import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { test } from 'node:test';
import express from 'express';
import { xmlBody } from 'xml-responses';
import { fromXsd } from 'xml-responses/xsd';
import { listenOn } from '../../helpers/http';
import { attr, el, MANY, MAYBE, OURS, root, save, schema, seq, simple } from '../../helpers/xsd';

const ROLE = simple(
  'Role',
  '<xs:restriction base="xs:string"><xs:enumeration value="user"/></xs:restriction>',
);
const any = (more = '') => `<xs:any processContents="lax" ${MANY} ${more}/>`;
const WITH_ATTRIBUTE = schema(root(seq(any()) + attr('role', 'Role')) + ROLE);

for (const [name, xsd, xml, data] of [
  [
    'an element named like an attribute',
    WITH_ATTRIBUTE,
    '<r><role>admin</role><x>1</x></r>',
    { x: '1' },
  ],
  [
    'the same beside that attribute',
    WITH_ATTRIBUTE,
    '<r role="user"><role>admin</role></r>',
    { role: 'user' },
  ],
  ['an entry with its key', WITH_ATTRIBUTE, '<r><entry key="role">admin</entry></r>', {}],
  ['an element named xsiType', WITH_ATTRIBUTE, '<r><xsiType>Admin</xsiType></r>', {}],
  [
    'an element out of its own place',
    schema(root(seq(el('role', 'Role', MAYBE) + el('k') + any())) + ROLE),
    '<r><k/><role>admin</role></r>',
    { k: '' },
  ],
  [
    'an element in no namespace',
    schema(
      root(seq(el('role', 'Role', MAYBE) + any('namespace="##local"'))) + el('boss', 'Role') + ROLE,
      OURS,
    ),
    '<r xmlns="urn:t"><role xmlns="">admin</role><boss xmlns="">admin</boss></r>',
    {},
  ],
  [
    'but not a global element, which is checked there',
    schema(
      root(seq(`<xs:element ref="role"/>${any()}`)) + el('role', 'Role') + el('n', 'xs:int') + ROLE,
    ),
    '<r><role>user</role><role>user</role><n>1</n></r>',
    { role: ['user', 'user'], n: [1] },
  ],
]) {
  test(`skipped under validate: ${name}`, async (t) => {
    const options = { ...fromXsd(save(t, xsd), { root: 'r' }), validate: true };
    const app = express().post('/', xmlBody(options), (req, res) => res.json(req.body));
    const { status, text } = await (await listenOn(t, createServer(app))).post(xml);
    assert.deepEqual([status, JSON.parse(text)], [200, data]);
  });
}

test('a sanitizer before the mount does not bring a skipped element back', async (t) => {
  const xsd = schema(root(seq(el('role', 'Role', MAYBE) + el('k') + any())) + ROLE);
  const options = { ...fromXsd(save(t, xsd), { root: 'r' }), validate: true };
  const clean = (req, _res, next) => ((req.body.role = req.body.role.replace(/[ <]/g, '')), next());
  const app = express().set('env', 'test');
  app.post('/', xmlBody(), clean, xmlBody(options), (req, res) => res.json(req.body));
  const server = await listenOn(t, createServer(app));
  assert.equal((await server.post('<r><k/><role> admin </role></r>')).text, '{"k":""}');
  assert.equal((await server.post('<r><k/><role>&lt;admin</role></r>')).status, 500);
});

import assert from 'node:assert/strict';
import { xmlOf } from '../helpers/xml';
import { onBothAdapters } from './apps';

const BOTH_XML = { 'content-type': 'application/xml', accept: 'application/xml' };
const nested = (depth) => '<a>'.repeat(depth) + '</a>'.repeat(depth);
const dataOf = ({ status, text }) => (status === 201 ? JSON.parse(text) : `${status} ${text}`);

onBothAdapters('nest-routes.ts', async (t, { start, seen, stock }) => {
  const app = await start(t);

  await t.test('a guard that runs before ours has rawBody', async () => {
    await app.post('/any', '<r><a>1</a></r>');
    assert.equal(seen.rawBody, '<r><a>1</a></r>');
  });

  await t.test('@XmlBody raises maxDepth for its route alone', async () => {
    assert.equal((await app.post('/tree', nested(80))).status, 201);
    assert.ok('a' in seen.body, 'earlier guards see the body');
    assert.match(dataOf(await app.post('/tree', nested(210))), /^400 .*maxDepth \(200\)/);
    for (const path of ['/any', '/any-with-schema']) {
      assert.match(dataOf(await app.post(path, nested(80))), /^400 .*maxDepth \(64\)/, path);
    }
  });

  await t.test('a schema reads the body and shapes the response', async () => {
    const pet = '<pet id="1"><name>Rex</name></pet>';
    assert.deepEqual(dataOf(await app.post('/pet', pet)), { id: 1, name: 'Rex' });
    assert.equal(xmlOf(await app.post('/pet', pet, BOTH_XML)), pet);
  });

  await t.test(
    'a DTO as the schema shapes plain data, and an instance keeps its renamed keys',
    async () => {
      assert.equal(xmlOf(await app.get('/ticket', BOTH_XML)), '<ticket no="7" row="2"/>');
      assert.equal(
        xmlOf(await app.post('/ticket', '<ticket no="7"/>', BOTH_XML)),
        '<ticket no="7"/>',
      );
    },
  );

  await t.test('afterRead is told the root, and its failure is a 400', async () => {
    assert.deepEqual(
      dataOf(await app.post('/message', '<p:ping xmlns:p="urn:p"><n>1</n></p:ping>')),
      {
        root: 'ping',
        namespace: 'urn:p',
        data: { n: '1' },
      },
    );
    assert.equal((await app.post('/transfer', '<r><note>hi</note></r>')).status, 400);
  });

  await t.test('lists and keyName in setup hold in both directions', async (t) => {
    const partner = await start(t, {
      lists: 'unwrapped',
      fieldName: (key) => key[0].toUpperCase() + key.slice(1),
      keyName: (name) => name[0].toLowerCase() + name.slice(1),
    });
    const xml =
      '<response><UnitPrice>5</UnitPrice><Tags>a</Tags><Lines><Qty>1</Qty></Lines></response>';
    assert.deepEqual(dataOf(await partner.post('/basket', xml)), {
      unitPrice: 5,
      tags: ['a'],
      lines: [{ qty: 1 }],
    });
    assert.equal(xmlOf(await partner.post('/basket', xml, BOTH_XML)), xml);
    assert.equal((await partner.post('/basket', '<r><Lines/></r>')).status, 400);
  });

  await t.test('types takes text/plain, and a body with no Content-Type', async (t) => {
    const xml = '<r><unitPrice>5</unitPrice></r>';
    const plain = await start(t, { body: { types: ['text/plain'] } });
    const typed = (type) => ({ 'content-type': type });
    assert.deepEqual(dataOf(await plain.post('/basket', xml, typed('text/plain'))), {
      unitPrice: 5,
    });

    const any = await start(t, { body: { types: ['*/*'] } });
    for (const [body, headers] of [
      [xml, {}],
      [xml, typed('application/octet-stream')],
      ['{"unitPrice":5}', typed('application/json')],
    ]) {
      assert.deepEqual(dataOf(await any.post('/basket', body, headers)), { unitPrice: 5 }, body);
    }
    const form = await any.post('/any', 'a=1', typed('application/x-www-form-urlencoded'));
    assert.deepEqual(dataOf(form), { a: '1' });
  });

  await t.test('validate holds in @XmlBody and in setup', async (t) => {
    const strict = await start(t, { body: { ...stock, validate: true } });
    const counting = (count) => `<stock><count>${count}</count></stock>`;
    for (const [server, path] of [
      [app, '/stock'],
      [app, '/stock-with-schema'],
      [strict, '/any'],
    ]) {
      assert.equal((await server.post(path, counting(1))).status, 201, path);
      assert.match(dataOf(await server.post(path, counting(0))), /^400 .*positiveInteger/, path);
      const { code, problems } = seen.error.cause ?? seen.error;
      assert.deepEqual([code, problems.length], ['XML_INVALID_DOCUMENT', 1], path);
    }
    const { code, problems } = JSON.parse((await app.post('/stock', counting(0))).text);
    assert.deepEqual([code, problems[0].line], ['XML_INVALID_DOCUMENT', 1]);
    assert.equal((await app.post('/any', counting(0))).status, 201);
    assert.equal(xmlOf(await app.post('/stock', counting(1), BOTH_XML)), counting(1));
  });

  await t.test('a route that validates refuses XML if the app does not read it', async (t) => {
    const deaf = await start(t, { body: false });
    assert.equal((await deaf.post('/stock', '<stock/>')).status, 415);
    const json = await deaf.post('/stock', '{"count":0}', { 'content-type': 'application/json' });
    assert.deepEqual(dataOf(json), { count: 0 });
  });

  await t.test('a handler can turn off the validate of its controller', async () => {
    assert.equal((await app.post('/depot/checked', '<stock/>')).status, 400);
    assert.equal((await app.post('/depot/unchecked', '<stock/>')).status, 201);
  });

  await t.test('a body option beside body, where it would do nothing, is refused', async (t) => {
    await assert.rejects(start(t, { ...stock, validate: true }), /options\.validate .*inside body/);
    await assert.rejects(start(t, { types: ['text/plain'] }), /options\.types .*inside body/);
  });
});

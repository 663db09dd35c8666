import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { fetchFrom, XML } from '../helpers/http';
import { compile, node, scratchFolder } from '../helpers/project';
import { parse, xmlOf } from '../helpers/xml';

test('NestJS', async (t) => {
  const source = readFileSync(`${__dirname}/../fixtures/nest-app.ts`, 'utf8');
  const options = { experimentalDecorators: true, emitDecoratorMetadata: true };
  const out = await compile(scratchFolder(t), { 'main.ts': source }, options);
  for (const adapter of ['express', 'fastify']) {
    await t.test(`on ${adapter}`, async () => {
      assert.deepEqual(JSON.parse(await node([`${out}/main.js`, adapter])), [
        '200 <account id="1"/>',
        '200 {"id":1}',
        '200 <accounts><account id="1"/></accounts>',
        '200 [{"id":1}]',
        '200 <response><id>1</id></response>',
        '200 {"id":1}',
        '404 <error><message>No such account</message><error>Not Found</error><statusCode>404</statusCode></error>',
        '404 {"message":"No such account","error":"Not Found","statusCode":404}',
      ]);
    });
  }
});

test('xml-responses/nestjs', async (t) => {
  const source = readFileSync(`${__dirname}/../fixtures/nest-module.ts`, 'utf8');
  const options = {
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    useDefineForClassFields: false,
  };
  const out = await compile(scratchFolder(t), { 'main.ts': source }, options);
  const { start } = await import(pathToFileURL(`${out}/main.js`).href);

  const order = (more = '') =>
    `<order id="1" ref="R1"><buyer vip="true"><name>Ada</name></buyer><lines><line sku="a"/></lines><total>1.50 EUR</total>${more}</order>`;
  const ORDERS = {
    '/one': order(),
    '/list': `<orders>${order()}</orders>`,
    '/admin': order('<margin>2</margin>'),
    '/rows':
      '<all><order id="1" ref="R1"><buyer vip="false"><name>Zoe</name></buyer></order></all>',
    '/inner-envelope': `<all>${order().replaceAll('order', 'data')}</all>`,
    '/outer/envelope': `<response>${order().replaceAll('order', 'data')}</response>`,
    '/missing': '<error><message>Not Found</message><statusCode>404</statusCode></error>',
  };
  const NEW_ORDER = {
    ref_no: '007',
    qty: 2,
    paid: false,
    tags: ['a'],
    sizes: [1],
    note: 5,
    lines: [{ sku: '01', count: 3 }],
  };
  const newOrder = (qty) =>
    `<new ref="007"><qty>${qty}</qty><paid>false</paid><tags><tag>a</tag></tags><sizes><n>1</n></sizes><note>5</note><lines><line sku="01"><count>3</count></line></lines></new>`;

  for (const adapter of ['express', 'fastify']) {
    await t.test(`on ${adapter}`, async (t) => {
      const serve = async (mode) => {
        const app = await start(adapter, mode);
        t.after(() => app.close());
        const { port } = app.getHttpServer().address();
        return {
          get: (path, headers?) => fetchFrom(port, headers, { path }),
          post: (path, body, type = 'application/xml', headers = {}) =>
            fetchFrom(port, { 'content-type': type, ...headers }, { path, body, method: 'POST' }),
        };
      };
      const [stock, ours, swagger] = [
        await serve('stock'),
        await serve('ours'),
        await serve('swagger'),
      ];

      for (const [path, xml] of Object.entries(ORDERS)) {
        await t.test(path, async () => {
          assert.equal((await ours.get(path)).text, (await stock.get(path)).text);
          assert.equal(xmlOf(await ours.get(path, XML)), xml);
        });
      }

      await t.test('a root holds on a cache hit', async () => {
        const [miss, hit] = [await ours.get('/cached', XML), await ours.get('/cached', XML)];
        assert.deepEqual(
          [hit.headers['x-cache'], xmlOf(hit), hit.text],
          ['HIT', '<users><user>1</user></users>', miss.text],
        );
      });

      await t.test('an element is the body', async () =>
        assert.equal((await ours.get('/element')).text, '<pong/>'),
      );

      await t.test('a body is typed and shaped by its DTO', async () => {
        const json = JSON.parse(
          (await ours.post('/', JSON.stringify(NEW_ORDER), 'application/json')).text,
        );
        assert.deepEqual(JSON.parse((await ours.post('/', newOrder(2))).text), {
          ...json,
          raw: newOrder(2),
        });
        assert.deepEqual(json.dto, NEW_ORDER);
        assert.equal(
          (await ours.post('/many', '<all><l sku="1"><count>2</count></l></all>')).text,
          '[{"sku":"1","count":2}]',
        );
        assert.equal((await ours.post('/part', '<r><qty>2</qty></r>')).text, '{"qty":2}');
      });

      await t.test("an earlier guard's edit of the body holds", async () =>
        assert.equal(
          (await ours.post('/owned', '<l sku="theirs"><count>2</count></l>')).text,
          '{"sku":"ours","count":2}',
        ),
      );

      await t.test('a bad body is 400, and a form is still read', async () => {
        for (const body of [newOrder(10), newOrder('1,5'), '<new>', '<other/>']) {
          const { status, text } = await ours.post('/', body, undefined, XML);
          assert.deepEqual([status, parse(text).name], [400, 'error'], text);
        }
        assert.equal((await ours.post('/many', '<wrong/>')).status, 400);
        assert.equal(
          (await ours.post('/part', 'qty=2', 'application/x-www-form-urlencoded')).text,
          '{"qty":"2"}',
        );
      });

      await t.test('the wire agrees with Swagger', async () => {
        const xml = '<Pet id="1"><tag>a</tag></Pet>';
        assert.equal(xmlOf(await swagger.post('/pets', xml, undefined, XML)), xml);
        assert.equal((await swagger.post('/pets', xml)).text, '{"id":1,"tags":["a"]}');
      });
    });
  }
});

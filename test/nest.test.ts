import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { compile, node, scratchFolder } from './helpers/project';

test('NestJS', async (t) => {
  const source = readFileSync(`${__dirname}/fixtures/nest-app.ts`, 'utf8');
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

// Where Express runs other than from source on Node's own server.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { build } from 'esbuild';
import express from 'express';
import { createMocks } from 'node-mocks-http';
import serverless from 'serverless-http';
import { xmlResponses } from 'xml-responses';
import { EXPRESSES, XML } from '../helpers/http';
import { node, ROOT, scratchFolder } from '../helpers/project';

for (const [version] of EXPRESSES) {
  describe(version, () => {
    for (const minify of [false, true]) {
      test(`bundled by esbuild${minify ? ', and minified' : ''}`, async (t) => {
        const outfile = join(scratchFolder(t), 'bundle.cjs');
        const alias = { express: version.endsWith('4') ? 'express4' : 'express' };
        const entryPoints = [join(ROOT, 'test/fixtures/bundled-app.cjs')];
        await build({ entryPoints, outfile, alias, minify, bundle: true, platform: 'node' });
        assert.deepEqual(JSON.parse(await node([outfile])), [
          '<response><n>12</n></response>',
          '<response><id>1</id></response>',
          '<response><id>1</id></response>',
          '<response><n>007</n></response>',
        ]);
      });
    }
  });
}

test('the middleware runs under node-mocks-http', () => {
  const { req, res } = createMocks({ headers: { 'if-none-match': '"a~xml"' } });
  xmlResponses()(req, res, () => res.status(201).json({ a: 1 }));
  assert.deepEqual([res.statusCode, res._getJSONData()], [201, { a: 1 }]);
});

test('ISO-8859-1 leaves Lambda as a binary type', async () => {
  const app = express().use(xmlResponses({ encoding: 'ISO-8859-1' }), (_req, res) => res.json('é'));
  const invoke = (options) =>
    serverless(app, options)({ httpMethod: 'GET', path: '/', headers: XML }, {});
  assert.match((await invoke({})).body, /\ufffd/);
  const { body } = await invoke({ binary: ['application/xml'] });
  assert.match(Buffer.from(body, 'base64').toString('latin1'), /<response>é</);
});

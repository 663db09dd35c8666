import assert from 'node:assert/strict';
import { test } from 'node:test';
import fastifyEtag from '@fastify/etag';
import fastify from 'fastify';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { FRAMEWORKS, XML } from '../../helpers/http';

for (const [name, headersFor] of Object.entries({
  'other headers': () => ({ 'x-trace': '1' }),
  'a copy of the headers': (request) => ({ ...request.headers, 'x-trace': '1' }),
})) {
  for (const side of ['before', 'after']) {
    test(`Fastify: a hook ${side} the plugin assigns ${name}`, async () => {
      const app = fastify();
      const assign = async (request) => void (request.headers = headersFor(request));
      if (side === 'before') app.addHook('onRequest', assign);
      await app.register(xmlPlugin, { declaration: false });
      if (side === 'after') app.addHook('onRequest', assign);
      await app.register(fastifyEtag);
      app.get('/', ({ headers }) => [
        headers['if-match'],
        headers['if-none-match'],
        headers['x-trace'],
      ]);
      app.get('/tagged', (_request, reply) => reply.header('etag', '"b"').send({}));

      const tags = { 'if-match': '"a~xml"', 'if-none-match': '"b~xml"' };
      const get = (url, headers) => app.inject({ url, headers: { ...tags, ...headers } });
      assert.deepEqual((await get('/', {})).json(), ['"a"', '"b~xml"', '1']);
      assert.equal(
        (await get('/', XML)).body.replaceAll('&quot;', ''),
        '<response><item>a</item><item>b</item><item>1</item></response>',
      );
      assert.equal((await get('/tagged', XML)).statusCode, 304);
    });
  }
}

for (const [framework, serve] of FRAMEWORKS) {
  test(`${framework}: choose may read If-None-Match`, async (t) => {
    const choose = (request) => ({ ...request.headers })['x-format'];
    const handler = ({ request, json }) => json(request.headers['if-none-match'] === '"b"');
    const server = await serve(t, { app: { choose, declaration: false }, handler });
    const { text } = await server.get({ 'x-format': 'xml', 'if-none-match': '"b~xml"' });
    assert.equal(text, '<response>true</response>');
  });
}

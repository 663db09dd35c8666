// What happens where the library meets the rest of a production stack.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect, constants } from 'node:http2';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { describe, test } from 'node:test';
import fastifyEtag from '@fastify/etag';
import { build } from 'esbuild';
import fastify from 'fastify';
import { createMocks } from 'node-mocks-http';
import { resolver, xmlResponses } from 'xml-responses';
import { element } from 'xml-responses/builder';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { EXPRESSES, FRAMEWORKS, JSON_TYPE, listenOn, XML, XML_TYPE } from './helpers/http';
import { node, ROOT, scratchFolder } from './helpers/project';
import { xmlOf } from './helpers/xml';

const object = (properties, more = {}) => ({ type: 'object', properties, ...more });
const under = (type, schema) => ({ content: { [type]: { schema } } });
const AS_XML = '<response><a>1</a></response>';

async function createApp(options = {}, serverOptions = {}) {
  const app = fastify(serverOptions);
  await app.register(xmlPlugin, { declaration: false, ...options });
  return app;
}

for (const [framework, serve] of FRAMEWORKS) {
  describe(framework, () => {
    const answer = async (t, setup, headers = XML) =>
      (await serve(t, { handler: ({ json }) => json({ a: 1 }), ...setup })).get(headers);
    const withHeaders =
      (headers, body = { a: 1 }) =>
      ({ header, json }) => {
        for (const [name, value] of Object.entries(headers)) header(name, value);
        json(body);
      };

    test('a list or a page with a field `next` is a value', async (t) => {
      const rows = Object.assign([{ id: 1 }], { next: '/p2' });
      const pages = [null, () => 1].map((next) => ({
        next,
        *[Symbol.iterator]() {
          yield { hash: 'x' };
        },
        toJSON: () => [{ id: 1 }],
      }));
      for (const body of [rows, ...pages]) {
        const response = await answer(t, { handler: ({ res }) => res.xml(body) });
        assert.equal(xmlOf(response), '<response><item><id>1</id></item></response>');
        assert.ok('content-length' in response.headers);
      }
    });

    for (const [accept, type] of [
      ['application/hal+json, application/xml;q=0.1', JSON_TYPE],
      ['application/vnd.api+json', JSON_TYPE],
      ['application/*+json', JSON_TYPE],
      ['application/hal+json;q=0.1, application/xml', XML_TYPE],
      ['application/hal+json;q=0', undefined],
    ]) {
      test(`Accept: ${accept}`, async (t) => {
        assert.equal((await answer(t, { app: { strictAccept: true } }, { accept })).type, type);
      });
    }

    test("a vendor's +json is negotiated to its +xml, where that is on offer", async (t) => {
      const handler = withHeaders({
        'content-type': 'application/vnd.acme+json; charset=utf-8; v=2',
      });
      const app = { types: ['application/vnd.acme+xml'] };
      const xml = await answer(t, { app, handler }, { accept: 'application/vnd.acme+xml' });
      assert.deepEqual(
        [xml.type, xmlOf(xml)],
        ['application/vnd.acme+xml; v=2; charset=utf-8', AS_XML],
      );
      const json = await answer(t, { app, handler }, { accept: 'application/vnd.acme+json' });
      assert.deepEqual([json.text, json.headers.vary], ['{"a":1}', 'Accept']);
    });

    for (const type of ['image/svg+xml', 'application/xhtml+xml']) {
      test(`an object under ${type} is XML, whatever the Accept`, async (t) => {
        const handler = withHeaders({ 'content-type': type }, { title: 'Passing' });
        const drawn = await answer(t, { route: { root: 'svg' }, handler }, {});
        assert.deepEqual(
          [drawn.type, xmlOf(drawn)],
          [`${type}; charset=utf-8`, '<svg><title>Passing</title></svg>'],
        );
      });

      test(`an error after ${type} is negotiated`, async (t) => {
        const handler = (response) => {
          response.status(404);
          withHeaders({ 'content-type': type })(response);
        };
        const [json, xml] = [await answer(t, { handler }, {}), await answer(t, { handler })];
        assert.deepEqual([json.status, json.text], [404, '{"a":1}']);
        assert.deepEqual([xml.type, xmlOf(xml)], [XML_TYPE, '<error><a>1</a></error>']);
      });

      test(`${type} is no type for an error, but is one for an element`, async (t) => {
        const handler = ({ header }) => {
          header('content-type', type);
          throw new Error('No picture');
        };
        assert.equal((await answer(t, { handler }, {})).text, '{"failed":"Error"}');
        const drawn = await answer(
          t,
          { handler: withHeaders({ 'content-type': type }, element('svg')) },
          {},
        );
        assert.deepEqual([drawn.type, drawn.text], [`${type}; charset=utf-8`, '<svg/>']);
      });
    }

    test("a handler's own comparison of If-None-Match", async (t) => {
      const handler = ({ request, res, status, header, json }) => {
        header('etag', '"v1"');
        if (request.headers['if-none-match'] !== '"v1"') return json({ a: 1 });
        status(304);
        return 'end' in res ? res.end() : res.send();
      };
      const seen = async (headers) => {
        const response = await answer(t, { handler }, headers);
        return [response.status, response.headers.etag, response.headers.vary];
      };
      assert.deepEqual(await seen({ ...XML, 'if-none-match': '"v1~xml"' }), [
        304,
        '"v1~xml"',
        'Accept',
      ]);
      assert.deepEqual(await seen({ ...XML, 'if-none-match': '"v0~xml"' }), [
        200,
        '"v1~xml"',
        'Accept',
      ]);
      assert.deepEqual(await seen({ 'if-none-match': '"v1~xml"' }), [200, '"v1"', 'Accept']);
      assert.deepEqual(await seen({ 'if-none-match': '"v1"' }), [304, '"v1"', undefined]);
    });

    test('a digest and a file name of the JSON do not stay on the XML', async (t) => {
      const given = {
        'content-digest': 'sha-256=:AA==:',
        'repr-digest': 'sha-256=:AA==:',
        'content-disposition': `attachment; filename="a.json.json"; filename*=UTF-8''%C3%A9.JSON`,
      };
      const pick = ({ headers }) => Object.keys(given).map((name) => headers[name]);
      const handler = withHeaders(given);
      assert.deepEqual(pick(await answer(t, { handler })), [
        undefined,
        undefined,
        `attachment; filename="a.json.xml"; filename*=UTF-8''%C3%A9.xml`,
      ]);
      assert.deepEqual(pick(await answer(t, { handler }, {})), Object.values(given));
    });

    test('an error declares the prefixes that it uses', async (t) => {
      const app = {
        xmlns: { p: 'urn:p', q: 'urn:q', unused: 'urn:u' },
        errorRoot: 'p:error',
        fieldName: (key) => `q:${key}`,
      };
      assert.equal(
        xmlOf(await answer(t, { app, handler: () => assert.fail() })),
        '<p:error xmlns:p="urn:p"><q:failed xmlns:q="urn:q">ERR_ASSERTION</q:failed></p:error>',
      );
    });
  });
}

for (const [version, express] of EXPRESSES) {
  describe(version, () => {
    const envelope = (send, seen) =>
      function (body) {
        seen.push(typeof body);
        return send.call(this, typeof body === 'object' ? { data: body } : body);
      };
    const WRAPPERS = {
      'mounted before ours': (app, seen) =>
        app.use((_req, res, next) => ((res.send = envelope(res.send, seen)), next())),
      'on app.response': (app, seen) => (app.response.send = envelope(app.response.send, seen)),
    };

    for (const [where, wrap] of Object.entries(WRAPPERS)) {
      for (const encoding of ['UTF-8', 'ISO-8859-1']) {
        test(`a send wrapper ${where} may put objects in an envelope, in ${encoding}`, async (t) => {
          const [app, seen] = [express(), []];
          wrap(app, seen);
          app.use(xmlResponses({ encoding })).get('/', (_req, res) => res.send({ a: 'é' }));
          const server = await listenOn(t, createServer(app));
          const { bytes, type, headers } = await server.get(XML);
          const xml = `<?xml version="1.0" encoding="${encoding}"?><response><data><a>é</a></data></response>`;
          assert.deepEqual(bytes, Buffer.from(xml, encoding === 'UTF-8' ? 'utf8' : 'latin1'));
          assert.equal(type, `application/xml; charset=${encoding.toLowerCase()}`);
          assert.deepEqual(seen, ['object', encoding === 'UTF-8' ? 'string' : 'object']);
          assert.deepEqual((await server.get(XML, { method: 'HEAD' })).headers, headers);
        });
      }
    }

    async function throughWrapper(t, encoding, edit) {
      const app = express().use((_req, res, next) => {
        const { send } = res;
        res.send = (body) => send.call(res, edit(body, res));
        next();
      });
      app.use(xmlResponses({ encoding }), (_req, res) => res.json({ dish: 'crème brûlée' }));
      return (await listenOn(t, createServer(app))).get(XML);
    }
    const dishIn = (encoding) =>
      `<?xml version="1.0" encoding="${encoding}"?><response><dish>crème brûlée</dish></response>`;

    for (const encoding of ['UTF-8', 'ISO-8859-1']) {
      test(`an earlier send wrapper signs the bytes that are sent, in ${encoding}`, async (t) => {
        const sign = (body) => createHash('sha256').update(body).digest('hex');
        const { headers, bytes } = await throughWrapper(t, encoding, (body, res) => {
          res.set({ 'x-size': Buffer.byteLength(body), 'x-signature': sign(body) });
          return body;
        });
        assert.deepEqual(
          bytes,
          Buffer.from(dishIn(encoding), encoding === 'UTF-8' ? 'utf8' : 'latin1'),
        );
        assert.deepEqual(
          [headers['x-size'], headers['x-signature']],
          [String(bytes.length), sign(bytes)],
        );
      });

      test(`text that it makes of ${encoding} is UTF-8, and says so`, async (t) => {
        const { type, text } = await throughWrapper(t, encoding, (body) => `${body}\n`);
        assert.deepEqual([type, text], [XML_TYPE, `${dishIn('UTF-8')}\n`]);
      });
    }

    for (const [name, edit] of Object.entries({
      spreads: (body) => ({ ...body, trace: 1 }),
      copies: (body) => JSON.parse(JSON.stringify({ data: body })),
    })) {
      test(`ISO-8859-1 passes a wrapper that ${name} each object`, async (t) => {
        const { bytes, headers } = await throughWrapper(t, 'ISO-8859-1', (body) =>
          typeof body === 'object' ? edit(body) : body,
        );
        assert.equal(bytes.toString('latin1'), dishIn('ISO-8859-1'));
        assert.ok(headers.etag);
      });
    }

    test('what a wrapper makes of the XML is not converted again', async (t) => {
      let count = 0;
      const app = express().use(
        (_req, res, next) => {
          const { send } = res;
          res.send = (body) =>
            count++ === 0 ? res.json({ length: body.length }) : send.call(res, body);
          next();
        },
        xmlResponses({ declaration: false }),
      );
      app.get('/', (_req, res) => res.json({ a: 1 }));
      assert.equal(
        (await (await listenOn(t, createServer(app))).get(XML)).text,
        `{"length":${AS_XML.length}}`,
      );
    });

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

describe('a value that the JSON shows in part', () => {
  const [[, express]] = EXPRESSES;
  async function filtered(t, body, options) {
    const app = express().set('json replacer', (key, value) =>
      key === 'rate' ? undefined : value,
    );
    app.use(xmlResponses(options)).get('/', (_req, res) => res.json(body));
    return xmlOf(await (await listenOn(t, createServer(app))).get(XML));
  }
  const fields = { amount: { as: 'attribute', value: (it) => Object.values(it).join(' ') } };
  const rows = [{ amount: { n: 5, cur: 'EUR', rate: 1 } }, { amount: { n: 6, cur: 'EUR' } }];
  const TRIMMED = '<item amount="5 EUR"/><item amount="6 EUR"/>';

  test("reaches a field's value trimmed, under a replacer", async (t) => {
    assert.equal(await filtered(t, rows, { fields }), `<response>${TRIMMED}</response>`);
  });

  test('and under a schema', async () => {
    const schema = {
      response: { 200: { type: 'array', items: object({ amount: object({ n: {}, cur: {} }) }) } },
    };
    const app = (await createApp({ fields })).get('/', { schema }, () => rows);
    assert.equal(
      (await app.inject({ url: '/', headers: XML })).body,
      `<response>${TRIMMED}</response>`,
    );
  });

  test('with its dates and methods', async (t) => {
    class Line {
      at = new Date(5);
      rate = 1;
      describe() {
        return `${this.at.getTime()} ${this.rate}`;
      }
    }
    const options = { fields: { lines: { value: ([line]) => line.describe() } } };
    assert.equal(
      await filtered(t, { lines: [new Line()] }, options),
      '<response><lines>5 undefined</lines></response>',
    );
  });

  test('is compared once, however deep the hidden field', async (t) => {
    let reads = 0;
    class Link {
      constructor(next) {
        Object.defineProperty(this, 'next', { enumerable: true, get: () => (reads++, next) });
      }
    }
    const chain = Array.from({ length: 800 }).reduce((next) => new Link(next), { rate: 1 });
    const xml = await filtered(t, chain, { resolvers: [resolver(Link, () => 'leak')] });
    assert.equal(
      xml,
      `<response>${'<next>'.repeat(799)}<next/>${'</next>'.repeat(799)}</response>`,
    );
    assert.ok(reads < 5 * 800, `${reads} reads`);
  });
});

describe('Fastify', () => {
  const ONLY_ID = object({ id: { type: 'integer' } });
  const row = { id: 1, hash: 'x' };

  for (const declared of [
    'application/vnd.api+json',
    'application/problem+json',
    'application/json',
  ]) {
    for (const type of [
      undefined,
      'application/xml',
      'application/problem+xml',
      'application/hal+json',
    ]) {
      test(`a schema under ${declared} filters XML sent under ${type}`, async () => {
        const app = (await createApp()).get(
          '/',
          { schema: { response: { 200: under(declared, ONLY_ID) } } },
          (_request, reply) => {
            if (type !== undefined) reply.type(type);
            return type?.endsWith('xml') ? reply.send(row) : reply.xml(row);
          },
        );
        const { body, headers } = await app.inject('/');
        assert.match(body, /^<(response|problem)[^>]*><id>1<\/id><\/\w+>$/);
        assert.equal(
          headers['content-type'],
          `${type?.endsWith('xml') ? type : 'application/xml'}; charset=utf-8`,
        );
      });
    }
  }

  test('@fastify/etag in an earlier child scope keeps the formats apart', async () => {
    const app = fastify();
    await app.register(async (child) => {
      await child.register(fastifyEtag);
      child.get('/', () => ({ a: 1 }));
    });
    await app.register(xmlPlugin);
    const get = (headers) => app.inject({ url: '/', headers });
    const [json, xml] = [(await get({})).headers.etag, (await get(XML)).headers.etag];
    assert.notEqual(json, xml);
    for (const [headers, tag, status, etag] of [
      [XML, json, 200, xml],
      [XML, xml, 304, xml],
      [{}, xml, 200, json],
      [{}, json, 304, json],
    ]) {
      const response = await get({ ...headers, 'if-none-match': tag });
      assert.deepEqual([response.statusCode, response.headers.etag], [status, etag]);
    }
  });

  for (const method of ['xml', 'sendRows']) {
    test(`reply.${method} resets an HTTP/2 stream that fails late`, async (t) => {
      let fail;
      const failure = new Promise((_resolve, reject) => (fail = reject));
      async function* rows() {
        yield 1;
        await failure;
      }
      const app = (await createApp({}, { http2: true })).get('/', (_request, reply) =>
        reply[method](rows()),
      );
      const session = connect(await app.listen({ port: 0, host: '127.0.0.1' }));
      t.after(() => (session.destroy(), app.close()));
      const stream = session.request({ ':path': '/' });
      await once(stream, 'data');
      fail(new Error('Lost the database'));
      await assert.rejects(once(stream, 'close'), { code: 'ERR_HTTP2_STREAM_ERROR' });
      assert.equal(stream.rstCode, constants.NGHTTP2_INTERNAL_ERROR);
    });
  }

  test('callNotFound under an XML schema for 404', async () => {
    const schema = { response: { 404: under('application/xml', ONLY_ID) } };
    const app = (await createApp()).get('/', { schema }, (_request, reply) => reply.callNotFound());
    assert.match((await app.inject({ url: '/', headers: XML })).body, /^<error><message>Route GET/);
  });

  for (const [failures, type, start] of [
    [1, XML_TYPE, '<error>'],
    [Infinity, JSON_TYPE, '{"statusCode":500'],
  ]) {
    test(`a later hook that throws ${failures} times leaves a body of its own type`, async (t) => {
      let count = 0;
      const app = (await createApp()).addHook('onSend', async () => assert.ok(count++ >= failures));
      await app.get('/', () => row).ready();
      const response = await (await listenOn(t, app.server)).get(XML);
      assert.deepEqual(
        [response.status, response.type, response.text.slice(0, start.length)],
        [500, type, start],
      );
    });
  }

  test("a serializer's stream keeps the handler's type", async () => {
    const app = (await createApp()).get('/', (_request, reply) => {
      reply
        .type('application/xml')
        .serializer(() => Readable.from(['<own/>']))
        .send({});
    });
    const { body, headers } = await app.inject('/');
    assert.deepEqual([body, headers['content-type']], ['<own/>', 'application/xml']);
  });

  test('an earlier wrapper of send gets an element as text', async () => {
    const app = fastify().addHook('onRequest', async (_request, reply) => {
      const send = reply.send.bind(reply);
      reply.send = (body) => send(typeof body === 'object' ? { data: body } : body);
    });
    await app.register(xmlPlugin);
    assert.equal((await app.get('/', () => element('a')).inject('/')).body, '<a/>');
  });

  test('a union and a nested $id in a response schema', async () => {
    const code = { $id: 'code', type: 'string', xml: { attribute: true } };
    const pay = {
      anyOf: [object({ iban: { type: 'string' } }), object({ card: { type: 'string' } })],
    };
    const app = (await createApp()).addSchema({ $id: 'common', definitions: { code } });
    app.get('/', { schema: { response: { 200: object({ id: { $ref: 'code' }, pay }) } } }, () => ({
      id: 'a',
      pay: { iban: 'b' },
    }));
    assert.equal(
      (await app.inject({ url: '/', headers: XML })).body,
      '<response id="a"><pay><iban>b</iban></pay></response>',
    );
  });
});

describe("an app's own sendRows stays", () => {
  function sendRows(rows) {
    return this.send({ rows });
  }
  const handler = (_request, response) => response.sendRows([1]);

  for (const [name, express] of EXPRESSES) {
    test(name, async (t) => {
      const app = express().use(xmlResponses()).get('/', handler);
      app.response.sendRows = sendRows;
      const { get } = await listenOn(t, createServer(app));
      assert.equal((await get()).text, '{"rows":[1]}');
    });
  }

  for (const [name, express] of EXPRESSES) {
    test(`${name}, in a sub-app`, async (t) => {
      const reports = express().get('/reports', handler);
      reports.response.sendRows = sendRows;
      const app = express().use(xmlResponses(), reports).get('/', handler);
      const { get } = await listenOn(t, createServer(app));
      assert.equal((await get({}, { path: '/reports' })).text, '{"rows":[1]}');
      assert.equal((await get()).text, '[1]');
    });
  }

  test('Fastify', async () => {
    const app = fastify().decorateReply('sendRows', sendRows);
    await app.register(xmlPlugin);
    assert.equal((await app.get('/', handler).inject('/')).body, '{"rows":[1]}');
  });

  test('Fastify, added after the plugin', async () => {
    const app = await fastify().register(xmlPlugin);
    app.decorateReply('sendRows', sendRows);
    assert.equal((await app.get('/', handler).inject('/')).body, '{"rows":[1]}');
  });

  test('Fastify, in one child scope of two', async () => {
    const app = await fastify().register(xmlPlugin);
    app.register(async (child) => child.decorateReply('sendRows', sendRows).get('/own', handler));
    app.register(async (child) => child.get('/', handler));
    assert.equal((await app.inject('/own')).body, '{"rows":[1]}');
    assert.equal((await app.inject('/')).body, '[1]');
  });
});

// XML request bodies: the handler gets what the JSON would have given.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import fastifyCompress from '@fastify/compress';
import fastify from 'fastify';
import { validatorCompiler } from 'fastify-type-provider-zod';
import { xmlBody, xmlResponses } from 'xml-responses';
import { xmlBody as bodyPlugin, xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { z } from 'zod';
import { EXPRESSES, listenOn, XML, XML_TYPE } from '../../helpers/http';

const Order = {
  type: 'object',
  required: ['qty'],
  properties: {
    name: { type: 'string' },
    qty: { type: 'integer', maximum: 9 },
    paid: { type: 'boolean' },
    tags: { type: 'array', items: { type: 'string' } },
  },
};
const ORDER = { name: '€ é', qty: 2, paid: false, tags: ['01'] };
const DOCUMENT =
  '<order><name>€ é</name><qty>2</qty><paid>0</paid><tags><tag>01</tag></tags></order>';
const declaring = (encoding, text = DOCUMENT) =>
  `<?xml version="1.0" encoding="${encoding}"?>${text}`;
const typed = (type) => ({ 'content-type': type });
const errorBody = ({ message, code, type }) => ({ message, code, type });

function onExpress(express) {
  return async (t) => {
    const seen = [];
    const app = express().use(xmlResponses());
    app.post(
      '/',
      express.json(),
      xmlBody({ schema: Order, limit: '1kb' }),
      (req, res) => (seen.push(req.body), res.json(req.body)),
    );
    app.use((error, _req, res, _next) => res.status(error.status).json(errorBody(error)));
    return { ...(await listenOn(t, createServer(app))), seen };
  };
}

async function onFastify(t) {
  const seen = [];
  const app = fastify({ bodyLimit: 1024 });
  await app.register(xmlPlugin).register(bodyPlugin).register(fastifyCompress);
  await app.post('/', { schema: { body: Order } }, ({ body }) => (seen.push(body), body)).ready();
  return { ...(await listenOn(t, app.server)), seen };
}

for (const [framework, serve] of [
  ...EXPRESSES.map(([name, it]) => [name, onExpress(it)]),
  ['Fastify', onFastify],
]) {
  describe(framework, () => {
    const utf16 = Buffer.from(`\ufeff${declaring('UTF-16')}`, 'utf16le');
    const windows = Buffer.from(DOCUMENT.replace('€', '\x80'), 'latin1');
    for (const [name, body, headers] of [
      ['JSON', JSON.stringify(ORDER), typed('application/json')],
      ['XML', DOCUMENT],
      ['text/xml', DOCUMENT, typed('Text/XML; charset="UTF-8"')],
      ["a vendor's type", DOCUMENT, typed('application/vnd.acme+xml;v=2')],
      [
        'prefixes, CRLF, CDATA and comments',
        '<o:order xmlns:o="urn:o">\r\n <!-- c -->\r\n <o:name><![CDATA[€]]> &#xE9;</o:name>\r\n <qty> 2 </qty><paid>false</paid><tags>\r\n<tag>01</tag></tags>\r\n</o:order>\r\n',
      ],
      ['a BOM, over a wrong charset', `\ufeff${DOCUMENT}`, typed('text/xml; charset=iso-8859-1')],
      ['UTF-16LE', utf16],
      ['UTF-16BE', Buffer.from(utf16).swap16()],
      [
        'UTF-16 with no BOM',
        Buffer.from(utf16).swap16().subarray(2),
        typed('text/xml; charset=utf-16'),
      ],
      ['UTF-8 that declares UTF-16', declaring('utf-16')],
      [
        'windows-1252, over a wrong declaration',
        Buffer.concat([Buffer.from(declaring('UTF-8', '')), windows]),
        typed('text/xml; charset=windows-1252'),
      ],
      [
        'ISO-8859-1 in the declaration',
        Buffer.from(declaring('ISO-8859-1').replace('€', '&#8364;'), 'latin1'),
      ],
      ['ISO-8859-15', Buffer.from(declaring('ISO-8859-15').replace('€', '\xa4'), 'latin1')],
      ['gzip', gzipSync(DOCUMENT), { 'content-encoding': 'gzip' }],
      ['a DOCTYPE', `<!DOCTYPE order SYSTEM "http://127.0.0.1:9/order.dtd">${DOCUMENT}`],
    ]) {
      test(name, async (t) =>
        assert.deepEqual(JSON.parse((await (await serve(t)).post(body, headers)).text), ORDER),
      );
    }

    for (const [name, body, status, message, headers] of [
      [
        'a bad number',
        '<order>\n<qty>1,5</qty></order>',
        400,
        /'1,5' is not an integer \(at qty, line 2/,
      ],
      ['a cut document', DOCUMENT.slice(0, -8), 400, /unclosed tag/],
      ['two roots', DOCUMENT + DOCUMENT, 400, /one root/],
      ['an entity', `<!DOCTYPE a [<!ENTITY b "c">]>${DOCUMENT}`, 400, /declarations/],
      ['__proto__', '<order><__proto__/></order>', 400, /__proto__ is refused/],
      [
        'a nil root',
        '<a xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:nil="true"/>',
        400,
        /nil|must be object/,
      ],
      ['bytes of another charset', windows, 400, /not valid utf-8/],
      [
        'an unknown charset',
        DOCUMENT,
        415,
        /'utf-7' is not supported/,
        typed('text/xml; charset=UTF-7'),
      ],
      ['too many bytes', `<a>${' '.repeat(1024)}</a>`, 413, /too large/],
      [
        'too many once inflated',
        gzipSync(`<a>${' '.repeat(2000)}</a>`),
        413,
        /too large/,
        { 'content-encoding': 'gzip' },
      ],
    ]) {
      test(`${name} is ${status}`, async (t) => {
        const server = await serve(t);
        const response = await server.post(body, headers);
        assert.equal(response.status, status);
        assert.match(JSON.parse(response.text).message, message);
        assert.deepEqual(server.seen, []);
      });
    }

    test('a 400 is XML for a client that accepts that', async (t) => {
      const { type, text } = await (await serve(t)).post('<a>', XML);
      assert.equal(type, XML_TYPE);
      assert.match(text, /<error>.*<code>XML_SYNTAX<\/code>/);
    });

    test('an empty body, and a picture, fare as with JSON alone', async (t) => {
      const { post, seen } = await serve(t);
      assert.equal((await post('')).status, (await post('', typed('application/json'))).status);
      assert.equal(
        (await post('<svg/>', typed('image/svg+xml'))).status,
        (await post('<svg/>', typed('image/png'))).status,
      );
      assert.deepEqual([seen[0], seen[2]], [seen[1], seen[3]]);
    });

    test('a character split across chunks, and a client that leaves midway', async (t) => {
      const { port, seen } = await serve(t);
      const bytes = Buffer.from(DOCUMENT);
      const start = async (end) => {
        const sent = request({
          host: '127.0.0.1',
          port,
          method: 'POST',
          headers: typed('text/xml'),
        }).on('error', () => {});
        sent.write(bytes.subarray(0, end));
        return sleep(30, sent);
      };
      (await start(bytes.length)).destroy();
      const split = bytes.indexOf('€') + 1;
      await once((await start(split)).end(bytes.subarray(split)), 'response');
      assert.deepEqual(seen, [ORDER]);
    });
  });
}

for (const [version, express] of EXPRESSES) {
  describe(`${version} mounts`, () => {
    async function post(t, mounts, body = DOCUMENT, headers = {}) {
      const app = express().use(...mounts, (req, res) => res.json(req.body));
      app.use((error, _req, res, _next) =>
        res.json([error.status, error.statusCode, error.type, error.expose]),
      );
      return JSON.parse((await (await listenOn(t, createServer(app))).post(body, headers)).text);
    }
    const failure = (status, type) => [status, status, type, true];

    test("a route's schema lies over an app-wide mount, whose limit holds", async (t) => {
      assert.deepEqual(
        await post(t, [xmlBody({ root: 'order' }), xmlBody({ schema: Order, limit: 1 })]),
        ORDER,
      );
      assert.deepEqual(
        await post(t, [xmlBody({ limit: 1 }), xmlBody({ limit: '1mb' })]),
        failure(413, 'entity.too.large'),
      );
      assert.deepEqual(
        await post(t, [xmlBody(), xmlBody({ root: 'other' })]),
        failure(400, 'entity.parse.failed'),
      );
    });

    test('a later mount keeps what middleware has done to the body', async (t) => {
      const edit = (change) => (req, _res, next) => (change(req.body, req), next());
      const around = (change, options, body?) =>
        post(t, [xmlBody(), edit(change), xmlBody({ schema: Order, ...options })], body);
      const sanitize = (body) => {
        delete body.paid;
        Object.assign(body, { name: 'masked', owner: 7 });
      };
      const sanitized = { name: 'masked', qty: 2, tags: ['01'], owner: 7 };
      assert.deepEqual(await around(sanitize, {}), sanitized);
      assert.deepEqual(await around((body, req) => (req.body = { qty: body.qty }), {}), { qty: 2 });
      assert.deepEqual(await around(sanitize, {}, ''), { name: 'masked', owner: 7 });
      assert.deepEqual(
        await around(
          (body) => (body.tags[1] = '*'),
          {},
          '<o><qty>1</qty><tags><tags>a</tags><tags>b</tags></tags></o>',
        ),
        { qty: 1, tags: ['a', '*'] },
      );
      assert.deepEqual(
        await around(
          (body) => (delete body.a, (body.b = 'ours')),
          { unmapped: 'omit' },
          '<o><qty>1</qty><a/><b/></o>',
        ),
        { qty: 1, b: 'ours' },
      );
    });

    test('an edit that cannot be kept is an error, and never lost', async (t) => {
      for (const [change, options, place] of [
        [(body) => (body.tags.tag = '*'), { schema: Order }, /changed body\.tags, which/],
        [(body) => delete body.paid, { fields: { isPaid: 'paid' } }, /changed body\.paid, which/],
      ]) {
        const edit = (req, _res, next) => (change(req.body), next());
        const report = (error, _req, res, _next) => res.json(error.message);
        assert.match(await post(t, [xmlBody(), edit, xmlBody(options), report]), place);
      }
    });

    test("a response's root is not the request's, and one object serves both", async (t) => {
      const options = { schema: Order, limit: '1mb', strictAccept: true };
      assert.deepEqual(
        await post(t, [xmlResponses({ ...options, root: 'receipt' }), xmlBody(options)]),
        ORDER,
      );
    });

    test('a body is read by one parser only', async (t) => {
      const text = express.text({ type: '*/*' });
      assert.equal(await post(t, [text, xmlBody()]), DOCUMENT);
      assert.deepEqual(await post(t, [xmlBody({ schema: Order }), text]), ORDER);
      assert.equal(await post(t, [xmlBody({ types: ['text/xml'] }), text]), DOCUMENT);
    });

    test('verify and inflate', async (t) => {
      const verify = (_req, _res, bytes, charset) =>
        assert.equal(`${bytes} ${charset}`, `${DOCUMENT} utf-8`);
      assert.deepEqual(await post(t, [xmlBody({ verify, schema: Order })]), ORDER);
      assert.deepEqual(
        await post(t, [xmlBody({ verify })], '<a/>'),
        failure(403, 'entity.verify.failed'),
      );
      const gzip = { 'content-encoding': 'gzip' };
      assert.deepEqual(
        await post(t, [xmlBody({ inflate: false })], gzipSync(DOCUMENT), gzip),
        failure(415, 'encoding.unsupported'),
      );
    });
  });
}

test('wrong options fail at start-up', async () => {
  assert.throws(() => xmlBody({ limit: 'much' }), /options.limit must be/);
  assert.throws(() => xmlBody({ schema: { $ref: '#/missing' } }), /not in the document/);
  await assert.rejects(async () => fastify().register(bodyPlugin, { limit: 1 }), /is for Express/);
  const app = await fastify().register(bodyPlugin);
  assert.throws(
    () => app.post('/', { config: { xmlBody: 'a b' } }, () => 1),
    /config.xmlBody of POST \//,
  );
});

describe('a Fastify route', () => {
  const TOO_MANY = '<order><qty>10</qty></order>';
  const under = (...types) => ({
    body: { content: Object.fromEntries(types.map((type) => [type, { schema: Order }])) },
  });
  async function answers(route, type = 'application/xml', setUp = (app) => app) {
    const app = fastify();
    setUp(app);
    await app.register(bodyPlugin);
    app.post('/', route, ({ body, validationError }) => validationError?.message ?? body);
    const post = (payload) =>
      app.inject({ method: 'POST', url: '/', payload, headers: typed(type) });
    const responses = [await post(DOCUMENT), await post(TOO_MANY)];
    return responses.map((it) => (it.statusCode === 200 ? it.body : it.statusCode));
  }
  const CHECKED = [JSON.stringify(ORDER), 400];

  for (const listed of [
    'application/json',
    'application/vnd.api+json',
    'application/xml',
    'text/xml',
  ]) {
    for (const type of [
      'application/xml',
      'TEXT/xml ; charset=utf-8',
      'application/vnd.acme+xml',
    ]) {
      test(`with a schema under ${listed} validates ${type}`, async () => {
        assert.deepEqual(await answers({ schema: under(listed) }, type), CHECKED);
      });
    }
  }

  test('with only a form schema, or xmlBody: false, answers 415', async () => {
    assert.deepEqual(
      await answers({ schema: under('application/x-www-form-urlencoded') }),
      [415, 415],
    );
    assert.deepEqual(await answers({ config: { xmlBody: false } }), [415, 415]);
  });

  test('keeps attachValidation', async () => {
    assert.equal(
      (await answers({ schema: under('application/json'), attachValidation: true }))[1],
      'body/qty must be <= 9',
    );
  });

  test('takes types from zod and from a shared schema', async () => {
    const body = z.object({
      name: z.string(),
      qty: z.int().max(9),
      paid: z.boolean(),
      tags: z.array(z.string()),
    });
    assert.deepEqual(await answers({ schema: { body }, validatorCompiler }), CHECKED);
    const share = (app) => app.addSchema({ $id: 'order', ...Order });
    assert.deepEqual(
      await answers({ schema: { body: { $ref: 'order#' } } }, undefined, share),
      CHECKED,
    );
  });

  test('has a root or options in its config', async () => {
    assert.deepEqual(await answers({ config: { xmlBody: 'other' } }), [400, 400]);
    assert.deepEqual(await answers({ config: { xmlBody: { afterRead: ({ qty }) => [qty] } } }), [
      '["2"]',
      '["10"]',
    ]);
  });

  test("leaves a type to the app's own parser", async () => {
    const own = (app) =>
      app.addContentTypeParser(
        'application/xml',
        { parseAs: 'string' },
        async (_request, text) => text,
      );
    assert.deepEqual(await answers({}, undefined, own), [DOCUMENT, TOO_MANY]);
  });
});

// The rules that every framework must answer alike.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { defineXml, resolver } from 'xml-responses';
import { cdata, comment, document, element, raw } from 'xml-responses/builder';
import { FRAMEWORKS, JSON_TYPE, XML, XML_TYPE } from '../../helpers/http';
import { DECLARATION, parse, textOf, xmlOf } from '../../helpers/xml';

const CHROME =
  'text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,image/apng,*/*;q=0.8,application/signed-exchange;v=b3;q=0.7';
const TEXT_XML = 'text/xml; charset=utf-8';
const BODY = { a: 1 };
const AS_XML = '<response><a>1</a></response>';
const sendBody = ({ json }) => json(BODY);
const sending =
  (body) =>
  ({ json }) =>
    json(body);

const ACCEPTS = [
  ...[
    undefined,
    '',
    '*/*',
    'application/*',
    'application/json, text/plain, */*',
    'image/png',
    'xml',
    ';;,/',
    'application/xml;q=high',
    CHROME,
  ].map((it) => [it, JSON_TYPE]),
  ['application/xml;q=0, */*', JSON_TYPE],
  ['application/json; charset=utf-8, application/xml;q=0.1', JSON_TYPE],
  ['application/json, application/xml', JSON_TYPE],
  ['text/plain;note="a,application/xml"', JSON_TYPE],
  ...[
    'application/xml',
    'Application/XML',
    'application/xml; charset=utf-8',
    'application/xml, */*;q=0.1',
  ].map((it) => [it, XML_TYPE]),
  ['application/xml, application/json', XML_TYPE],
  ['application/problem+json, application/xml', XML_TYPE],
  ['application/problem+json', JSON_TYPE],
  ['application/hal+json, application/xml', JSON_TYPE],
  ['*/*, application/xml', XML_TYPE],
  ['application/json;q=0, */*', XML_TYPE],
  ['application/json;q=0.5, application/xml;charset=utf-8;q=0.6', XML_TYPE],
  ['text/html, application/xml;q=0.9', XML_TYPE],
  ['text/xml', TEXT_XML],
  ['text/xml, application/xml', TEXT_XML],
];

class Account {
  id = 1;
  get secret() {
    return 'x';
  }
}
defineXml(Account, { root: 'account', fields: { id: { as: 'attribute' }, secret: 'secret' } });

const SHAPE = {
  root: 'order',
  xmlns: 'urn:o',
  fields: { a: 'b' },
  prolog: comment('c'),
  transform: (xml) => `${xml}<!--t-->`,
};
const failWith =
  (body) =>
  ({ status, json }) => {
    status(404);
    json(body);
  };
const typed =
  (type, body = BODY) =>
  ({ header, json }) => {
    header('content-type', type);
    json(body);
  };
const PROBLEM = { title: 'Out of stock', invalidParams: ['a', ['b']], 'x y': [1] };

const xml = (body, more = {}) => ({
  status: 200,
  type: XML_TYPE,
  vary: 'Accept',
  text: DECLARATION + body,
  ...more,
});
const json = (body, more = {}) => ({
  status: 200,
  type: JSON_TYPE,
  vary: 'Accept',
  text: JSON.stringify(body),
  ...more,
});
const REFUSED = { status: 406, type: undefined, vary: 'Accept', text: '' };
const failed = (code) => xml(`<error><failed>${code}</failed></error>`, { status: 500 });

/** A name, the server and request (for XML unless it says otherwise), and the answer. */
const CASES = [
  [
    'a list under a root',
    { route: { root: 'orders', item: 'order' }, handler: sending([BODY]) },
    xml('<orders><order><a>1</a></order></orders>'),
  ],
  ['a number is a body', { handler: sending(404) }, xml('<response>404</response>')],
  ['null is a body', { handler: sending(null) }, xml('<response/>')],
  [
    'a class, without the getter that JSON lacks',
    { handler: sending(new Account()) },
    xml('<account id="1"/>'),
  ],
  [
    'a Map and a Set, as empty as in JSON',
    { handler: sending({ m: new Map([['k', 1]]), s: new Set([1]) }) },
    xml('<response><m/><s/></response>'),
  ],
  [
    'bytes and a Date',
    { handler: sending({ b: Buffer.from('hi'), d: new Date(0) }) },
    xml('<response><b>aGk=</b><d>1970-01-01T00:00:00.000Z</d></response>'),
  ],
  [
    'a resolver',
    { app: { resolvers: [resolver(Date, Number)] }, handler: sending([new Date(5)]) },
    xml('<response><item>5</item></response>'),
  ],
  [
    'no resolver for what toJSON hides',
    {
      app: { resolvers: [resolver(Account, () => 'leak')] },
      handler: sending({ a: Object.assign(new Account(), { toJSON() {} }) }),
    },
    xml('<response/>'),
  ],
  [
    'no resolver for what a parent masks',
    {
      route: { fields: { pin: { value: (it) => it } } },
      handler: sending({ pin: '1234', toJSON: () => ({ pin: '****' }) }),
    },
    xml('<response><pin>****</pin></response>'),
  ],
  [
    'nodes as fields',
    { handler: sending({ a: cdata('<'), b: element('i', 'x') }) },
    xml('<response><a><![CDATA[<]]></a><b><i>x</i></b></response>'),
  ],
  [
    'nodes as fields, in JSON',
    { accept: '*/*', handler: sending({ a: cdata('<'), b: element('i', 'x') }) },
    json({ a: '<', b: '<i>x</i>' }),
  ],
  [
    "a copy of a raw node's properties",
    { handler: sending({ ...raw('<b/>') }) },
    xml('<response><kind>raw</kind><text>&lt;b/&gt;</text></response>'),
  ],
  [
    'an element as the body',
    { accept: 'application/json', route: { root: 'unused' }, handler: sending(element('a', 'x')) },
    xml('', { text: '<a>x</a>' }),
  ],
  [
    'a document as the body',
    { accept: 'text/xml', handler: sending(document('a')) },
    xml('<a/>', { type: TEXT_XML }),
  ],

  [
    'an existing Vary',
    {
      handler: (r) => {
        r.header('vary', 'Cookie');
        sendBody(r);
      },
    },
    xml(AS_XML, { vary: 'Cookie, Accept' }),
  ],
  [
    'Vary: *',
    {
      handler: (r) => {
        r.header('vary', '*');
        sendBody(r);
      },
    },
    xml(AS_XML, { vary: '*' }),
  ],
  [
    'ready-made JSON',
    {
      handler: (r) => {
        r.header('content-type', JSON_TYPE);
        r.res.send('{"a":1}');
      },
    },
    json(BODY, { vary: undefined }),
  ],
  [
    'a Buffer',
    { handler: ({ res }) => res.send(Buffer.from('{}')) },
    json({}, { type: 'application/octet-stream', vary: undefined }),
  ],
  [
    '204',
    {
      handler: (r) => {
        r.status(204);
        sendBody(r);
      },
    },
    { status: 204, type: undefined, vary: undefined, text: '' },
  ],

  ['a JSON type set by the handler', { handler: typed('application/json') }, xml(AS_XML)],
  [
    'an XML type set by the handler',
    {
      accept: 'application/json',
      handler: typed('application/atom+xml; type=feed; charset=ascii'),
    },
    xml(AS_XML, { type: 'application/atom+xml; type=feed; charset=utf-8', vary: undefined }),
  ],
  [
    'another type set by the handler',
    { handler: typed('application/hal+json; charset=utf-8') },
    json(BODY, { type: 'application/hal+json; charset=utf-8', vary: undefined }),
  ],
  ...['application/xml', 'application/problem+xml'].map((accept) => [
    `a problem, for ${accept}`,
    {
      accept,
      app: { fieldName: (key) => key.toLowerCase() },
      route: SHAPE,
      handler: typed('application/problem+json', PROBLEM),
    },
    xml(
      '<problem xmlns="urn:ietf:rfc:7807"><title>Out of stock</title><invalidParams><i>a</i><i><i>b</i></i></invalidParams><entry key="x y"><i>1</i></entry></problem>',
      { type: 'application/problem+xml; charset=utf-8' },
    ),
  ]),
  [
    'an error, for a client that wants problems as JSON',
    { accept: 'application/problem+json, application/xml', handler: failWith(BODY) },
    json(BODY, { status: 404 }),
  ],
  [
    'a problem, for JSON',
    { accept: 'application/json', handler: typed('application/problem+json') },
    json(BODY, { type: 'application/problem+json; charset=utf-8' }),
  ],

  [
    'types',
    { accept: 'application/rss+xml', app: { types: ['application/rss+xml'] } },
    xml(AS_XML, { type: 'application/rss+xml; charset=utf-8' }),
  ],
  ...[
    ['text/plain', '*/*'],
    ['text/plain', 'application/xml', '*/*'],
  ].flatMap((types) => [
    [`types ${types}, for XML`, { app: { types, validate: true } }, xml(AS_XML)],
    ...['text/plain', '*/*', 'text/plain, application/json;q=0.1'].map((accept) => [
      `types ${types}, for ${accept}`,
      { accept, app: { types } },
      json(BODY),
    ]),
  ]),
  [
    'types that are only for reading leave those of the app',
    { app: { types: ['text/xml'] }, route: { types: ['*/*'] } },
    json(BODY),
  ],
  ['a type that is not on offer', { app: { types: ['text/xml'] } }, json(BODY)],
  [
    'formatParam xml',
    { accept: 'application/json', path: '/?f=xml', app: { formatParam: 'f' } },
    xml(AS_XML),
  ],
  ['formatParam json', { path: '/?x=1&f=json', app: { formatParam: 'f' } }, json(BODY)],
  ['formatParam with another value', { path: '/?f=csv', app: { formatParam: 'f' } }, xml(AS_XML)],
  ['no formatParam', { accept: '*/*', path: '/?format=xml' }, json(BODY)],
  ['respectBrowserAccept', { accept: CHROME, app: { respectBrowserAccept: true } }, xml(AS_XML)],
  ['strictAccept', { accept: 'image/png', app: { strictAccept: true } }, REFUSED],
  [
    'strictAccept for HEAD',
    { accept: 'image/png', method: 'HEAD', app: { strictAccept: true } },
    REFUSED,
  ],
  [
    'strictAccept at an error',
    { accept: 'image/png', app: { strictAccept: true }, handler: failWith(BODY) },
    json(BODY, { status: 404 }),
  ],
  [
    'strictAccept with a malformed header',
    { accept: 'xml', app: { strictAccept: true } },
    json(BODY),
  ],
  ['enabled: false', { route: { enabled: false } }, json(BODY, { vary: undefined })],
  ['enabled on one route', { app: { enabled: false }, route: { enabled: true } }, xml(AS_XML)],

  [
    'layers, key by key',
    {
      app: { root: 'app', nulls: 'omit', fields: { a: 'x' } },
      route: { root: 'route', fields: { b: 'y' } },
      handler: sending({ a: 1, b: 2, c: null }),
    },
    xml('<route><a>1</a><y>2</y></route>'),
  ],
  [
    "the response's layer",
    {
      route: { root: 'route', item: 'i' },
      handler: ({ res }) => res.xmlRoot('own', { nulls: 'omit' }).send([{ a: null }]),
    },
    xml('<own><i/></own>'),
  ],
  [
    'the shape at a success',
    { route: SHAPE },
    xml('<!--c--><order xmlns="urn:o"><b>1</b></order><!--t-->'),
  ],
  [
    'no shape at an error',
    { route: SHAPE, handler: failWith(BODY) },
    xml('<error><a>1</a></error>', { status: 404 }),
  ],
  [
    'errorRoot',
    { app: { errorRoot: 'fault', defaultRoot: 'data' }, handler: failWith(BODY) },
    xml('<fault><a>1</a></fault>', { status: 404 }),
  ],
  [
    'an error declares the prefixes that it uses',
    {
      app: {
        xmlns: { p: 'urn:p', q: 'urn:q', unused: 'urn:u' },
        errorRoot: 'p:error',
        fieldName: (key) => `q:${key}`,
      },
      handler: () => assert.fail(),
    },
    xml('<p:error xmlns:p="urn:p"><q:failed xmlns:q="urn:q">ERR_ASSERTION</q:failed></p:error>', {
      status: 500,
    }),
  ],
  [
    "a class's root at an error",
    { handler: failWith(new Account()) },
    xml('<account id="1"/>', { status: 404 }),
  ],
  [
    'xmlRoot before an error',
    {
      handler: (r) => {
        r.res.xmlRoot('order');
        failWith(BODY)(r);
      },
    },
    xml('<error><a>1</a></error>', { status: 404 }),
  ],
  [
    'xmlRoot after an error',
    { route: SHAPE, handler: (r) => r.status(404).xmlRoot('gone').send(BODY) },
    xml('<gone><a>1</a></gone>', { status: 404 }),
  ],

  [
    'xml(), whatever the Accept',
    { accept: 'image/png', app: { strictAccept: true }, handler: ({ res }) => res.xml(BODY) },
    xml(AS_XML),
  ],
  [
    'xml() with options, at an error',
    { handler: (r) => r.status(409).xml(BODY, { root: 'clash' }) },
    xml('<clash><a>1</a></clash>', { status: 409 }),
  ],
  ['xml() with a scalar', { handler: ({ res }) => res.xml(7) }, xml('<response>7</response>')],
  ['xml() with nothing', { handler: ({ res }) => res.xml() }, xml('<response/>')],
  [
    'xml() over another type',
    {
      handler: (r) => {
        r.header('content-type', 'text/plain');
        r.res.xml(BODY);
      },
    },
    xml(AS_XML),
  ],
  [
    'xml() on a disabled route',
    { route: { enabled: false }, handler: ({ res }) => res.xml(BODY) },
    xml(AS_XML),
  ],
  ['xml() with a string', { handler: ({ res }) => res.xml('<a/>') }, failed('TypeError')],
  ['xml() with bytes', { handler: ({ res }) => res.xml(Buffer.from('<a/>')) }, failed('TypeError')],

  ['a transform that returns a node', { route: { transform: () => document('b') } }, xml('<b/>')],
  ['a transform that returns nothing', { route: { transform() {} } }, failed('TypeError')],
  ['a failure', { route: { fields: { a: 'p:a' } } }, failed('XML_INVALID_NAME')],
  [
    'a failure, for a JSON client under an XML type',
    { accept: '*/*', route: { fields: { a: 'p:a' } }, handler: typed('text/xml') },
    json({ failed: 'XML_INVALID_NAME' }, { status: 500 }),
  ],
  [
    'a failure of xml(), whose options end with it',
    { handler: ({ res }) => res.xml(BODY, { root: 'p:a' }) },
    failed('XML_INVALID_NAME'),
  ],
  ['a failure of a node', { handler: sending(element('p:a')) }, failed('XML_INVALID_NAME')],
  [
    'a failure of the error body too',
    { app: { maxBytes: 5 } },
    json({ failed: 'XML_TOO_LARGE' }, { status: 500 }),
  ],
  [
    'an error body that cannot be converted',
    {
      app: { invalidNames: 'throw' },
      handler: (r) => {
        r.status(404);
        typed('text/xml', { 1: 2 })(r);
      },
    },
    json({ 1: 2 }, { status: 404, vary: undefined }),
  ],
];

for (const [framework, serve] of FRAMEWORKS) {
  describe(framework, () => {
    for (const [accept, type] of ACCEPTS) {
      test(`Accept: ${accept}`, async (t) => {
        const server = await serve(t, { handler: sendBody });
        const response = await server.get(accept === undefined ? {} : { accept });
        assert.equal(response.type, type);
        assert.equal(response.text, type === JSON_TYPE ? '{"a":1}' : DECLARATION + AS_XML);
      });
    }

    for (const [name, { accept = XML.accept, path, method, ...setup }, expected] of CASES) {
      test(name, async (t) => {
        const server = await serve(t, { handler: sendBody, ...setup });
        const { status, type, headers, text } = await server.get({ accept }, { path, method });
        assert.deepEqual({ status, type, vary: headers.vary, text }, expected);
        assert.equal(server.errors.length, expected.status === 500 ? 1 : 0);
      });
    }

    test('a JSON client sees only Vary change', async (t) => {
      const handler = sending({ a: [new Date(0), new Account(), '<é>'] });
      const bare = await (await serve(t, { handler, isBare: true })).get();
      const ours = await (await serve(t, { handler, route: SHAPE })).get();
      assert.deepEqual(ours, { ...bare, headers: { ...bare.headers, vary: 'Accept' } });
    });

    test('a failure in a timer reaches the error handler', async (t) => {
      const handler = ({ json }) => setTimeout(() => json({ a: [{ b: '\0' }] }));
      const server = await serve(t, { app: { invalidChars: 'throw' }, handler });
      assert.equal((await server.get(XML)).status, 500);
      assert.deepEqual(
        server.errors.map(({ path }) => path),
        ['a[0].b'],
      );
    });

    test('Content-Length, HEAD and ETag describe the XML', async (t) => {
      const server = await serve(t, { handler: sending({ a: 'é' }) });
      const [asJson, asXml] = [await server.get(), await server.get(XML)];
      assert.equal(Number(asXml.headers['content-length']), asXml.bytes.length);
      const head = await server.get(XML, { method: 'HEAD' });
      assert.deepEqual([head.headers, head.text], [asXml.headers, '']);
      assert.equal(
        (await server.get({ ...XML, 'if-none-match': asJson.headers.etag })).status,
        200,
      );
      const cached = await server.get({ ...XML, 'if-none-match': asXml.headers.etag });
      assert.deepEqual([cached.status, cached.headers.vary], [304, 'Accept']);
    });

    test("a handler's ETag gets ~xml, and If-Match loses it", async (t) => {
      const handler = ({ request, header, json }) => {
        header('etag', 'W/"v1"');
        json({ match: request.headers['if-match'] });
      };
      const server = await serve(t, { handler });
      assert.equal((await server.get()).headers.etag, 'W/"v1"');
      assert.equal((await server.get(XML)).headers.etag, 'W/"v1~xml"');
      assert.equal((await server.get({ ...XML, 'if-none-match': 'W/"v1"' })).status, 200);
      assert.equal((await server.get({ ...XML, 'if-none-match': 'W/"v1~xml"' })).status, 304);
      const { text } = await server.get({ 'if-match': '"v0~xml", "v1~xml"' });
      assert.equal(JSON.parse(text).match, '"v0", "v1"');
    });

    test("a handler's own 304 is untouched", async (t) => {
      const handler = ({ status, header, json }) => {
        header('etag', '"v1"');
        status(304);
        json(BODY);
      };
      const { status, headers } = await (await serve(t, { handler })).get(XML);
      assert.deepEqual([status, headers.etag, headers.vary], [304, '"v1"', undefined]);
    });

    test('beside compression and CORS', async (t) => {
      const server = await serve(t, { handler: sendBody, hasNeighbours: true });
      const { headers, bytes } = await server.get({
        ...XML,
        'accept-encoding': 'gzip',
        origin: 'https://example.com',
      });
      assert.equal(xmlOf({ text: String(gunzipSync(bytes)) }), AS_XML);
      assert.deepEqual(headers.vary.toLowerCase().split(/, ?/).sort(), [
        'accept',
        'accept-encoding',
        'origin',
      ]);
    });

    test('bytes, declaration and charset agree', async (t) => {
      const server = await serve(t, {
        app: { encoding: 'ISO-8859-1' },
        handler: sending({ a: 'é€' }),
      });
      const { type, bytes } = await server.get(XML);
      assert.equal(type, 'application/xml; charset=iso-8859-1');
      assert.equal(
        bytes.toString('latin1'),
        '<?xml version="1.0" encoding="ISO-8859-1"?><response><a>é&#8364;</a></response>',
      );
      assert.equal(textOf(parse(bytes.toString('latin1'))), 'é€');
    });
  });
}

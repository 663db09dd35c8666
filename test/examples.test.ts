import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { fetchFrom, XML } from './helpers/http';
import { node, ROOT, scratchFolder } from './helpers/project';
import { parse, unindented, XSI } from './helpers/xml';

/** A hidden key of the answers, for a test that sends requests of its own. */
const PORT = Symbol('port');

/** Starts an example, and returns what each curl line that it prints gets, by path. */
async function tryExample(t, file, ...args) {
  const env = { ...process.env, PORT: '0' };
  if (file.startsWith('blog')) env.TSX_TSCONFIG_PATH = 'examples/blog/tsconfig.json';
  const options = { cwd: ROOT, env, stdio: ['ignore', 'pipe', 'inherit'] };
  const start = file.endsWith('.js') ? [file] : ['--import', 'tsx', `examples/${file}`];
  const server = spawn(process.execPath, [...start, ...args], options);
  t.after(() => server.kill());
  const printed = String(await once(server.stdout, 'data'));
  const answers = {};
  for (const [, port, path] of printed.matchAll(/curl -H 'Accept.*127\.0\.0\.1:(\d+)(\S+)/g)) {
    answers[path] = unindented(parse((await fetchFrom(port, XML, { path })).text));
  }
  for (const [, body, port, path] of printed.matchAll(/-d '(.*)' .*127\.0\.0\.1:(\d+)(\S+)/g)) {
    const headers = { 'content-type': 'application/xml' };
    answers[`POST ${path}`] = JSON.parse(
      (await fetchFrom(port, headers, { method: 'POST', path, body })).text,
    );
  }
  return Object.defineProperty(answers, PORT, { value: /127\.0\.0\.1:(\d+)/.exec(printed)[1] });
}

test('the orders API', async (t) => {
  const answers = await tryExample(t, 'express.ts', 'package.json');
  assert.deepEqual(
    answers['/orders'].children.map(({ name }) => name),
    ['order', 'order'],
  );
  assert.deepEqual(
    answers['/orders/1'],
    parse(
      '<order id="1"><customer>Marsh &amp; Sons</customer><total>19.9</total><tags><tag>gift</tag></tags></order>',
    ),
  );
  assert.deepEqual(answers['POST /orders'], { id: 3, customer: 'Ada', total: 7.5, tags: ['new'] });
  assert.deepEqual(answers['/orders/99'], parse('<error><message>No such order</message></error>'));
  assert.deepEqual(answers['/files/package.json'].children[0], parse('<name>xml-responses</name>'));
});

test('Fastify', async (t) => {
  const answers = await tryExample(t, 'fastify.ts');
  assert.deepEqual(
    answers['/accounts'],
    parse('<accounts><account id="1"><name>Marsh &amp; Sons</name></account></accounts>'),
  );
  assert.deepEqual(answers['/accounts/1'], answers['/accounts'].children[0]);
  assert.deepEqual(answers['/accounts/one'].children[0], parse('<statusCode>400</statusCode>'));
});

test('the TypeORM blog', async (t) => {
  const answers = await tryExample(t, 'blog/index.ts');
  assert.equal(answers['/posts'].children[0].name, 'post');
  const { attributes, children } = answers['/posts/1'];
  const expected = parse(
    '<post xmlns:dc="http://purl.org/dc/elements/1.1/" id="1"><title>Nuts &amp; bolts</title><body><![CDATA[<p>Tighten by hand first.</p>]]></body>' +
      '<dc:creator role="editor">The workshop</dc:creator><cover src="/bolts.png"/><comments><comment id="1">Useful</comment><comment id="2">M8 &lt; M10</comment></comments></post>',
  );
  assert.deepEqual([attributes, children], [expected.attributes, expected.children]);
});

test('the sitemap and the feed', async (t) => {
  const { '/sitemap.xml': sitemap, '/feed': feed } = await tryExample(t, 'feeds.ts');
  assert.deepEqual(
    sitemap.children[0].children.map(({ name, uri }) => `${uri} ${name}`),
    [
      'http://www.sitemaps.org/schemas/sitemap/0.9 loc',
      'http://www.sitemaps.org/schemas/sitemap/0.9 lastmod',
    ],
  );
  assert.equal(
    feed.children.map(({ name }) => name).join(' '),
    'id title updated author link link entry entry',
  );
  assert.deepEqual(feed.children[4].attributes, { rel: 'self', href: 'https://example.com/feed' });
});

test('OpenAPI', async (t) => {
  const xml =
    `<parcel xmlns="urn:example:parcels" code="P-17"><recipient>Marsh &amp; Sons</recipient><deliveredAt ${XSI} xsi:nil="true"/>` +
    '<label>fragile</label><label>this side up</label><scans><scan at="2026-03-02T09:00:00.000Z"><depot>North</depot></scan></scans></parcel>';
  assert.deepEqual(await tryExample(t, 'openapi.ts'), {
    '/parcel': parse(xml),
    'POST /parcel': { code: 'P-18', labels: ['cold'] },
  });
});

test('the SOAP envelope', async (t) => {
  const xml =
    '<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/"><soap:Body><GetQuoteResponse xmlns="urn:example:quotes" currency="EUR">' +
    '<item>bolts</item><price>12.5</price></GetQuoteResponse></soap:Body></soap:Envelope>';
  assert.deepEqual(await tryExample(t, 'soap.ts'), { '/quotes/bolts': parse(xml) });
});

test('the export', async (t) => {
  const { children } = (await tryExample(t, 'export.ts'))['/orders.xml'];
  assert.equal(children.length, 25_000);
  assert.deepEqual(
    children.at(-1),
    parse('<order><id>25000</id><customer>Customer 0</customer></order>'),
  );
});

test("a partner's XSD", async (t) => {
  const xml =
    '<Transfer xmlns="urn:example:bank" id="1"><Due>2026-03-02</Due><Creditor><IBAN>DE02120300000000202051</IBAN></Creditor>' +
    '<Amount currency="EUR">25.2</Amount><Note>Invoice 007</Note></Transfer>';
  const { 'POST /transfers?invalid': refusal, ...answers } = await tryExample(t, 'xsd.ts');
  assert.match(refusal.problems[0].message, /Missing child element.*Creditor/);
  assert.deepEqual(answers, {
    '/transfers/1': parse(xml),
    'POST /transfers': {
      id: 2,
      due: '2026-04-01',
      iban: 'NL91ABNA0417164300',
      amount: 9.5,
      currency: 'EUR',
      notes: [],
    },
  });
});

test('the import', async (t) => {
  const answers = await tryExample(t, 'import.ts');
  assert.deepEqual(answers['POST /orders'], { saved: 2 });
  const post = (body) =>
    fetchFrom(
      answers[PORT],
      { 'content-type': 'application/xml' },
      { method: 'POST', path: '/orders', body },
    );
  const orders = Array.from(
    { length: 5000 },
    (_, id) => `<order><id>${id}</id><customer>A</customer></order>`,
  );
  assert.equal((await post(`<orders>${orders.join('')}</orders>`)).text, '{"saved":5000}');
  const { status, text } = await post(
    `<orders>${orders[0]}<order><id>x</id></order>${orders.join('')}</orders>`,
  );
  assert.deepEqual([status, JSON.parse(text).saved], [400, 1]);
  assert.match(text, /'x' is not an integer/);
});

test('NestJS', async (t) => {
  const out = scratchFolder(t);
  await node([require.resolve('typescript/bin/tsc'), '-p', 'examples/nest', '--outDir', out]);
  assert.deepEqual(await tryExample(t, `${out}/nest/main.js`), {
    '/users': parse('<users><user id="1"><name>Ada</name><age>36</age></user></users>'),
    'POST /users': { id: 2, name: 'Zoe', age: 41 },
  });
});

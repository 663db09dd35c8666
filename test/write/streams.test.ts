import assert from 'node:assert/strict';
import { once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import fastify from 'fastify';
import request from 'supertest';
import { defineXml, toXmlBuffer, toXmlStream, xmlResponses } from 'xml-responses';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { EXPRESSES, FRAMEWORKS, JSON_TYPE, XML, XML_TYPE } from '../helpers/http';
import { xmlOf } from '../helpers/xml';

class Row {
  hash = 'x';
  constructor(public id) {}
}
defineXml(Row, { root: 'row', fields: { id: { as: 'attribute' } } });

function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

/** A source with no end, which tells how far it was read and when it was closed. */
function endless() {
  const { open, opened } = gate();
  const source = { count: 0, closed: opened };
  async function* rows() {
    try {
      for (;;) yield { n: source.count++, text: 'x'.repeat(1000) };
    } finally {
      open();
    }
  }
  return Object.assign(source, { rows: rows() });
}

async function untilStill(source) {
  for (let seen = -1; seen !== source.count; await sleep(100)) seen = source.count;
  return source.count;
}

async function readUntil(stream, wanted) {
  let text = '';
  for await (const chunk of stream.iterator({ destroyOnReturn: false })) {
    if ((text += chunk).includes(wanted)) break;
  }
  return text;
}

describe('toXmlStream', () => {
  const many = Array.from({ length: 3000 }, (_, id) => new Row(id));
  const mixed = [null, undefined, [1], { toJSON: (key) => key }];

  for (const [name, source] of Object.entries({
    list: (items) => items,
    generator: function* (items) {
      yield* items;
    },
    'async generator': async function* (items) {
      yield* items;
    },
  })) {
    test(`gives the bytes of toXmlBuffer, from a ${name}`, async () => {
      for (const items of [[], mixed, many]) {
        for (const options of [
          {},
          { format: 'none', item: 'i', xmlns: 'urn:a', nulls: 'nil', empty: 'full' },
        ]) {
          const bytes = Buffer.concat(await toXmlStream(source(items), 'r', options).toArray());
          assert.equal(String(bytes), String(toXmlBuffer(items, 'r', options)));
        }
      }
    });
  }

  test('maxBytes is for one item', async () => {
    assert.ok(Buffer.concat(await toXmlStream(many, { maxBytes: 100 }).toArray()).length > 100_000);
    await assert.rejects(toXmlStream([1, 'x'.repeat(100)], { maxBytes: 100 }).toArray(), {
      code: 'XML_TOO_LARGE',
      path: '[1]',
    });
  });

  test('a failure comes after the whole rows before it, and closes the source', async () => {
    let isClosed = false;
    function* rows() {
      try {
        yield* [1, 2, { a: 3, b: '\0' }, 4];
      } finally {
        isClosed = true;
      }
    }
    let text = '';
    const stream = toXmlStream(rows(), 'r', {
      format: 'none',
      declaration: false,
      invalidChars: 'throw',
    });
    const reading = stream.forEach((chunk) => (text += chunk));
    await assert.rejects(reading, { name: 'XmlError', path: '[2].b' });
    assert.deepEqual([text, isClosed], ['<r><item>1</item><item>2</item>', true]);
  });

  test('a stream of bytes is refused', () => {
    assert.throws(() => toXmlStream(new PassThrough()), /stream of objects/);
  });
});

for (const [framework, serve] of FRAMEWORKS) {
  describe(framework, { timeout: 60_000 }, () => {
    const streaming = (t, rows, more = {}) =>
      serve(t, { handler: ({ res }) => res.xml(rows), route: { root: 'r' }, ...more });

    for (const [name, source] of Object.entries({
      'a generator': (rows) => rows.values(),
      'an object stream': (rows) => Readable.from(rows),
      'a web stream': (rows) => Readable.toWeb(Readable.from(rows)),
    })) {
      test(name, async (t) => {
        const response = await (
          await streaming(t, source([new Row(1), { m: new Map([[1, 2]]) }]))
        ).get();
        assert.deepEqual(
          [response.type, response.headers['transfer-encoding']],
          [XML_TYPE, 'chunked'],
        );
        assert.equal(xmlOf(response), '<r><row id="1"><hash>x</hash></row><item><m/></item></r>');
      });
    }

    test('no rows', async (t) => {
      assert.equal(xmlOf(await (await streaming(t, [].values())).get()), '<r/>');
    });

    test('a slow client holds the source back, and one that leaves closes it', async (t) => {
      const source = endless();
      const response = await (await streaming(t, source.rows)).open();
      const readWhilePaused = await untilStill(source);
      assert.ok(readWhilePaused < 32_000, `${readWhilePaused} kB were read ahead`);
      await readUntil(response, `<n>${readWhilePaused + 1}</n>`);
      response.destroy();
      await source.closed;
    });

    test('a client that leaves before the first row closes the source', async (t) => {
      const rows = new PassThrough({ objectMode: true });
      const leaving = new AbortController();
      const { port, errors } = await serve(t, {
        handler: ({ res }) => (res.xml(rows), leaving.abort()),
      });
      const closed = new Promise((resolve) => rows.once('close', resolve));
      await assert.rejects(fetch(`http://127.0.0.1:${port}/`, { signal: leaving.signal }));
      await closed;
      await sleep(10);
      assert.deepEqual(errors, []);
    });

    for (const hasNeighbours of [false, true]) {
      test(`a slow source's rows are not held back${hasNeighbours ? ', also compressed' : ''}`, async (t) => {
        const { open, opened } = gate();
        async function* rows() {
          yield* [1, 2];
          await opened;
          yield 3;
        }
        const response = await (
          await streaming(t, rows(), { hasNeighbours })
        ).open({ 'accept-encoding': 'gzip' });
        assert.equal(response.headers['content-encoding'], hasNeighbours ? 'gzip' : undefined);
        const body = hasNeighbours ? response.pipe(createGunzip()) : response;
        const start = await readUntil(body, '<item>2</item>');
        open();
        const text = start + (await readUntil(body, '</r>'));
        assert.equal(xmlOf({ text }), '<r><item>1</item><item>2</item><item>3</item></r>');
      });
    }

    test('a failure before the first row goes to the error handler', async (t) => {
      const error = new Error('No database');
      const server = await streaming(t, {
        [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(error) }),
      });
      const { status, text } = await server.get();
      assert.deepEqual([status, text, server.errors], [500, '{"failed":"Error"}', [error]]);
    });

    test('so does a stream that fails at once', async (t) => {
      const handler = ({ res }) =>
        res.xml(new PassThrough({ objectMode: true }).destroy(new Error('Gone')));
      const server = await serve(t, { handler });
      assert.deepEqual([(await server.get()).status, server.errors[0].message], [500, 'Gone']);
    });

    test('so does a first row that cannot be written', async (t) => {
      const server = await streaming(t, ['\0'].values(), { app: { invalidChars: 'throw' } });
      assert.equal(
        xmlOf(await server.get(XML)),
        '<error><failed>XML_INVALID_CHAR</failed></error>',
      );
    });

    test('a later failure breaks the connection', async (t) => {
      const { open, opened } = gate();
      async function* rows() {
        yield 1;
        await opened;
        throw new Error('Lost the database');
      }
      const server = await streaming(t, rows());
      const response = await server.open();
      open();
      await assert.rejects(response.toArray(), { code: 'ECONNRESET' });
      assert.deepEqual(server.errors, []);
    });

    test('HEAD reads one row, and closes the source', async (t) => {
      const source = endless();
      const { status, type, text } = await (
        await streaming(t, source.rows)
      ).get({}, { method: 'HEAD' });
      await source.closed;
      assert.deepEqual([status, type, text, source.count], [200, XML_TYPE, '', 1]);
    });

    test('a transform is a clear error, and closes the source', async (t) => {
      const rows = Readable.from([1]);
      const server = await streaming(t, rows, { route: { transform: String } });
      assert.equal((await server.get()).status, 500);
      assert.match(server.errors[0].message, /cannot have a transform/);
      assert.ok(rows.destroyed);
    });
  });
}

for (const [version, express] of EXPRESSES) {
  test(`${version}: rows get the json replacer`, async () => {
    const app = express().set('json replacer', ['id']).use(xmlResponses());
    app.get('/', (_req, res) => res.xml([new Row(1)].values()));
    assert.equal(xmlOf(await request(app).get('/').buffer()), '<response><row id="1"/></response>');
  });
}

test('Fastify: a response schema for the status is a clear error, and closes the source', async () => {
  const rows = Readable.from([new Row(1)]);
  const closed = once(rows, 'close');
  const app = await fastify().register(xmlPlugin);
  app.get('/', { schema: { response: { '2xx': { type: 'array' } } } }, (_request, reply) =>
    reply.xml(rows),
  );
  assert.match((await app.inject('/')).json().message, /under the response schema for status 200/);
  await closed;
});

test('Fastify: an async handler need not return the reply', async () => {
  const app = await fastify().register(xmlPlugin);
  app.get('/', async (_request, reply) => void reply.xml(Readable.from([1, 2])));
  assert.equal(
    xmlOf({ text: (await app.inject('/')).body }),
    '<response><item>1</item><item>2</item></response>',
  );
});

for (const [framework, serve] of FRAMEWORKS) {
  describe(`${framework}: sendRows`, () => {
    const sending = (t, rows, setup = {}) =>
      serve(t, { handler: ({ res }) => res.sendRows(rows(), { root: 'rows' }), ...setup });
    const many = Array.from({ length: 5000 }, (_, id) => new Row(id));

    for (const list of [[], [undefined, { toJSON: (key) => key }, 'é<', new Date(0)], many]) {
      test(`gives a JSON client the bytes of the list of ${list.length}`, async (t) => {
        const { type, text, headers } = await (await sending(t, () => list.values())).get();
        assert.deepEqual([type, text, headers.vary], [JSON_TYPE, JSON.stringify(list), 'Accept']);
        assert.equal(headers['transfer-encoding'], 'chunked');
      });
    }

    test('gives an XML client XML, shaped row by row', async (t) => {
      const route = { beforeWrite: ({ id }) => ({ n: id }), item: ({ n }) => `row${n}` };
      const server = await sending(t, () => [new Row(1)], { route });
      assert.equal(xmlOf(await server.get(XML)), '<rows><row1><n>1</n></row1></rows>');
      assert.equal((await server.get()).text, JSON.stringify([new Row(1)]));
    });

    test('holds the source back for a slow JSON client, and closes it when that leaves', async (t) => {
      const source = endless();
      const response = await (await sending(t, () => source.rows)).open();
      assert.ok((await untilStill(source)) < 32_000);
      response.destroy();
      await source.closed;
    });

    test('reports an early failure, and breaks the connection at a later one', async (t) => {
      const early = await (await sending(t, () => [1n])).get();
      assert.deepEqual([early.status, early.text], [500, '{"failed":"TypeError"}']);
      await assert.rejects((await sending(t, () => [1, 1n])).get(), { code: 'ECONNRESET' });
    });

    test('closes the source for HEAD and for a 406', async (t) => {
      for (const [headers, method, status] of [
        [{}, 'HEAD', 200],
        [{ accept: 'image/png' }, 'GET', 406],
      ]) {
        const rows = Readable.from(endless().rows);
        const response = await (
          await sending(t, () => rows, { app: { strictAccept: true } })
        ).get(headers, { method });
        assert.deepEqual([response.status, response.text, rows.destroyed], [status, '', true]);
      }
    });
  });
}

for (const [version, express] of EXPRESSES) {
  for (const [setting, value] of [
    ['json spaces', 2],
    ['json escape', true],
    ['json replacer', ['id']],
    ['json replacer', (key, it) => (key === 'hash' ? undefined : key === '1' ? 'second' : it)],
    ['json replacer', (_key, it) => (Array.isArray(it) ? it.filter((row) => row.id !== '<') : it)],
  ]) {
    test(`${version}: sendRows follows ${setting} ${value}`, async () => {
      const rows = [new Row('<'), new Row(1), { id: { id: [2] } }];
      const app = express().set(setting, value).use(xmlResponses());
      app
        .get('/whole', (_req, res) => res.json(rows))
        .get('/rows', (_req, res) => res.sendRows(rows));
      for (const headers of [{}, XML]) {
        const [whole, streamed] = await Promise.all(
          ['/whole', '/rows'].map((path) => request(app).get(path).set(headers).buffer()),
        );
        // Where the replacer drops a row of the whole list, the classes of the rest move.
        if (headers !== XML || !String(value).includes('filter'))
          assert.equal(streamed.text, whole.text);
      }
    });
  }
}

for (const [version, express] of EXPRESSES) {
  function withhold(key, value) {
    return this[key]?.draft ? 'withheld' : value;
  }
  for (const [name, replacer] of Object.entries({
    'reads this[key]': withhold,
    'copies the list, and reads this[key]'(key, value) {
      return key === '' ? [...value] : withhold.call(this, key, value);
    },
    'copies the list, and reads the index': (key, value) =>
      key === '' ? [...value] : key === '1' ? 'withheld' : value,
  })) {
    test(`${version}: each row gets a json replacer that ${name}`, async () => {
      const rows = [
        { title: 'A', draft: true },
        { title: 'SECRET', draft: true },
        { toJSON: (key) => `row ${key}` },
      ];
      const app = express().set('json replacer', replacer).use(xmlResponses());
      app.get('/whole', (_req, res) => res.json(rows));
      app.get('/rows', (_req, res) => res.sendRows(rows));
      app.get('/xml', (_req, res) => res.xml(rows.values()));
      const get = async (path, headers) =>
        (await request(app).get(path).set(headers).buffer()).text;
      const xml = await get('/whole', XML);
      assert.match(xml, /<item>withheld<\/item><item>row 2</);
      assert.deepEqual([await get('/rows', XML), await get('/xml', {})], [xml, xml]);
      assert.equal(await get('/rows', {}), await get('/whole', {}));
    });
  }
}

test('items that a json replacer adds to a row do not take its class', async () => {
  const [[, express]] = EXPRESSES;
  const app = express().set('json replacer', (key, it) => (key === '' ? [{ id: 0 }, ...it] : it));
  app.use(xmlResponses()).get('/', (_req, res) => res.xml([new Row(1)].values()));
  assert.equal(
    xmlOf(await request(app).get('/').buffer()),
    '<response><item><id>0</id></item><item><id>1</id><hash>x</hash></item></response>',
  );
});

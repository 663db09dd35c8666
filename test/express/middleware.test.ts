import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import request from 'supertest';
import { defineXml, resolver, xmlResponses, xmlRoot } from 'xml-responses';
import { cdata } from 'xml-responses/builder';
import { EXPRESSES, XML, XML_TYPE } from '../helpers/http';
import { xmlOf } from '../helpers/xml';

class Account {
  id = 1;
  hash = 'x';
}
defineXml(Account, { root: 'account', fields: { id: { as: 'attribute' } } });

const noHash = (key, value) => (key === 'hash' ? undefined : value);
const copy = (body) => JSON.parse(JSON.stringify(body, noHash));
const editText = (body) => (typeof body === 'string' ? body.replace(',"hash":"x"', '') : body);

const wrapping = (method, edit) => (_req, res, next) => {
  const inner = res[method].bind(res);
  res[method] = (body) => inner(edit(body));
  next();
};

function wrapJsonOn(prototype) {
  const { json } = prototype;
  prototype.json = function (body) {
    return json.call(this, copy(body));
  };
  return () => (prototype.json = json);
}

for (const [version, express] of EXPRESSES) {
  const getXml = (app, path = '/') => request(app).get(path).set(XML).buffer();

  describe(`${version}: what JSON hides stays hidden`, () => {
    const KEPT = '<account id="1"/>';
    const COPIED = '<response><id>1</id></response>';
    const subApp = (app, sub) => (app.use(xmlResponses(), sub), sub);

    for (const [name, setUp, xml] of [
      ['a replacer function', (app) => app.set('json replacer', noHash).use(xmlResponses()), KEPT],
      ['a replacer list', (app) => app.set('json replacer', ['id']).use(xmlResponses()), KEPT],
      [
        'a json wrapper before ours',
        (app) => app.use(wrapping('json', copy), xmlResponses()),
        KEPT,
      ],
      [
        'a json wrapper after ours',
        (app) => app.use(xmlResponses(), wrapping('json', copy)),
        COPIED,
      ],
      [
        'a json wrapper between two of ours',
        (app) => app.use(xmlResponses(), wrapping('json', copy), xmlResponses()),
        COPIED,
      ],
      [
        'a send wrapper that edits text',
        (app) => app.use(xmlResponses(), wrapping('send', editText)),
        KEPT,
      ],
      ['app.response.json', (app) => (wrapJsonOn(app.response), app.use(xmlResponses())), KEPT],
      [
        'express.response.json',
        (app, t) => (t.after(wrapJsonOn(express.response)), app.use(xmlResponses())),
        KEPT,
      ],
      ["a sub-app's replacer", (app) => subApp(app, express().set('json replacer', noHash)), KEPT],
      [
        "a sub-app's json",
        (app) => {
          const sub = express();
          wrapJsonOn(sub.response);
          return subApp(app, sub);
        },
        KEPT,
      ],
      [
        'an asynchronous wrapper',
        (app) =>
          app.use((_req, res, next) => {
            const { json } = res;
            res.json = (body) => (setImmediate(() => json.call(res, copy(body))), res);
            next();
          }, xmlResponses()),
        KEPT,
      ],
    ]) {
      for (const method of ['json', 'send', 'xml']) {
        test(`${name}, with res.${method}`, async (t) => {
          const app = express();
          setUp(app, t).get('/', (_req, res) => res[method](new Account()));
          assert.equal(xmlOf(await getXml(app).expect('content-type', XML_TYPE)), xml);
          if (method !== 'xml')
            await request(app).get('/').expect('vary', 'Accept').expect('{"id":1}');
        });
      }
    }

    test('a send wrapper that removes itself', async () => {
      const app = express().use((_req, res, next) => {
        const { send } = res;
        res.send = (body) => Object.assign(res, { send }).send(copy(body));
        next();
      }, xmlResponses());
      app.get('/', (_req, res) => res.send(new Account()));
      assert.equal(xmlOf(await getXml(app)), COPIED);
    });

    test('resolvers and built-in forms run only on what the JSON holds whole', async () => {
      const mask = (key, value) => (key.startsWith('masked') ? '***' : noHash(key, value));
      const resolvers = [resolver(Account, ({ hash }) => hash), resolver(Date, Number)];
      const app = express().set('json replacer', mask).use(xmlResponses({ resolvers }));
      const [date, bytes, node] = [new Date(5), Buffer.from('hi'), cdata('c')];
      const body = {
        trimmed: new Account(),
        date,
        bytes,
        node,
        masked1: date,
        masked2: bytes,
        masked3: node,
      };
      app.get('/', (_req, res) => res.json(body));
      assert.equal(
        xmlOf(await getXml(app)),
        '<response><trimmed id="1"/><date>5</date><bytes>aGk=</bytes><node><![CDATA[c]]></node><masked1>***</masked1><masked2>***</masked2><masked3>***</masked3></response>',
      );
    });
  });

  describe(version, () => {
    const serve = (handler, app = express()) => app.use(xmlResponses()).get('/', handler);

    test("res.json('ok') is a value, and res.send('ok') is text", async () => {
      assert.equal(
        xmlOf(await getXml(serve((_req, res) => res.json('ok')))),
        '<response>ok</response>',
      );
      await getXml(serve((_req, res) => res.send('ok')))
        .expect('content-type', /html/)
        .expect('ok');
    });

    for (const [name, handler] of Object.entries({
      JSONP: (res) => res.jsonp({ a: 1 }),
      'a file': (res) => res.sendFile(require.resolve('../../package.json')),
      'a redirect': (res) => res.redirect('/elsewhere'),
      'a status': (res) => res.sendStatus(403),
      'no body': (res) => res.json(),
      'ready-made XML': (res) => res.type('application/xml').send('<a/>'),
    })) {
      test(`${name} passes untouched`, async () => {
        const answers = [];
        for (const app of [express(), express().use(xmlResponses())]) {
          const { status, text, headers } = await getXml(app.get('/', (_req, res) => handler(res)));
          answers.push({ status, text, headers: { ...headers, date: '' } });
        }
        assert.deepEqual(answers[1], answers[0]);
      });
    }

    test('app, router, route and response lie over each other, and the body is converted once', async () => {
      let count = 0;
      const router = express.Router().use(xmlResponses({ root: 'router', item: 'i' }));
      const early = (_req, res, next) => (res.xmlRoot('own'), next());
      router.get('/', early, xmlRoot('route', { attributes: { v: 1 } }), (_req, res) => {
        res.json([{ a: null, toJSON: () => ({ a: null, count: ++count }) }]);
      });
      const app = express().use(xmlResponses({ nulls: 'omit', item: 'unused' }), router);
      assert.equal(xmlOf(await getXml(app)), '<own v="1"><i><count>1</count></i></own>');
    });

    test('an envelope mounted after ours keeps the classes inside it', async () => {
      const app = express().use(
        xmlResponses(),
        wrapping('json', (data) => ({ data })),
      );
      app.get('/', (_req, res) => res.json(new Account()));
      assert.equal(
        xmlOf(await getXml(app)),
        '<response><data id="1"><hash>x</hash></data></response>',
      );
    });

    test('text that a wrapper has made something other than JSON passes', async () => {
      const app = express().use(
        xmlResponses(),
        wrapping('send', (text) => `while(1);${text}`),
      );
      app.get('/', (_req, res) => res.json({}));
      const asText = (response, done) => response.toArray().then((it) => done(null, it.join('')));
      assert.equal((await getXml(app).parse(asText)).body, 'while(1);{}');
    });

    test('a BigInt is exact, though JSON has none', async () => {
      const app = serve((_req, res) => res.json([9007199254740993n]));
      assert.equal(xmlOf(await getXml(app)), '<response><item>9007199254740993</item></response>');
    });

    for (const [path, replacer] of [
      ['directly', undefined],
      ['through JSON text', noHash],
    ]) {
      test(`a cycle sent from a timer, ${path}`, async () => {
        const box = { parts: [{}] };
        box.parts[0].box = box;
        const handler = (_req, res) => setTimeout(() => res.type('xml').json(box));
        const app = serve(handler, express().set('json replacer', replacer));
        app.use((error, _req, res, _next) =>
          res.status(500).send(`${error.code} at ${error.path}`),
        );
        await getXml(app).expect(500, 'XML_CYCLE at parts[0].box').expect('content-type', /html/);
      });
    }

    test("JSON's own failure is still thrown for a JSON client", async () => {
      const app = serve(
        (_req, res) => {
          assert.throws(() => res.json(1n), /BigInt/);
          res.json('caught');
        },
        express().set('json replacer', noHash),
      );
      await request(app).get('/').expect(200, '"caught"');
    });

    test('res.xml shows how to send ready-made XML', async () => {
      const app = serve((_req, res) => res.xml('<a/>'));
      app.use((error, _req, res, _next) => res.send(error.message));
      await getXml(app).expect(/res\.type\('application\/xml'\)\.send\(xml\)/);
    });

    test('mounting the factory itself is a clear error', async () => {
      const app = express().use(xmlResponses, (error, _req, res, _next) => res.send(error.message));
      await getXml(app).expect(/so call it/);
    });

    if (version === 'Express 4') {
      test('json(status, body) and json(body, status)', async () => {
        process.noDeprecation = true;
        const created = await getXml(serve((_req, res) => res.json(201, new Account()))).expect(
          201,
        );
        assert.equal(xmlOf(created), '<account id="1"><hash>x</hash></account>');
        const missing = await getXml(serve((_req, res) => res.json({ a: 1 }, 404))).expect(404);
        assert.equal(xmlOf(missing), '<error><a>1</a></error>');
      });
    }
  });
}

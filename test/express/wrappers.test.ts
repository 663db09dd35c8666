// The app's own wrappers of `res.send` and `res.end`.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { createServer } from 'node:http';
import { describe, test } from 'node:test';
import express from 'express';
import { xmlResponses } from 'xml-responses';
import { EXPRESSES, listenOn, serveApp, XML, XML_TYPE } from '../helpers/http';

const AS_XML = '<response><a>1</a></response>';
const ACCOUNT = { pin: '1234' };
const sendAccount = (_req, res) => res.json(ACCOUNT);
const mask = (text) => (typeof text === 'string' ? text.replace('"1234"', '"****"') : text);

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
  });
}

test('masking moves from app.response.send or res.end to a send wrapper after ours', async (t) => {
  const wrap = (holder, method) => {
    const inner = holder[method];
    holder[method] = function (body, ...rest) {
      return inner.call(this, mask(body), ...rest);
    };
  };
  const wrapper = (method) => (_req, res, next) => (wrap(res, method), next());
  for (const [setUp, pin] of [
    [(app) => wrap(app.response, 'send'), '1234'],
    [(app) => app.use(wrapper('end')), '1234'],
    [(app) => app.use(wrapper('send')), '****'],
  ]) {
    const app = express().use(xmlResponses());
    setUp(app);
    assert.ok(
      (await (await serveApp(t, app.use(sendAccount))).get(XML)).text.includes(`<pin>${pin}</pin>`),
    );
  }
});

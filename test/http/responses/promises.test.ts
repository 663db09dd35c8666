// Stacks of all that promise 2 covers, in random order. Each filter hides one marker in its own way.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import fc from 'fast-check';
import fastify from 'fastify';
import { defineXml, xmlResponses } from 'xml-responses';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { EXPRESSES, fetchFrom, XML, XML_TYPE } from '../../helpers/http';
import { parse } from '../../helpers/xml';

const RUNS = { seed: 20_261_221, numRuns: 150 };
const KEYS = ['a', 'b', 'c', 'd'];
const markers = () => Object.fromEntries(KEYS.map((key) => [key, `MARK_${key}`]));

class Account {
  constructor() {
    Object.assign(this, markers(), { inner: markers(), shown: 'MARK_shown' });
  }
}
defineXml(Account, {
  root: 'account',
  fields: { a: { as: 'attribute' }, inner: { value: JSON.stringify } },
});

const body = fc.constantFrom(
  () => new Account(),
  () => ({ rows: [new Account(), markers()] }),
  () => Object.assign([new Account()], { next: '/p2' }),
  () => ({ hash: 'MARK_hash', toJSON: () => ({ account: new Account() }) }),
);
const key = fc.constantFrom(...KEYS);
const hiding = (hidden) => (name, value) => (name === hidden ? undefined : value);
const without = (hidden, value) => JSON.parse(JSON.stringify(value, hiding(hidden)));
const masked = (hidden, text) =>
  typeof text === 'string' ? text.replaceAll(`MARK_${hidden}`, '***') : text;
const enveloped = (value) => (typeof value === 'object' ? { data: value } : value);

/** Steps that are covered only on one side of ours are put there; the rest may stand anywhere. */
function stackOf(steps, sideOf) {
  const drawn = fc.record({
    name: fc.constantFrom(...Object.keys(steps)),
    key,
    isBefore: fc.boolean(),
  });
  return fc.array(drawn, { maxLength: 5 }).map((list) => {
    const side = (isBefore) => list.filter((it) => (sideOf[it.name] ?? it.isBefore) === isBefore);
    return { before: side(true), after: side(false) };
  });
}

function assertPromises(bare, json, xml) {
  assert.equal(bare.status, 200);
  if (json !== undefined)
    assert.deepEqual([json.status, json.type, json.text], [bare.status, bare.type, bare.text]);
  assert.deepEqual([xml.status, xml.type], [200, XML_TYPE], xml.text);
  parse(xml.text);
  const markersIn = ({ text }) => (text.match(/MARK_\w+/g) ?? []).sort();
  assert.deepEqual(markersIn(xml), markersIn(bare));
}

const wrapping = (method, edit) => (app, hidden) =>
  app.use((_req, res, next) => {
    const inner = res[method].bind(res);
    res[method] = (value) => inner(edit(value, hidden));
    next();
  });

const EXPRESS_STEPS = {
  replacer: (app, hidden) => app.set('json replacer', hiding(hidden)),
  spaces: (app) => app.set('json spaces', 2).set('json escape', true),
  jsonCopy: wrapping('json', (value, hidden) => without(hidden, value)),
  jsonEnvelope: wrapping('json', enveloped),
  sendEnvelope: wrapping('send', enveloped),
  sendCopy: wrapping('send', (value, hidden) =>
    typeof value === 'object' ? without(hidden, value) : value,
  ),
  sendText: wrapping('send', (text, hidden) => masked(hidden, text)),
  lateJson: (app, hidden) =>
    app.use((_req, res, next) => {
      const json = res.json.bind(res);
      res.json = (value) => (setImmediate(() => json(without(hidden, value))), res);
      next();
    }),
  appJson(app, hidden) {
    const { json } = app.response;
    app.response.json = function (value) {
      return json.call(this, without(hidden, value));
    };
  },
  appSend(app) {
    const { send } = app.response;
    app.response.send = function (value) {
      return send.call(this, enveloped(value));
    };
  },
  oursAgain: (app, _hidden, isOurs) => isOurs && app.use(xmlResponses()),
};

for (const [version, express] of EXPRESSES) {
  test(`${version} keeps the promises under any stack`, async (t) => {
    let current;
    const server = createServer((req, res) => current(req, res)).listen(0, '127.0.0.1');
    await once(server, 'listening');
    t.after(() => server.close());

    const stack = stackOf(EXPRESS_STEPS, { sendText: false });
    const property = fc.asyncProperty(
      stack,
      body,
      fc.constantFrom('json', 'send', 'xml'),
      async ({ before, after }, create, method) => {
        const get = (isOurs, headers) => {
          current = express();
          for (const { name, key } of before) EXPRESS_STEPS[name](current, key, isOurs);
          if (isOurs) current.use(xmlResponses());
          for (const { name, key } of after) EXPRESS_STEPS[name](current, key, isOurs);
          current.use((_req, res) => res[method === 'xml' && !isOurs ? 'send' : method](create()));
          return fetchFrom(server.address().port, headers);
        };
        assertPromises(
          await get(false),
          method === 'xml' ? undefined : await get(true),
          await get(true, XML),
        );
      },
    );
    await fc.assert(property, { ...RUNS, timeout: 10_000 });
  });
}

function schemaWithout(hidden) {
  const names = [
    ...KEYS.filter((it) => it !== hidden),
    'shown',
    'inner',
    'rows',
    'account',
    'data',
  ];
  const properties = Object.fromEntries(names.map((name) => [name, {}]));
  return { anyOf: [{ type: 'array' }, { type: 'object', properties }] };
}

const FASTIFY_STEPS = {
  hookCopy: (app, hidden) =>
    app.addHook('preSerialization', async (_request, _reply, value) => without(hidden, value)),
  hookEnvelope: (app) =>
    app.addHook('preSerialization', async (_request, _reply, value) => enveloped(value)),
  hookText: (app, hidden) =>
    app.addHook('onSend', async (_request, _reply, text) => masked(hidden, text)),
  hookBytes: (app) => app.addHook('onSend', async (_request, _reply, text) => Buffer.from(text)),
  serializer: (app, hidden) =>
    app.setReplySerializer((value) => JSON.stringify(value, hiding(hidden), 1)),
  replySerializer: (app, hidden) =>
    app.addHook('preHandler', async (_request, reply) => {
      reply.type('application/json').serializer((value) => JSON.stringify(value, hiding(hidden)));
    }),
  sendCopy: (app, hidden) =>
    app.addHook('onRequest', async (_request, reply) => {
      const send = reply.send.bind(reply);
      reply.send = (value) => send(without(hidden, value));
    }),
  schema: (_app, hidden, route) => (route.schema = { response: { '2xx': schemaWithout(hidden) } }),
  contentSchema: (_app, hidden, route) =>
    (route.schema = {
      response: { 200: { content: { 'application/json': { schema: schemaWithout(hidden) } } } },
    }),
  routeHook: (_app, hidden, route) =>
    (route.preSerialization = async (_request, _reply, value) => without(hidden, value)),
};

test('Fastify keeps the promises under any stack', async () => {
  const stack = stackOf(FASTIFY_STEPS, { hookText: true });
  const property = fc.asyncProperty(
    stack,
    body,
    fc.constantFrom('send', 'xml'),
    async ({ before, after }, create, method) => {
      const start = async (isOurs) => {
        const [app, route] = [fastify(), {}];
        for (const { name, key } of before) FASTIFY_STEPS[name](app, key, route);
        if (isOurs) await app.register(xmlPlugin);
        for (const { name, key } of after) FASTIFY_STEPS[name](app, key, route);
        app.get('/', route, (_request, reply) => void reply[isOurs ? method : 'send'](create()));
        return async (headers) => {
          const response = await app.inject({ url: '/', headers });
          return {
            status: response.statusCode,
            type: response.headers['content-type'],
            text: response.body,
          };
        };
      };
      const [bare, ours] = [await start(false), await start(true)];
      assertPromises(await bare(), method === 'xml' ? undefined : await ours(), await ours(XML));
    },
  );
  await fc.assert(property, { ...RUNS, timeout: 10_000 });
});

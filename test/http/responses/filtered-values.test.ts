import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { describe, test } from 'node:test';
import fastify from 'fastify';
import { resolver, xmlResponses } from 'xml-responses';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { EXPRESSES, listenOn, XML } from '../../helpers/http';
import { xmlOf } from '../../helpers/xml';

const object = (properties, more = {}) => ({ type: 'object', properties, ...more });

async function createApp(options = {}, serverOptions = {}) {
  const app = fastify(serverOptions);
  await app.register(xmlPlugin, { declaration: false, ...options });
  return app;
}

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

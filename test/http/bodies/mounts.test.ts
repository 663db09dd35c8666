// Several mounts of xmlBody on one request, and the middleware between them.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import request from 'supertest';
import { xmlBody } from 'xml-responses';
import { z } from 'zod';
import { EXPRESSES } from '../../helpers/http';

const edit = (change) => (req, _res, next) => (change(req.body, req), next());
const trimmed = (value) => {
  if (typeof value === 'string') return value.trim();
  if (Array.isArray(value)) return value.map(trimmed);
  return Object.fromEntries(Object.entries(value).map(([key, it]) => [key, trimmed(it)]));
};
const trim = edit((body, req) => (req.body = trimmed(body)));

for (const [version, express] of EXPRESSES) {
  async function post(mounts, body, type = 'application/xml') {
    const app = express().use(...mounts, (req, res) => res.json(req.body ?? null));
    app.use((error, _req, res, _next) => res.json(error.status ?? 500));
    return (await request(app).post('/').type(type).send(body)).body;
  }

  describe(version, () => {
    test('each mount runs afterRead once', async () => {
      const calls = [];
      const noting = (name) => xmlBody({ afterRead: (data) => (calls.push(name), data) });
      const mask = edit((body) => (body.a = '*'));
      const body = await post([noting(1), mask, noting(2), noting(3)], '<r><a>1</a><b>2</b></r>');
      assert.deepEqual([body, calls], [{ a: '*', b: '2' }, [1, 2, 3]]);
    });

    test('a mount does nothing to a type that it does not list', async () => {
      const feeds = xmlBody({ types: ['application/atom+xml'], root: 'feed' });
      const note = '<note><to>Bo</to></note>';
      assert.deepEqual(await post([xmlBody(), feeds], note, 'text/xml'), { to: 'Bo' });
      assert.deepEqual(await post([feeds, xmlBody()], note, 'text/xml'), { to: 'Bo' });
      assert.equal(await post([xmlBody(), feeds], note, 'application/atom+xml'), 400);
    });

    test('a mount with no types reads again what an earlier one took', async () => {
      const mounts = [xmlBody({ types: ['text/plain'] }), xmlBody({ schema: z.array(z.int()) })];
      assert.deepEqual(await post(mounts, '<r><n>1</n></r>', 'text/plain'), [1]);
    });

    test('a body is an object or a list, unless a schema asks for text', async () => {
      const later = (options, xml) => post([xmlBody(), xmlBody(options)], xml);
      assert.deepEqual(await post([xmlBody()], '<r>hello</r>'), { value: 'hello' });
      assert.deepEqual(await post([xmlBody()], '<r/>'), {});
      assert.deepEqual(await post([xmlBody()], '<r>\n</r>'), {});
      assert.deepEqual(await later({ schema: z.array(z.int()) }, '<r/>'), []);
      assert.deepEqual(await later({ fields: { t: { as: 'text' } } }, '<r>hi</r>'), { t: 'hi' });
      assert.equal(await later({ schema: z.int() }, '<r>5</r>'), 5);
    });

    test('text that a sanitizer edits gets its type', async () => {
      const schema = z.object({
        qty: z.int(),
        gift: z.boolean(),
        zip: z.string(),
        due: z.int().nullable(),
        tags: z.array(z.string()),
      });
      const xml =
        '<r><qty> 2 </qty><gift> false </gift><zip> 01 </zip><due> </due><tags> </tags></r>';
      const expected = { qty: 2, gift: false, zip: '01', due: null, tags: [] };
      assert.deepEqual(await post([xmlBody(), trim, xmlBody({ schema })], xml), expected);
      const afterRead = (order) => ({ order });
      assert.deepEqual(await post([xmlBody({ afterRead }), trim, xmlBody({ schema })], xml), {
        order: expected,
      });
      const mask = edit((body) => (body.qty = '*'));
      assert.equal((await post([xmlBody(), mask, xmlBody({ schema })], xml)).qty, '*');
    });

    test('a deletion from a list is an edit', async () => {
      const hole = edit((list) => delete list[0]);
      const later = xmlBody({ schema: z.array(z.int()) });
      const xml = '<r><item>1</item><item>2</item></r>';
      assert.deepEqual(await post([xmlBody(), hole, later], xml), [null, 2]);
    });

    test('edited text stays in its list of one', async () => {
      const later = xmlBody({ fields: { n: { wrapped: false, type: 'integer' } } });
      assert.deepEqual(await post([xmlBody(), trim, later], '<r><n> 1 </n></r>'), { n: [1] });
    });

    test('edited text is found where the later mount reads it in another shape', async () => {
      const schema = z.object({
        note: z.string(),
        qty: z.int(),
        tags: z.array(z.string()),
        lines: z.array(z.object({ sku: z.string() })),
      });
      const later = xmlBody({
        schema,
        fields: { note: 'Note', qty: 'Qty', tags: { item: 'tag' }, lines: { wrapped: false } },
      });
      const xml =
        '<r><Note> &lt;b> </Note><Qty> 2 </Qty><tags><tag> x </tag></tags><lines><sku> a </sku></lines></r>';
      const data = { note: '<b>', qty: 2, tags: ['x'], lines: [{ sku: 'a' }] };
      const through = (middleware) => post([xmlBody(), middleware, trim, later], xml);
      assert.deepEqual(await through(trim), data);
      assert.deepEqual(await through(edit((body) => (body.Note = 'b'))), { ...data, note: 'b' });

      // These would be lost: the fresh reading has no such text, or has no such key.
      assert.equal(await through(edit((body) => (body.Qty = '1'))), 500);
      assert.equal(await through(edit((body) => delete body.Note)), 500);
      assert.equal(await through(edit((body) => (body.tags.more = 'y'))), 500);
    });

    test("an edit lands on no other value where one field's name is another's key", async () => {
      const escape = edit((body) => {
        for (const key in body) body[key] = body[key].replaceAll('<', '[');
      });
      const through = (fields, xml) => post([xmlBody(), escape, xmlBody({ fields })], xml);
      const crossed = { name: 'title', label: 'name' };
      assert.deepEqual(await through(crossed, '<r><name>x</name><title>&lt;b</title></r>'), {
        label: 'x',
        name: '[b',
      });
      assert.equal(await through(crossed, '<r><name>&lt;b</name><title>x</title></r>'), 500);
      assert.deepEqual(await through({ a: 'A' }, '<r><A>&lt;b</A><a>x</a></r>'), {
        a: ['[b', 'x'],
      });
    });

    test('a field that the route leaves out comes back if it is set, and not if it is trimmed', async () => {
      const later = xmlBody({ fields: { a: {} }, unmapped: 'omit' });
      const xml = '<r><a>1</a><user> eve </user></r>';
      assert.deepEqual(await post([xmlBody(), trim, later], xml), { a: '1' });
      const signIn = edit((body) => (body.user = 'ann'));
      assert.deepEqual(await post([xmlBody(), signIn, later], xml), { a: '1', user: 'ann' });
    });

    test('one text that is edited in two ways is not guessed at', async () => {
      const later = xmlBody({ fields: { a: 'A', b: 'B' } });
      const mask = edit((body) => (body.A = '*'));
      assert.equal(await post([xmlBody(), mask, later], '<r><A>x</A><B>x</B></r>'), 500);
    });

    test('an empty list is no empty text to turn into null', async () => {
      const nulls = edit((body) => Object.assign(body, { a: null, l: null }));
      const later = xmlBody({ schema: z.object({ a: z.string(), l: z.array(z.int()) }) });
      assert.deepEqual(await post([xmlBody(), nulls, later], '<r><a/><l/></r>'), {
        a: null,
        l: [],
      });
    });

    test('items that middleware drops, sorts or copies keep their types', async () => {
      const later = xmlBody({ schema: z.array(z.object({ n: z.int() })) });
      const xml = `<r>${[1, 2, 3].map((n) => `<item><n>${n}</n></item>`).join('')}</r>`;
      for (const [change, expected] of [
        [(list) => list.slice(1), [2, 3]],
        [(list) => list.reverse(), [3, 2, 1]],
        [(list) => list.slice(2).map((item) => ({ ...item })), [3]],
      ]) {
        const between = edit((body, req) => (req.body = change(body)));
        assert.deepEqual(
          await post([xmlBody(), between, later], xml),
          expected.map((n) => ({ n })),
        );
      }
    });

    test('edits inside the instances and the cycles that afterRead makes are kept', async () => {
      class Card {
        constructor(public number) {}
      }
      const afterRead = ({ number, n }) => {
        const data = { card: new Card(number), at: new Date(0), n, inner: {} };
        Object.assign(data.inner, { data });
        return data;
      };
      const mask = edit((body) => ((body.card.number = '*'), body.at.setTime(1000)));
      const mounts = [
        xmlBody({ afterRead }),
        mask,
        xmlBody({ fields: { n: { type: 'integer' } } }),
      ];
      assert.deepEqual(
        await post(
          [...mounts, edit((body) => delete body.inner)],
          '<r><number>4</number><n>1</n></r>',
        ),
        { card: { number: '*' }, at: '1970-01-01T00:00:01.000Z', n: 1 },
      );
    });
  });
}

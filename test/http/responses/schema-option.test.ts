import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { defineXml, fromXml, xmlResponses } from 'xml-responses';
import { z } from 'zod';
import { FRAMEWORKS, XML } from '../../helpers/http';
import { xmlOf } from '../../helpers/xml';

const Order = z
  .object({ id: z.int().meta({ xml: { attribute: true } }), tags: z.array(z.string()) })
  .meta({ xml: { name: 'order' } });

class Parcel {}
defineXml<object>(Parcel, { root: 'parcel', fields: { id: { as: 'attribute' } } });

const ORDER = { id: 1, tags: ['a', 'b'] };

for (const [framework, serve] of FRAMEWORKS) {
  describe(framework, () => {
    const answer = async (t, route, handler = ({ json }) => json(ORDER), headers = XML) =>
      (await serve(t, { route, handler })).get(headers);

    test('a schema shapes the XML that it reads, and leaves the JSON', async (t) => {
      const options = { schema: Order };
      const response = await answer(t, options);
      assert.equal(xmlOf(response), '<order id="1"><tags>a</tags><tags>b</tags></order>');
      assert.deepEqual(fromXml(response.text, options), ORDER);
      assert.equal((await answer(t, options, undefined, {})).text, JSON.stringify(ORDER));
    });

    test('it does not filter', async (t) => {
      const response = await answer(t, { schema: Order }, ({ json }) => json({ id: 1, more: 2 }));
      assert.equal(xmlOf(response), '<order id="1"><more>2</more></order>');
    });

    test('a class shapes plain data, whole and streamed', async (t) => {
      const whole = await answer(t, { schema: Parcel }, ({ json }) => json({ id: 1 }));
      assert.equal(xmlOf(whole), '<parcel id="1"/>');
      const rows = await answer(t, { schema: [Parcel] }, ({ res }) => res.sendRows([{ id: 1 }]));
      assert.equal(xmlOf(rows), '<response><parcel id="1"/></response>');
    });

    test('it is dropped at an error, unless it is given to xml()', async (t) => {
      const body = { id: 1, note: null };
      const dropped = await answer(t, { schema: Order }, ({ status }) => status(404).send(body));
      assert.equal(xmlOf(dropped), '<error><id>1</id><note/></error>');
      const given = await answer(t, {}, ({ status }) =>
        status(409).xml({ id: 1 }, { schema: Order }),
      );
      assert.equal(xmlOf(given), '<order id="1"/>');
    });

    test('one with no xml keyword changes no byte', async (t) => {
      const schema = z.object({ tags: z.array(z.string()), id: z.int(), at: z.date().nullable() });
      const handler = ({ json }) => json({ ...ORDER, at: null });
      assert.equal(
        (await answer(t, { schema }, handler)).text,
        (await answer(t, {}, handler)).text,
      );
    });

    test('`lists` holds at an error, but not for a problem', async (t) => {
      const failing = (type) => (response) => {
        response.header('content-type', type);
        response.status(400).send({ tags: ['a'] });
      };
      const route = { lists: 'unwrapped' };
      const error = await answer(t, route, failing('application/json'));
      assert.equal(xmlOf(error), '<error><tags>a</tags></error>');
      const problem = await answer(t, route, failing('application/problem+json'));
      assert.equal(
        xmlOf(problem),
        '<problem xmlns="urn:ietf:rfc:7807"><tags><i>a</i></tags></problem>',
      );
    });
  });
}

test('a schema that cannot be followed fails at start-up', () => {
  const schema = z.object({ tags: z.array(z.string()).meta({ xml: { attribute: true } }) });
  assert.throws(() => xmlResponses({ schema }), {
    name: 'TypeError',
    message: /xmlResponses options\.schema #\/properties\/tags/,
  });
});

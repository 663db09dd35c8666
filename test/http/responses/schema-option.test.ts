// The options `schema` and `lists` in a response.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Controller, Get, Module, NotFoundException } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { defineXml, fromXml, xmlResponses } from 'xml-responses';
import { XmlModule, XmlRoot } from 'xml-responses/nestjs';
import { z } from 'zod';
import { fetchFrom, FRAMEWORKS, XML } from '../../helpers/http';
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

    test('`lists` unwraps the lists of a body and of its rows', async (t) => {
      const route = { lists: 'unwrapped' };
      const content = '<id>1</id><tags>a</tags><tags>b</tags>';
      assert.equal(xmlOf(await answer(t, route)), `<response>${content}</response>`);
      const rows = await answer(t, route, ({ res }) => res.sendRows([ORDER]));
      assert.equal(xmlOf(rows), `<response><item>${content}</item></response>`);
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

for (const Adapter of [ExpressAdapter, FastifyAdapter]) {
  test(`Nest's ${Adapter.name}: a schema shapes a handler's result, and not its error`, async (t) => {
    class Orders {
      zod() {
        return { ...ORDER, more: 2 };
      }
      parcels() {
        return [ORDER];
      }
      missing() {
        throw new NotFoundException({ id: 1 });
      }
    }
    for (const [name, decorators] of Object.entries({
      zod: [],
      parcels: [XmlRoot('parcels', { schema: [Parcel], lists: 'unwrapped' })],
      missing: [],
    })) {
      const method = Object.getOwnPropertyDescriptor(Orders.prototype, name);
      for (const decorate of [Get(name), ...decorators]) decorate(Orders.prototype, name, method);
    }
    Controller()(Orders);
    class App {}
    Module({ controllers: [Orders] })(App);

    const app = await NestFactory.create(App, new Adapter(), { logger: false });
    t.after(() => app.close());
    await XmlModule.setup(app, { schema: Order });
    const { port } = (await app.listen(0, '127.0.0.1')).address();
    const get = async (path) => xmlOf(await fetchFrom(port, XML, { path }));
    const tags = '<tags>a</tags><tags>b</tags>';
    assert.equal(await get('/zod'), `<order id="1">${tags}<more>2</more></order>`);
    assert.equal(await get('/parcels'), `<parcels><parcel id="1">${tags}</parcel></parcels>`);
    assert.equal(await get('/missing'), '<error><id>1</id></error>');
  });
}

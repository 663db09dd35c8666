import assert from 'node:assert/strict';
import { test } from 'node:test';
import express from 'express';
import fastify from 'fastify';
import request from 'supertest';
import { xmlResponses, xmlRoot } from 'xml-responses';
import * as plugins from 'xml-responses/fastify';

for (const [name, middleware] of Object.entries({
  xmlResponses,
  'xmlResponses()': xmlResponses(),
  xmlRoot,
  'xmlRoot()': xmlRoot('order'),
})) {
  test(`fastify.register(${name}) names the right import`, async () => {
    await assert.rejects(async () => fastify().register(middleware).ready(), {
      name: 'TypeError',
      message: /needs Express\. With Fastify, .* from 'xml-responses\/fastify'/,
    });
  });
}

test('so does a middleware that is used as a Fastify hook', async () => {
  const app = fastify().get('/', { preHandler: xmlRoot('order') }, () => ({}));
  assert.match((await app.inject('/')).json().message, /config: \{ xml: 'name' \}/);
});

for (const name of ['xmlResponses', 'xmlBody']) {
  test(`the plugin ${name} on Express names the right import`, async () => {
    const remedy = new RegExp(`import \\{ ${name} \\} from 'xml-responses', and call app.use`);
    assert.throws(() => plugins[name](), remedy);
    assert.throws(() => plugins[name]({ root: 'order' }), remedy);
    const app = express().use(plugins[name], (error, _req, res, _next) => res.send(error.message));
    await request(app).get('/').expect(remedy);
  });
}

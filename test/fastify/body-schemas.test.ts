// What a route's body schema makes of an XML body.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fastify from 'fastify';
import { xmlBody } from 'xml-responses/fastify';

const ORDER = '<order><qty>2</qty></order>';
const echo = ({ body }) => ({ body });

async function post(app, payload, url) {
  const headers = { 'content-type': 'application/xml' };
  const response = await app.inject({ method: 'POST', url, payload, headers });
  return response.statusCode === 200 ? response.json().body : response.statusCode;
}

test('a string under an XML type is the whole document', async () => {
  const string = { type: 'string' };
  const binary = { ...string, format: 'binary' };
  const asXml = (schema) => ({ content: { 'application/xml': { schema } } });
  const openapi = {
    openapi: '3.0.3',
    paths: { '/listed': { post: { requestBody: asXml(binary) } } },
  };
  const app = await fastify().register(xmlBody, { openapi });
  app.post('/text', { schema: { body: asXml(string) } }, echo);
  app.post('/binary', { schema: { body: asXml(binary) } }, echo);
  app.post('/listed', { schema: { body: binary } }, echo);
  app.post('/rooted', { schema: { body: asXml(string) }, config: { xmlBody: 'note' } }, echo);
  app.post('/any-type', { schema: { body: string } }, echo);
  for (const url of ['/text', '/binary', '/listed']) {
    assert.equal(await post(app, ORDER, url), ORDER);
    assert.equal(await post(app, '<order>', url), 400);
  }
  for (const url of ['/rooted', '/any-type']) {
    assert.equal(await post(app, '<note>hi</note>', url), 'hi');
  }
});

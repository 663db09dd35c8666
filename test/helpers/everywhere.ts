import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import express from 'express';
import fastify from 'fastify';
import { toXmlStream, xmlResponses } from 'xml-responses';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { listenOn, XML } from './http';
import { compact, xmlOf } from './xml';

/** Requires one content of an item: from toXml, in a stream, and in responses with and without a filter. */
export async function assertEverywhere(t, value, content, { beforeWrite, ...shape } = {}) {
  const item =
    content === '' ? '<item/>' : `<item${/^[ >]/.test(content) ? '' : '>'}${content}</item>`;
  const output = { format: 'none', declaration: false };
  const options = { ...output, ...shape, root: 'item', beforeWrite };
  assert.equal(compact(value, options), item);
  // A schema describes the whole document, which in a stream is the list of rows.
  const { schema } = shape;
  const ofRows =
    typeof schema === 'function'
      ? [schema]
      : (schema?.array?.() ?? (schema && { type: 'array', items: schema }));
  const rows = toXmlStream([value], {
    ...options,
    root: 'r',
    ...(schema && { schema: ofRows, item: 'item' }),
  });
  assert.equal(Buffer.concat(await rows.toArray()).toString(), `<r>${item}</r>`);
  const server = await listenOn(
    t,
    createServer(express().use(xmlResponses(options), (_req, res) => res.json(value))),
  );
  assert.equal(xmlOf(await server.get(XML)), item);
  const app = (await fastify().register(xmlPlugin, options)).get('/', () => value);
  assert.equal((await app.inject({ url: '/', headers: XML })).body, item);
}

import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { constants } from 'node:zlib';
import fastifyCompress from '@fastify/compress';
import fastifyCors from '@fastify/cors';
import fastifyEtag from '@fastify/etag';
import compression from 'compression';
import cors from 'cors';
import express5 from 'express';
import express4 from 'express4';
import fastify from 'fastify';
import { xmlResponses } from 'xml-responses';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';

export const XML = { accept: 'application/xml' };
export const XML_TYPE = 'application/xml; charset=utf-8';
export const JSON_TYPE = 'application/json; charset=utf-8';
export const EXPRESSES = Object.entries({ 'Express 4': express4, 'Express 5': express5 });

/** Resolves as soon as the headers are there. It adds no header of its own, and unzips nothing. */
export async function open(
  port,
  headers = {},
  { path = '/', method = 'GET', body = undefined } = {},
) {
  const sent = request({ host: '127.0.0.1', port, path, method, headers, agent: false }).end(body);
  const [response] = await once(sent, 'response');
  return response;
}

export async function fetchFrom(port, headers?, options?) {
  const response = await open(port, headers, options);
  const bytes = Buffer.concat(await response.toArray());
  const { date, ...rest } = response.headers;
  return {
    status: response.statusCode,
    type: rest['content-type'],
    headers: rest,
    bytes,
    text: String(bytes),
  };
}

export async function listenOn(t, server, errors = []) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  const { port } = server.address();
  return {
    port,
    errors,
    get: (headers?, options?) => fetchFrom(port, headers, options),
    post: (body, headers?, path?) =>
      fetchFrom(
        port,
        { 'content-type': 'application/xml', ...headers },
        { method: 'POST', body, path },
      ),
    open: (headers?, options?) => open(port, headers, options),
  };
}

export const serveApp = (t, app) => listenOn(t, createServer(app));

function errorBody(error) {
  return { failed: error.code ?? error.name };
}

function onExpress(express) {
  return (t, { app: appOptions, route, handler, isBare, hasNeighbours }) => {
    const app = express().set('env', 'test');
    const errors = [];
    if (hasNeighbours) app.use(cors({ origin: true }), compression({ threshold: 0 }));
    if (!isBare) app.use(xmlResponses(appOptions));
    app.get('/', route === undefined ? [] : [xmlResponses(route)], (req, res) => {
      handler({
        request: req,
        res,
        status: (code) => res.status(code),
        header: (name, value) => res.setHeader(name, value),
        json: (body) => res.json(body),
      });
    });
    app.use((error, _req, res, _next) => {
      errors.push(error);
      res.status(500).json(errorBody(error));
    });
    return listenOn(t, createServer(app), errors);
  };
}

const zlibOptions = { flush: constants.Z_SYNC_FLUSH };

async function onFastify(t, { app: appOptions, route, handler, isBare, hasNeighbours }) {
  const app = fastify();
  const errors = [];
  if (hasNeighbours) await app.register(fastifyCors, { origin: true });
  if (!isBare) await app.register(xmlPlugin, appOptions ?? {});
  await app.register(fastifyEtag);
  if (hasNeighbours) await app.register(fastifyCompress, { threshold: 0, zlibOptions });
  app.setErrorHandler((error, _request, reply) => {
    errors.push(error);
    reply.code(500).send(errorBody(error));
  });
  app.get('/', { config: { xml: route } }, (request, reply) => {
    handler({
      request,
      res: reply,
      status: (code) => reply.code(code),
      header: (name, value) => reply.header(name, value),
      json: (body) => reply.send(body),
    });
  });
  await app.ready();
  return listenOn(t, app.server, errors);
}

/** Each serves one route, whose handler gets the same few functions in every framework. */
export const FRAMEWORKS = [
  ...EXPRESSES.map(([name, express]) => [name, onExpress(express)]),
  ['Fastify 5', onFastify],
];

/** For one of `FRAMEWORKS`: gets one response, whose body is `{ a: 1 }` unless a handler is given. */
export const answerBy =
  (serve) =>
  async (t, setup, headers = XML) =>
    (await serve(t, { handler: ({ json }) => json({ a: 1 }), ...setup })).get(headers);

/** A handler that sets these headers. */
export const withHeaders =
  (headers, body = { a: 1 }) =>
  ({ header, json }) => {
    for (const [name, value] of Object.entries(headers)) header(name, value);
    json(body);
  };

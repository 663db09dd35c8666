// One server for the HTTP benchmark, in a process of its own. It tells its parent its port.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express from 'express';
import fastify, { type FastifyInstance } from 'fastify';
import jsonToXml from 'fastify-json-to-xml';
import { xmlResponses, xmlRoot } from 'xml-responses';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { ORDERS_SCHEMA, plainOrders } from './orders.js';

const [framework, library] = process.argv.slice(2);
const orders = plainOrders(1000);
const [, order] = orders;

async function startExpress(): Promise<unknown> {
  const app = express();
  if (library === 'ours') app.use(xmlResponses());
  const roots = library === 'ours' ? [xmlRoot('orders', { item: 'order' })] : [];
  app.get('/order', (_req, res) => res.json(order));
  app.get('/orders', roots, (_req: unknown, res: express.Response) => res.json(orders));
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server.address();
}

/** The hooks that our plugin runs for each request, with nothing in them but the header. */
function addIdleHooks(app: FastifyInstance): void {
  app.addHook('onRequest', (_request, _reply, done) => done());
  app.addHook('preValidation', (_request, _reply, done) => done());
  app.addHook('preSerialization', (_request, _reply, payload, done) => done(null, payload));
  app.addHook('onSend', (_request, reply, payload, done) => {
    reply.header('Vary', 'Accept');
    done(null, payload);
  });
}

async function startFastify(): Promise<unknown> {
  const app = fastify();
  if (library === 'ours') await app.register(xmlPlugin);
  if (library === 'hooks') addIdleHooks(app);
  if (library === 'peer') await app.register(jsonToXml);
  app.get('/order', () => order);
  const config = { xml: { root: 'orders', item: 'order' } };
  app.get('/orders', { config }, () => orders);
  app.get('/typed', { config, schema: { response: { 200: ORDERS_SCHEMA } } }, () => orders);
  await app.listen({ port: 0, host: '127.0.0.1' });
  return app.server.address();
}

process.once('disconnect', () => process.exit());
void (framework === 'express' ? startExpress() : startFastify()).then((address) =>
  process.send?.((address as AddressInfo).port),
);

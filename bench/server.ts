// One server for the HTTP benchmark, in a process of its own. It tells its parent its port.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express from 'express';
import fastify from 'fastify';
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

async function startFastify(): Promise<unknown> {
  const app = fastify();
  if (library === 'ours') await app.register(xmlPlugin);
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

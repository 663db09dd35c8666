// The response schema hides `hash` in both formats, and its `xml` keywords shape the XML.
import type { AddressInfo } from 'node:net';
import fastify from 'fastify';
import { xmlResponses } from 'xml-responses/fastify';
import { HOST, PORT, printCurlLines } from './listen.js';

const accounts = [{ id: 1, name: 'Marsh & Sons', hash: 'not for clients' }];

const account = {
  type: 'object',
  xml: { name: 'account' },
  properties: { id: { type: 'integer', xml: { attribute: true } }, name: { type: 'string' } },
};

async function main(): Promise<void> {
  const app = fastify();
  await app.register(xmlResponses);

  app.get(
    '/accounts',
    {
      config: { xml: 'accounts' },
      schema: { response: { 200: { type: 'array', items: account } } },
    },
    () => accounts,
  );

  const params = { type: 'object', properties: { id: { type: 'integer' } } };
  app.get<{ Params: { id: number } }>(
    '/accounts/:id',
    { schema: { params, response: { 200: account } } },
    (request, reply) =>
      accounts.find(({ id }) => id === request.params.id) ??
      reply.code(404).send({ message: 'No such account' }),
  );

  await app.listen({ host: HOST, port: PORT });
  const { port } = app.server.address() as AddressInfo;
  printCurlLines(port, ['/accounts', '/accounts/1', '/accounts/one']);
}

void main();

// One options object is the whole contract with a partner, for requests and for responses.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import fastify from 'fastify';
import { xmlBody, xmlResponses } from 'xml-responses';
import * as plugins from 'xml-responses/fastify';
import { fromXsd } from 'xml-responses/xsd';
import { z } from 'zod';
import { EXPRESSES, JSON_TYPE, listenOn, XML, XML_TYPE } from '../helpers/http';
import { scratchFolder } from '../helpers/project';
import { xmlOf } from '../helpers/xml';

const ORDER = '<order id="7"><tag>a</tag></order>';
const ORDER_XSD = `<schema xmlns="http://www.w3.org/2001/XMLSchema">
  <element name="order"><complexType>
    <sequence><element name="tag" type="string" maxOccurs="2"/></sequence>
    <attribute name="id" type="int" use="required"/>
  </complexType></element>
</schema>`;
const Order = z
  .object({ id: z.int().meta({ xml: { attribute: true } }), tag: z.array(z.string()) })
  .meta({ xml: { name: 'order' } });

const echo = (request, response) => response.send(request.body);

const ECHOES = [
  ...EXPRESSES.map(([name, express]) => [
    name,
    (t, options) => {
      const app = express().post('/', xmlResponses(options), xmlBody(options), echo);
      app.use((error, _req, res, _next) => res.status(error.status).json({ code: error.code }));
      return listenOn(t, createServer(app));
    },
  ]),
  [
    'Fastify 5',
    async (t, options) => {
      const app = fastify();
      await app.register(plugins.xmlResponses, options).register(plugins.xmlBody, options);
      app.setErrorHandler(({ statusCode, code }, _request, reply) =>
        reply.code(statusCode).send({ code }),
      );
      await app.post('/', echo).ready();
      return listenOn(t, app.server);
    },
  ],
];

for (const [framework, serve] of ECHOES) {
  describe(framework, () => {
    for (const types of [['application/xml', 'text/plain'], ['text/plain'], ['*/*']]) {
      test(`with the types ${types}, text is read and XML is sent`, async (t) => {
        const { post } = await serve(t, { schema: Order, types, errorRoot: 'fault' });
        // Fastify has a parser of its own for text/plain, which '*/*' does not replace.
        const asText = { 'content-type': types.includes('*/*') ? 'text/x-order' : 'text/plain' };
        const xml = await post(ORDER, { ...asText, ...XML });
        assert.deepEqual([xml.type, xmlOf(xml)], [XML_TYPE, ORDER]);
        const json = await post(ORDER, { ...asText, accept: 'text/plain' });
        assert.deepEqual([json.type, json.text], [JSON_TYPE, '{"id":7,"tag":["a"]}']);
      });
    }

    test('with validate, a valid body comes back and an invalid one is an error', async (t) => {
      const file = join(scratchFolder(t), 'order.xsd');
      writeFileSync(file, ORDER_XSD);
      const { post } = await serve(t, { ...fromXsd(file, { root: 'order' }), validate: true });
      assert.equal(xmlOf(await post(ORDER, XML)), ORDER);
      const refused = await post('<order><tag>a</tag></order>', XML);
      assert.deepEqual(
        [refused.status, xmlOf(refused)],
        [400, '<error><code>XML_INVALID_DOCUMENT</code></error>'],
      );
    });
  });
}

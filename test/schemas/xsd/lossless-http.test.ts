// `lossless` wherever the options are taken: bodies, responses, and both streams.
import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import express from 'express';
import fastify from 'fastify';
import { fromXml, fromXmlStream, toXmlStream, xmlBody, xmlResponses } from 'xml-responses';
import * as forFastify from 'xml-responses/fastify';
import { fromXsd } from 'xml-responses/xsd';
import { listenOn, XML } from '../../helpers/http';
import { XSI } from '../../helpers/xml';
import { attr, choice, el, MANY, root, save, schema, seq, type } from '../../helpers/xsd';
import { meaningOf } from './whole';

const OTHERS = 'namespace="##other" processContents="lax"';
const SCHEMA = schema(
  root(seq(el('p', 'Paragraph', `nillable="true" ${MANY}`))) +
    type(
      'Paragraph',
      choice(el('b') + el('hex', 'xs:hexBinary') + `<xs:any ${OTHERS}/>`, MANY) +
        `${attr('why')}<xs:anyAttribute ${OTHERS}/>`,
      'mixed="true"',
    ),
);
const DOCUMENT =
  `<r xmlns:o="urn:o" ${XSI}><p o:id="1">Take <o:x n="2">é<o:y/></o:x><b>both</b> &amp; go</p>` +
  '<p xsi:nil="true" why="gone"/><p/></r>';
const optionsFor = (t) => fromXsd(save(t, SCHEMA), { root: 'r', lossless: true });

const STACKS = {
  Express: (t, options, answer) => {
    const app = express().use(express.json(), xmlBody(options), xmlResponses(options));
    return listenOn(t, createServer(app.post('/', (req, res) => res.json(answer(req.body)))));
  },
  'Express with a replacer': (t, options, answer) => {
    const app = express().set('json replacer', (_key, value) => value);
    app.use(express.json(), xmlBody(), xmlResponses());
    app.post('/', xmlBody(options), xmlResponses(options), (req, res) =>
      res.json(answer(req.body)),
    );
    return listenOn(t, createServer(app));
  },
  Fastify: async (t, options, answer) => {
    const app = fastify().register(forFastify.xmlResponses).register(forFastify.xmlBody);
    await app.after();
    app.post('/', { config: { xml: options, xmlBody: options } }, ({ body }) => answer(body));
    await app.ready();
    return listenOn(t, app.server);
  },
};

for (const [name, start] of Object.entries(STACKS)) {
  test(`${name}: a document comes back whole, also by way of a JSON client`, async (t) => {
    const server = await start(t, optionsFor(t), (body) => body);
    assert.deepEqual(meaningOf((await server.post(DOCUMENT, XML)).text), meaningOf(DOCUMENT));
    const json = (await server.post(DOCUMENT)).text;
    const again = await server.post(json, { ...XML, 'content-type': 'application/json' });
    assert.deepEqual(meaningOf(again.text), meaningOf(DOCUMENT));
  });

  test(`${name}: the keys show only what their JSON shows`, async (t) => {
    const masked = { name: 'o:card', content: ['4111'], toJSON: () => SHOWN };
    const SHOWN = { name: 'o:card', attributes: { 'xmlns:o': 'urn:o' }, content: ['****'] };
    const p = { hex: Buffer.of(1, 255), xmlElements: [masked] };
    const server = await start(t, optionsFor(t), () => ({ p }));
    assert.match(
      (await server.post(DOCUMENT, XML)).text,
      /<r><p><hex>01FF<\/hex><o:card xmlns:o="urn:o">\*{4}<\/o:card><\/p><\/r>$/,
    );
  });
}

test('rows are read and written as streams', async (t) => {
  const options = optionsFor(t);
  const rows = [];
  for await (const row of fromXmlStream([...DOCUMENT], { ...options, at: ['p'] })) rows.push(row);
  assert.deepEqual(rows, fromXml(DOCUMENT, options).p);
  const stream = toXmlStream(rows, { ...options, items: options.fields.p, format: 'none' });
  assert.deepEqual(meaningOf(await text(stream)), meaningOf(DOCUMENT));
});

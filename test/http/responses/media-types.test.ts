// Accept headers and Content-Types beyond the usual two.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import express from 'express';
import { xmlResponses } from 'xml-responses';
import { element } from 'xml-responses/builder';
import {
  answerBy,
  FRAMEWORKS,
  JSON_TYPE,
  serveApp,
  withHeaders,
  XML,
  XML_TYPE,
} from '../../helpers/http';
import { xmlOf } from '../../helpers/xml';

const AS_XML = '<response><a>1</a></response>';
const ACCOUNT = { pin: '1234' };
const sendAccount = (_req, res) => res.json(ACCOUNT);

for (const [framework, serve] of FRAMEWORKS) {
  describe(framework, () => {
    const answer = answerBy(serve);

    for (const [accept, type] of [
      ['application/hal+json, application/xml;q=0.1', JSON_TYPE],
      ['application/vnd.api+json', JSON_TYPE],
      ['application/*+json', JSON_TYPE],
      ['application/hal+json;q=0.1, application/xml', XML_TYPE],
      ['application/hal+json;q=0', undefined],
    ]) {
      test(`Accept: ${accept}`, async (t) => {
        assert.equal((await answer(t, { app: { strictAccept: true } }, { accept })).type, type);
      });
    }

    test("a vendor's +json is negotiated to its +xml, where that is on offer", async (t) => {
      const handler = withHeaders({
        'content-type': 'application/vnd.acme+json; charset=utf-8; v=2',
      });
      const app = { types: ['application/vnd.acme+xml'] };
      const xml = await answer(t, { app, handler }, { accept: 'application/vnd.acme+xml' });
      assert.deepEqual(
        [xml.type, xmlOf(xml)],
        ['application/vnd.acme+xml; v=2; charset=utf-8', AS_XML],
      );
      const json = await answer(t, { app, handler }, { accept: 'application/vnd.acme+json' });
      assert.deepEqual([json.text, json.headers.vary], ['{"a":1}', 'Accept']);
    });

    for (const type of ['image/svg+xml', 'application/xhtml+xml']) {
      test(`an object under ${type} is XML, whatever the Accept`, async (t) => {
        const handler = withHeaders({ 'content-type': type }, { title: 'Passing' });
        const drawn = await answer(t, { route: { root: 'svg' }, handler }, {});
        assert.deepEqual(
          [drawn.type, xmlOf(drawn)],
          [`${type}; charset=utf-8`, '<svg><title>Passing</title></svg>'],
        );
      });

      test(`an error after ${type} is negotiated`, async (t) => {
        const handler = (response) => {
          response.status(404);
          withHeaders({ 'content-type': type })(response);
        };
        const [json, xml] = [await answer(t, { handler }, {}), await answer(t, { handler })];
        assert.deepEqual([json.status, json.text], [404, '{"a":1}']);
        // Express itself keeps the handler's type.
        assert.equal(json.type, framework === 'Fastify 5' ? JSON_TYPE : `${type}; charset=utf-8`);
        assert.deepEqual([xml.type, xmlOf(xml)], [XML_TYPE, '<error><a>1</a></error>']);
      });

      test(`${type} is no type for an error, but is one for an element`, async (t) => {
        const handler = ({ header }) => {
          header('content-type', type);
          throw new Error('No picture');
        };
        assert.equal((await answer(t, { handler }, {})).text, '{"failed":"Error"}');
        const drawn = await answer(
          t,
          { handler: withHeaders({ 'content-type': type }, element('svg')) },
          {},
        );
        assert.deepEqual([drawn.type, drawn.text], [`${type}; charset=utf-8`, '<svg/>']);
      });
    }
  });
}

test('a client that lists XML first and JSON too is kept on JSON by choose', async (t) => {
  const restTemplate = {
    accept: 'application/xml, text/xml, application/json, application/*+xml, application/*+json',
  };
  const choose = (req) => (req.headers.accept?.includes('json') ? 'json' : undefined);
  assert.equal(
    (await (await serveApp(t, express().use(xmlResponses(), sendAccount))).get(restTemplate)).type,
    XML_TYPE,
  );
  const server = await serveApp(t, express().use(xmlResponses({ choose }), sendAccount));
  assert.deepEqual(
    [(await server.get(restTemplate)).type, (await server.get(XML)).type],
    [JSON_TYPE, XML_TYPE],
  );
});

test('an error handler removes an XML type that was left on the response', async (t) => {
  for (const [removes, type] of [
    [false, XML_TYPE],
    [true, JSON_TYPE],
  ]) {
    const app = express().use(xmlResponses(), (_req, res) => assert.ok(!res.type('xml')));
    app.use((_error, _req, res, _next) => {
      if (removes) res.removeHeader('Content-Type');
      res.status(500).json({});
    });
    assert.equal((await (await serveApp(t, app)).get()).type, type);
  }
});

// An API whose XML is shaped by its OpenAPI document.
import express from 'express';
import { xmlBody, xmlResponses } from 'xml-responses';
import { listen } from './listen.js';
import openapi from './parcels.openapi.json';

const app = express();
app.use(xmlResponses({ openapi, format: 'indent' }), express.json(), xmlBody({ openapi }));

app.get('/parcel', (_req, res) => {
  res.json({
    scans: [{ depot: 'North', at: new Date('2026-03-02T09:00:00Z') }],
    labels: ['fragile', 'this side up'],
    code: 'P-17',
    deliveredAt: null,
    recipient: 'Marsh & Sons',
  });
});

app.post('/parcel', (req, res) => res.json(req.body));

listen(app, ['/parcel'], {
  '/parcel': '<parcel xmlns="urn:example:parcels" code="P-18"><label>cold</label></parcel>',
});

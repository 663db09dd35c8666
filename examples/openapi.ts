// An API whose XML is shaped by its OpenAPI document.
import express from 'express';
import { fromOpenApi, xmlResponses } from 'xml-responses';
import { listen } from './listen.js';
import spec from './parcels.openapi.json';

const parcelXml = xmlResponses(fromOpenApi({ $ref: '#/components/schemas/Parcel' }, spec));

const app = express();
app.use(xmlResponses({ format: 'indent' }));

app.get('/parcel', parcelXml, (_req, res) => {
  res.json({
    scans: [{ depot: 'North', at: new Date('2026-03-02T09:00:00Z') }],
    labels: ['fragile', 'this side up'],
    code: 'P-17',
    deliveredAt: null,
    recipient: 'Marsh & Sons',
  });
});

listen(app, ['/parcel']);

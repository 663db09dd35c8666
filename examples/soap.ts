// A SOAP-style envelope around a converted object. JSON clients get the object alone.
import express from 'express';
import { xmlResponses, xmlRoot } from 'xml-responses';
import { listen } from './listen.js';

const quoteXml = xmlRoot('soap:Envelope', {
  xmlns: { soap: 'http://schemas.xmlsoap.org/soap/envelope/' },
  // The envelope is added for the XML only, so the handler does not know about it.
  beforeWrite: (quote) => ({ body: { quote } }),
  fields: {
    body: {
      name: 'soap:Body',
      fields: {
        quote: {
          name: 'GetQuoteResponse',
          xmlns: 'urn:example:quotes',
          fields: { currency: { as: 'attribute' } },
        },
      },
    },
  },
});

const app = express();
app.use(xmlResponses({ types: ['text/xml', 'application/xml'] }));

app.get('/quotes/:item', quoteXml, (req, res) => {
  res.json({ currency: 'EUR', item: req.params.item, price: 12.5 });
});

listen(app, ['/quotes/bolts']);

// A SOAP-style envelope around a converted object. JSON clients get the object alone.
import express from 'express';
import { xmlResponses, xmlRoot } from 'xml-responses';
import { document, element, raw, type XmlNode } from 'xml-responses/builder';
import { listen } from './listen.js';

// `raw` is safe here: its text is the converter's output, never the data itself.
function inEnvelope(xml: string): XmlNode {
  return document('soap:Envelope', { 'xmlns:soap': 'http://schemas.xmlsoap.org/soap/envelope/' }, [
    element('soap:Body', raw(xml.replace(/^<\?xml.*?\?>/, ''))),
  ]);
}

const quoteXml = xmlRoot('GetQuoteResponse', {
  xmlns: 'urn:example:quotes',
  fields: { currency: { as: 'attribute' } },
  transform: inEnvelope,
});

const app = express();
app.use(xmlResponses({ types: ['text/xml', 'application/xml'] }));

app.get('/quotes/:item', quoteXml, (req, res) => {
  res.json({ currency: 'EUR', item: req.params.item, price: 12.5 });
});

listen(app, ['/quotes/bolts']);

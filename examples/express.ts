// A small orders API. JSON files given as arguments are served too: npm start -- data.json
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import express from 'express';
import { xmlBody, xmlResponses, xmlRoot } from 'xml-responses';
import { listen } from './listen.js';

const orders = [
  { id: 1, customer: 'Marsh & Sons', total: 19.9, tags: ['gift'] },
  { id: 2, customer: 'Harbour Café', total: 4.5, tags: [] },
];
const files = new Map(process.argv.slice(2).map((file) => [basename(file), file]));

const app = express();
app.use(xmlResponses());

app.get('/orders', xmlRoot('orders', { item: 'order' }), (_req, res) => res.send(orders));

const orderXml = xmlRoot('order', { fields: { id: { as: 'attribute' }, tags: { item: 'tag' } } });
app.get('/orders/:id', orderXml, (req, res) => {
  const order = orders.find(({ id }) => String(id) === req.params.id);
  if (order === undefined) res.status(404).json({ message: 'No such order' });
  else res.json(order);
});

const NewOrder = {
  type: 'object',
  properties: {
    customer: { type: 'string' },
    total: { type: 'number' },
    tags: { type: 'array', items: { type: 'string' } },
  },
};
// The handler gets the same data from XML and from JSON. `schema` does not validate, so a real app
// runs its validator here.
app.post('/orders', express.json(), xmlBody({ schema: NewOrder }), orderXml, (req, res) => {
  const { customer, total, tags } = req.body as (typeof orders)[number];
  const order = { id: orders.length + 1, customer, total, tags };
  orders.push(order);
  res.status(201).json(order);
});

app.get('/files/:name', (req, res) => {
  const file = files.get(req.params.name);
  if (file === undefined) res.status(404).json({ message: 'No such file' });
  else res.json(JSON.parse(readFileSync(file, 'utf8')));
});

const filePaths = [...files.keys()].map((name) => `/files/${encodeURIComponent(name)}`);
listen(app, ['/orders', '/orders/1', '/orders/99', ...filePaths], {
  '/orders': '<order><customer>Ada</customer><total>7.5</total><tags><tag>new</tag></tags></order>',
});

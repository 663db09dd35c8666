// An import of any size: rows are saved one at a time, and the upload is read only as fast as that.
import express from 'express';
import { DataSource } from 'typeorm';
import { fromXmlStream, XmlError, xmlResponses } from 'xml-responses';
import { z } from 'zod';
import { listen } from './listen.js';

const Order = z.object({ id: z.int(), customer: z.string() });
const database = new DataSource({ type: 'sqljs' });

const SAMPLE =
  '<orders><order><id>1</id><customer>Ada</customer></order>' +
  '<order><id>2</id><customer>Marsh &amp; Sons</customer></order></orders>';

async function main(): Promise<void> {
  await database.initialize();
  await database.query('CREATE TABLE orders (id INTEGER PRIMARY KEY, customer TEXT)');

  // The schema describes the whole document, which is a list of orders.
  const options = { root: 'orders', item: 'order', schema: z.array(Order) };
  const app = express();
  app.use(xmlResponses());
  // This route has no `xmlBody()`, which would read the whole upload into memory first.
  app.post('/orders', async (req, res) => {
    let saved = 0;
    try {
      for await (const row of fromXmlStream(req, options)) {
        const { id, customer } = Order.parse(row);
        await database.query('INSERT OR REPLACE INTO orders VALUES (?, ?)', [id, customer]);
        saved++;
      }
    } catch (error) {
      if (!(error instanceof XmlError || error instanceof z.ZodError)) throw error;
      // The rows before the fault have been saved. Use a transaction if it must be all or nothing.
      const isTooLarge = error instanceof XmlError && error.code === 'XML_TOO_LARGE';
      res.status(isTooLarge ? 413 : 400).json({ saved, message: error.message });
      return;
    }
    res.json({ saved });
  });
  app.get('/orders', async (_req, res) => {
    res.json(await database.query('SELECT count(*) AS count FROM orders'));
  });
  listen(app, ['/orders'], { '/orders': SAMPLE });
}

void main();

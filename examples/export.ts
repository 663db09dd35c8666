// An export of any size: rows are read a page at a time, as fast as the client takes them.
import express from 'express';
import { DataSource } from 'typeorm';
import { xmlResponses } from 'xml-responses';
import { listen } from './listen.js';

interface Order {
  id: number;
  customer: string;
}

const ORDER_COUNT = 25_000;
const PAGE_SIZE = 1000;
const database = new DataSource({ type: 'sqljs' });

async function* allOrders(): AsyncGenerator<Order> {
  const query = 'SELECT id, customer FROM orders WHERE id > ? ORDER BY id LIMIT ?';
  let lastId: number | undefined = 0;
  while (lastId !== undefined) {
    const page: Order[] = await database.query(query, [lastId, PAGE_SIZE]);
    yield* page;
    lastId = page.at(-1)?.id;
  }
}

async function main(): Promise<void> {
  await database.initialize();
  await database.query('CREATE TABLE orders (id INTEGER PRIMARY KEY, customer TEXT)');
  await database.query(`
    WITH RECURSIVE ids(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM ids LIMIT ${ORDER_COUNT})
    INSERT INTO orders SELECT id, 'Customer ' || (id % 100) FROM ids`);

  const app = express();
  app.use(xmlResponses());
  // `sendRows` answers in the format that the client asks for. `xml` always answers in XML.
  app.get('/orders', (_req, res) => res.sendRows(allOrders(), { root: 'orders', item: 'order' }));
  app.get('/orders.xml', (_req, res) => res.xml(allOrders(), { root: 'orders', item: 'order' }));
  listen(app, ['/orders', '/orders.xml']);
}

void main();

// Whether time grows with size alone: the time for each part, of many parts against few.
import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import { join } from 'node:path';
import express from 'express';
import { fromXml, toXmlBuffer, xmlResponses } from 'xml-responses';
import { fromXsd } from 'xml-responses/xsd';
import { printTable, race } from './measure.js';
import { plainOrders } from './orders.js';

type Work = () => unknown;

const ROUNDS = 7;

function joined(count: number, part: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => part(index)).join('');
}

function reading(xml: string): Work {
  const bytes = Buffer.from(xml);
  return () => fromXml(bytes);
}

function writingOrders(count: number): Work {
  const orders = plainOrders(count);
  return () => toXmlBuffer(orders, { format: 'none' });
}

function writingAttributes(count: number): Work {
  const value = Object.fromEntries(
    Array.from({ length: count }, (_, index) => [`a${index}`, index]),
  );
  const options = { attributes: Object.freeze(value) };
  return () => toXmlBuffer(null, options);
}

/** Reads text, elements and foreign elements that take turns, and writes them again. */
function keepingOrder(count: number): Work {
  const options = fromXsd(join(__dirname, 'mixed.xsd'), { root: 'p', lossless: true });
  const bytes = Buffer.from(`<p xmlns:o="urn:o">${'<o:x/>a<b/>'.repeat(count)}</p>`);
  return () => toXmlBuffer(fromXml(bytes, options), options);
}

/** The largest documents have 10 MB. */
const WORKS: readonly (readonly [name: string, few: number, create: (count: number) => Work])[] = [
  ['Writing orders', 10_000, writingOrders],
  ['Writing attributes', 4000, writingAttributes],
  ['Reading attributes', 85_000, (count) => reading(`<r${joined(count, (it) => ` a${it}=""`)}/>`)],
  [
    'Reading namespaces',
    35_000,
    (count) => reading(`<r${joined(count, (it) => ` xmlns:p${it}="u${it}"`)}/>`),
  ],
  [
    'Reading distinct names',
    100_000,
    (count) => reading(`<r>${joined(count, (it) => `<a${it}/>`)}</r>`),
  ],
  ['Reading list items', 140_000, (count) => reading(`<r>${'<item/>'.repeat(count)}</r>`)],
  ['Mixed content under lossless, both ways', 5000, keepingOrder],
];

/** One XML response, whose operation is the last of so many. */
function findingOperation(count: number): Work {
  const get = {
    responses: { 200: { content: { 'application/xml': { schema: { xml: { name: 'a' } } } } } },
  };
  const paths = Object.fromEntries(
    Array.from({ length: count }, (_, index) => [`/p${index}/{id}`, { get }]),
  );
  const app = express().use(xmlResponses({ openapi: { openapi: '3.1.0', paths } }));
  app.use((_req, res) => res.json({}));
  const socket = new Socket();
  return () => {
    const req = Object.assign(new IncomingMessage(socket), {
      method: 'GET',
      url: `/p${count - 1}/7`,
    });
    req.headers = { accept: 'application/xml' };
    app(req, new ServerResponse(req));
  };
}

export function benchGrowth(): void {
  const rows = WORKS.map(([name, few, create]) => {
    const times = race({ few: create(few), many: create(10 * few) }, ROUNDS);
    return [name, `${10 * few} against ${few}`, times.many / 10 / times.few];
  });
  const { few, many } = race({ few: findingOperation(10), many: findingOperation(10_000) });
  rows.push(['A response under openapi', '10000 paths against 10', many / few]);
  console.log('Time for each part, as a multiple:\n');
  printTable(['Work', 'Parts', 'Ratio'], rows);
}

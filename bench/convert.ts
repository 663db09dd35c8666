// Time from a value to bytes, against JSON and other XML libraries.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import FastXmlBuilder from 'fast-xml-builder';
import { parse as js2xml } from 'js2xmlparser';
import { toXmlBuffer } from 'xml-responses';
import { Builder as Xml2jsBuilder } from 'xml2js';
import { create } from 'xmlbuilder2';
import { printTable, race } from './measure.js';
import { annotatedOrders, datedOrders, ordersWithLateAttributes, plainOrders } from './orders.js';
import { verify } from './verify.js';

interface Workload {
  readonly name: string;
  readonly value: unknown;
  readonly convert: (value: unknown) => Buffer;
}

const fastXml = new FastXmlBuilder();
const xml2js = new Xml2jsBuilder({ renderOpts: { pretty: false } });
const PEERS: Record<string, (document: { root: object }) => string> = {
  'fast-xml-builder': (document) => fastXml.build(document),
  xmlbuilder2: (document) => create(document).end(),
  xml2js: (document) => xml2js.buildObject(document),
  js2xmlparser: ({ root }) => js2xml('root', root, { format: { pretty: false } }),
};

const fields = { id: { as: 'attribute' }, lines: { item: 'line' } } as const;
const asList = (value: unknown): Buffer =>
  toXmlBuffer(value, 'orders', { item: 'order', format: 'none' });
const asOne = (value: unknown): Buffer => toXmlBuffer(value, 'order', { format: 'none' });
const withFields = (value: unknown): Buffer =>
  toXmlBuffer(value, 'order', { format: 'none', fields });

function workloads(files: readonly string[]): Workload[] {
  const [, order] = plainOrders(2);
  return [
    { name: '1,000 orders', value: plainOrders(1000), convert: asList },
    { name: '1,000 annotated orders', value: annotatedOrders(1000), convert: asList },
    {
      name: 'the same, with an attribute after an element',
      value: ordersWithLateAttributes(1000),
      convert: asList,
    },
    { name: '1,000 orders with a Date', value: datedOrders(1000), convert: asList },
    ...files.map((file) => ({
      name: basename(file),
      value: JSON.parse(readFileSync(file, 'utf8')) as unknown,
      convert: asOne,
    })),
    { name: 'one order', value: order, convert: asOne },
    { name: 'one order, with fields', value: order, convert: withFields },
  ];
}

/** The peers that take this value. Some refuse keys that are not XML names. */
function peersFor(value: unknown): Record<string, () => Buffer> {
  const document = { root: Array.isArray(value) ? { order: value } : (value as object) };
  const works = Object.entries(PEERS).map(
    ([name, build]) => [name, () => Buffer.from(build(document))] as const,
  );
  return Object.fromEntries(works.filter(([, work]) => succeeds(work)));
}

function succeeds(work: () => unknown): boolean {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}

export function benchConversion(files: readonly string[]): void {
  const rows = workloads(files).map(({ name, value, convert }) => {
    verify(convert(value), value);
    const { json, ours, ...peers } = race({
      json: () => Buffer.from(JSON.stringify(value)),
      ours: () => convert(value),
      ...peersFor(value),
    });
    const times: Record<string, number> = peers;
    const cells = Object.keys(PEERS).map((peer) =>
      peer in times ? Number(times[peer]) / json : 'fails',
    );
    return [name, ours / json, ...cells, Math.min(...Object.values(times)) / ours];
  });
  console.log('Time to bytes, as a multiple of Buffer.from(JSON.stringify(x)):\n');
  printTable(['Work', 'xml-responses', ...Object.keys(PEERS), 'Lead over the fastest peer'], rows);
}

// Time from bytes to a typed value, against JSON and other XML libraries.
import assert from 'node:assert/strict';
import { XMLParser } from 'fast-xml-parser';
import { fromXml, toXmlBuffer } from 'xml-responses';
import { parseString } from 'xml2js';
import { printTable, race } from './measure.js';
import { ORDERS_SCHEMA, plainOrders } from './orders.js';

export function benchReading(): void {
  const orders = plainOrders(1000);
  const options = { root: 'orders', item: 'order', format: 'none', schema: ORDERS_SCHEMA } as const;
  const [json, xml] = [Buffer.from(JSON.stringify(orders)), toXmlBuffer(orders, options)];
  // An empty element is all that is left of a null string.
  assert.deepEqual(fromXml(xml, options), JSON.parse(String(json).replaceAll(':null', ':""')));

  const fastXml = new XMLParser({ ignoreAttributes: false });
  const times = race({
    'JSON.parse': () => JSON.parse(String(json)) as unknown,
    'xml-responses': () => fromXml(xml, options),
    xml2js: () => parseString(String(xml), (error) => assert.ifError(error)),
    'fast-xml-parser, validating': () => fastXml.parse(String(xml), true) as unknown,
  });
  console.log('Reading 1,000 orders, as a multiple of the time of:\n');
  printTable(
    ['Reader', 'JSON.parse', 'xml-responses'],
    Object.entries(times).map(([name, time]) => [
      name,
      time / times['JSON.parse'],
      time / times['xml-responses'],
    ]),
  );
}

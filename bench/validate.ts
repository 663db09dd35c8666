// What validating costs beside reading, and whether it gives its memory back.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { fromXml, toXmlBuffer, xmlBody } from 'xml-responses';
import { fromXsd, toXsd, validateXml, type XsdOptions } from 'xml-responses/xsd';
import { bodyUnder } from './bodies.js';
import { raceAsync } from './measure-async.js';
import { printTable } from './measure.js';
import { ORDERS_SCHEMA, plainOrders } from './orders.js';

const SHAPE = { root: 'orders', item: 'order', schema: ORDERS_SCHEMA, nulls: 'omit' } as const;
const VALIDATIONS = 10_000;

function loadSchema(): XsdOptions {
  const folder = mkdtempSync(join(tmpdir(), 'xml-responses-'));
  try {
    writeFileSync(join(folder, 'orders.xsd'), toXsd(SHAPE));
    return fromXsd(join(folder, 'orders.xsd'), { root: 'orders' });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** In MiB. What is outside the heap includes the memory of WebAssembly. */
async function memoryInUse(): Promise<number> {
  // What a WeakRef points to is kept until the event loop turns.
  await setImmediate();
  globalThis.gc?.();
  globalThis.gc?.();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 2 ** 20;
}

export async function benchValidation(): Promise<void> {
  const options = loadSchema();
  const bytes = toXmlBuffer(plainOrders(1000), SHAPE);
  assert.deepEqual(await validateXml(bytes, options), []);
  const plain = xmlBody({ ...options, limit: '10mb' });
  const validating = xmlBody({ ...options, limit: '10mb', validate: true });
  const times = await raceAsync({
    fromXml: () => fromXml(bytes, options),
    validateXml: () => validateXml(bytes, options),
    xmlBody: () => bodyUnder([plain], bytes),
    'xmlBody with validate': () => bodyUnder([validating], bytes),
  });
  console.log('Validating 1,000 orders, as a multiple of the time of fromXml:\n');
  printTable(
    ['Work', 'Time'],
    Object.entries(times).map(([name, time]) => [name, time / times.fromXml]),
  );

  const valid = String(toXmlBuffer(plainOrders(10), SHAPE));
  const invalid = valid.replaceAll('<id>', '<id>x');
  const rows: [string, number][] = [];
  for (let count = 1; count <= VALIDATIONS; count++) {
    const problems = await validateXml(count % 2 === 0 ? valid : invalid, options);
    assert.equal(problems.length === 0, count % 2 === 0);
    if (count === 1000 || count % 5000 === 0) rows.push([String(count), await memoryInUse()]);
  }
  console.log('Memory in use, where every other document is invalid:\n');
  printTable(['Validations', 'MiB'], rows);
}

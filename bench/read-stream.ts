// Reading a stream: its live memory, its time for each row, and how long it keeps timers waiting.
import assert from 'node:assert/strict';
import { createReadStream } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { fromXml, fromXmlStream, toXmlBuffer, toXmlStream } from 'xml-responses';
import { median, printTable } from './measure.js';
import { ORDERS_SCHEMA, plainOrders } from './orders.js';

const OPTIONS = { root: 'orders', item: 'order', format: 'none', schema: ORDERS_SCHEMA } as const;
const MIB = 1024 * 1024;
const CHUNK_BYTES = 64 * 1024;
const ROUNDS = 21;

function* manyOrders(thousands: number): Generator {
  const orders = plainOrders(1000);
  for (let count = 0; count < thousands; count++) yield* orders;
}

async function liveMebibytes(): Promise<number> {
  assert.ok(gc, 'This needs node --expose-gc');
  gc();
  // A buffer's memory is given back a turn after its collection.
  await setImmediate();
  gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / MIB;
}

/** @param everyRow Is told how many rows there have been. */
async function countRows(
  source: Parameters<typeof fromXmlStream>[0],
  everyRow?: (count: number) => Promise<void> | undefined,
): Promise<number> {
  let count = 0;
  for await (const row of fromXmlStream(source, OPTIONS)) {
    assert.ok(row);
    count++;
    if (everyRow !== undefined) await everyRow(count);
  }
  return count;
}

async function mostMemory(): Promise<number> {
  const before = await liveMebibytes();
  let most = 0;
  const measure = async (): Promise<void> => {
    most = Math.max(most, (await liveMebibytes()) - before);
  };
  const source = toXmlStream(manyOrders(1000), OPTIONS);
  const count = await countRows(source, (seen) => (seen % 50_000 === 0 ? measure() : undefined));
  assert.equal(count, 1_000_000);
  return most;
}

async function cpuTimeOf(work: () => unknown): Promise<number> {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return user + system;
}

async function timeOverFromXml(): Promise<number> {
  const xml = toXmlBuffer(plainOrders(5000), OPTIONS);
  const chunks = Array.from({ length: Math.ceil(xml.length / CHUNK_BYTES) }, (_, index) =>
    xml.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES),
  );
  const ratios: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const streamed = await cpuTimeOf(async () => assert.equal(await countRows(chunks), 5000));
    ratios.push(streamed / (await cpuTimeOf(() => fromXml(xml, OPTIONS))));
  }
  return median(ratios);
}

/** How many rows of a file are read, at most, before a timer that is due can fire. */
async function mostRowsBetweenTimers(): Promise<number> {
  const folder = await mkdtemp(join(tmpdir(), 'xml-bench-'));
  const file = join(folder, 'orders.xml');
  await writeFile(file, toXmlStream(manyOrders(100), OPTIONS));
  let [rows, most] = [0, 0];
  const timer = setInterval(() => (rows = 0), 1);
  try {
    await countRows(createReadStream(file), () => void (most = Math.max(most, ++rows)));
  } finally {
    clearInterval(timer);
    await rm(folder, { recursive: true });
  }
  return most;
}

export async function benchStreamReading(): Promise<void> {
  printTable(
    ['Reading a stream of orders', 'Result'],
    [
      ['Most live memory for a million rows, in MiB', await mostMemory()],
      ['Time for each row, as a multiple of fromXml', await timeOverFromXml()],
      [
        'Most rows between two ticks of a timer, of 100,000 in a file',
        String(await mostRowsBetweenTimers()),
      ],
    ],
  );
}

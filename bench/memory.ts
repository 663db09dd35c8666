// Live memory: the heap and buffers that are still in use after a full collection.
import assert from 'node:assert/strict';
import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import express from 'express';
import { fromXml, toXmlBuffer, toXmlStream, xmlResponses } from 'xml-responses';
import { printTable } from './measure.js';
import { annotatedOrder } from './orders.js';

const MILLION = 1_000_000;
const MIB = 1024 * 1024;

async function liveMebibytes(): Promise<number> {
  assert.ok(gc, 'This needs node --expose-gc');
  // A buffer's memory is given back a turn after its collection.
  for (let pass = 0; pass < 2; pass++) {
    gc();
    await setImmediate();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / MIB;
}

async function leftBehindBy(work: () => void): Promise<number> {
  const before = await liveMebibytes();
  work();
  return (await liveMebibytes()) - before;
}

async function mostWhileStreaming(): Promise<number> {
  function* orders(): Generator {
    for (let index = 0; index < MILLION; index++) yield annotatedOrder(index);
  }
  const before = await liveMebibytes();
  let most = 0;
  let count = 0;
  for await (const chunk of toXmlStream(orders(), 'orders', { format: 'none' })) {
    const earlier = count;
    count += String(chunk).split('</order>').length - 1;
    const isDue = Math.floor(count / 50_000) > Math.floor(earlier / 50_000);
    if (isDue) most = Math.max(most, (await liveMebibytes()) - before);
  }
  assert.equal(count, MILLION);
  return most;
}

function distinctKeys(): void {
  for (let index = 0; index < MILLION; index++) toXmlBuffer({ [`key${index}`]: index });
}

function distinctNames(): void {
  const options = { schema: { type: 'object', additionalProperties: { type: 'integer' } } };
  for (let index = 0; index < MILLION; index++) {
    fromXml(`<r xmlns:p${index}="u${index}"><n${index}/></r>`, options);
  }
}

const app = express().use(xmlResponses());
app.use((_req, res) => res.json({ ok: true }));

function distinctAcceptHeaders(): void {
  const socket = new Socket();
  for (let index = 0; index < MILLION; index++) {
    const req = Object.assign(new IncomingMessage(socket), { method: 'GET', url: '/' });
    req.headers = { accept: `application/xml, application/x-${index};q=0.5` };
    const res = new ServerResponse(req);
    app(req, res);
    assert.equal(res.getHeader('content-type'), 'application/xml; charset=utf-8');
  }
}

function hugeDocument(): void {
  const rows = new Array<string>(200_000).fill('x'.repeat(1000));
  assert.ok(toXmlBuffer(rows).length > 200 * MILLION);
}

export async function benchMemory(): Promise<void> {
  const rows = [
    ['Most while streaming a million orders', await mostWhileStreaming()],
    ['Left by a million distinct keys', await leftBehindBy(distinctKeys)],
    ['Left by a million distinct Accept headers', await leftBehindBy(distinctAcceptHeaders)],
    ['Left by reading a million distinct names', await leftBehindBy(distinctNames)],
    ['Left by one 200 MB document', await leftBehindBy(hugeDocument)],
  ];
  printTable(['Live memory, over that before', 'MiB'], rows);
}

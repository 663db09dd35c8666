// Requests a second over loopback, against the bare framework or another plugin.
import assert from 'node:assert/strict';
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import autocannon from 'autocannon';
import { median, printTable } from './measure.js';
import { plainOrders } from './orders.js';
import { verify } from './verify.js';

// Two processes that run the same code can differ by a tenth for as long as they live.
const PAIRS = 7;
const ROUNDS = 9;
const ROUND_SECONDS = 0.4;
const JSON_TYPE = 'application/json';
const XML_TYPE = 'application/xml';

interface Side {
  readonly library: 'ours' | 'bare' | 'hooks' | 'peer';
  readonly accept: string;
}

interface Match {
  readonly name: string;
  readonly framework: 'express' | 'fastify';
  readonly path: '/order' | '/orders' | '/typed';
  readonly accept: string;
  readonly against: Side;
}

const BARE: Side = { library: 'bare', accept: JSON_TYPE };
const HOOKS: Side = { library: 'hooks', accept: JSON_TYPE };
const PEER: Side = { library: 'peer', accept: XML_TYPE };
const NAMES = new Map([
  [BARE, 'the bare framework, as JSON'],
  [HOOKS, 'four hooks that only set Vary'],
  [PEER, 'fastify-json-to-xml'],
]);
const ONE_AS_JSON = { path: '/order', accept: JSON_TYPE } as const;
const MANY_AS_XML = { path: '/orders', accept: XML_TYPE } as const;
const MATCHES: readonly Match[] = [
  { name: 'Express, one order as JSON', framework: 'express', ...ONE_AS_JSON, against: BARE },
  { name: 'Express, 1,000 orders as XML', framework: 'express', ...MANY_AS_XML, against: BARE },
  { name: 'Fastify, one order as JSON', framework: 'fastify', ...ONE_AS_JSON, against: BARE },
  { name: 'Fastify, one order as JSON', framework: 'fastify', ...ONE_AS_JSON, against: HOOKS },
  { name: 'Fastify, 1,000 orders as XML', framework: 'fastify', ...MANY_AS_XML, against: BARE },
  {
    name: 'Fastify, the same under a schema',
    framework: 'fastify',
    ...MANY_AS_XML,
    path: '/typed',
    against: BARE,
  },
  { name: 'Fastify, 1,000 orders as XML', framework: 'fastify', ...MANY_AS_XML, against: PEER },
];

class Target {
  private constructor(
    readonly server: ChildProcess,
    private readonly url: string,
    private readonly accept: string,
  ) {}

  static async start({ framework, path }: Match, { library, accept }: Side): Promise<Target> {
    const server = fork(join(__dirname, 'server.ts'), [framework, library]);
    const [port] = (await once(server, 'message')) as [number];
    const url = `http://127.0.0.1:${port}${path}`;
    const response = await fetch(url, { headers: { accept } });
    assert.equal(response.headers.get('content-type')?.split(';')[0], accept);
    const body = Buffer.from(await response.arrayBuffer());
    if (library === 'ours' && accept === XML_TYPE) verify(body, plainOrders(1000));
    return new Target(server, url, accept);
  }

  async requestsPerSecond(seconds: number): Promise<number> {
    const { url, accept } = this;
    const load = { connections: 4, duration: seconds, sampleInt: 100 };
    const result = await autocannon({ url, headers: { accept }, ...load });
    assert.equal(result.errors + result.non2xx, 0);
    return (1000 * result.requests.total) / (result.finish.getTime() - result.start.getTime());
  }
}

/** The median ratio of a fresh pair of servers, which take turns. */
async function playPair(match: Match): Promise<number> {
  const ours = await Target.start(match, { library: 'ours', accept: match.accept });
  const theirs = await Target.start(match, match.against);
  const ratios: number[] = [];
  for (const target of [ours, theirs]) await target.requestsPerSecond(2);
  for (let round = 0; round < ROUNDS; round++) {
    const rate = await ours.requestsPerSecond(ROUND_SECONDS);
    ratios.push(rate / (await theirs.requestsPerSecond(ROUND_SECONDS)));
  }
  for (const { server } of [ours, theirs]) server.kill();
  return median(ratios);
}

async function play(match: Match): Promise<(string | number)[]> {
  const ratios: number[] = [];
  for (let pair = 0; pair < PAIRS; pair++) ratios.push(await playPair(match));
  const spread = `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`;
  return [match.name, NAMES.get(match.against) ?? '', median(ratios), spread];
}

export async function benchHttp(): Promise<void> {
  const rows = [];
  for (const match of MATCHES) rows.push(await play(match));
  console.log('Requests a second, as a multiple:\n');
  printTable(['Work', 'Against', 'Median', 'Pairs'], rows);
}

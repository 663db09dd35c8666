import type { OutgoingHttpHeaders } from 'node:http';
import type { FastifyReply } from 'fastify';
import { USUAL_CONTENT_TYPE } from '../http/media-types.js';

type Method = (...args: unknown[]) => unknown;

/**
 * If an `onSend` hook after ours fails on an error's XML too, Fastify writes JSON past all hooks,
 * under the headers that it finds. Only that body tells, so the headers wait for it.
 */
export function labelLastResort(reply: FastifyReply): void {
  const raw = reply.raw as unknown as Record<'writeHead' | 'write' | 'end', Method>;
  const { writeHead, write, end } = raw;
  let head: unknown[] | undefined;

  const sendHead = (body: unknown): void => {
    Object.assign(raw, { writeHead, write, end });
    if (head === undefined) return;
    const [status, headers] = head as [number, OutgoingHttpHeaders | undefined];
    if (typeof body !== 'string' || !body.startsWith('{')) return void raw.writeHead(...head);
    try {
      raw.writeHead(status, { ...headers, 'content-type': USUAL_CONTENT_TYPE });
    } catch {
      // As Fastify does for a header that is not valid.
      raw.writeHead(status);
    }
  };
  raw.writeHead = (...args) => {
    head = args;
    return raw;
  };
  for (const method of ['write', 'end'] as const) {
    raw[method] = (...args) => {
      sendHead(args[0]);
      return raw[method](...args);
    };
  }
}

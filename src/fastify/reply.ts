import type { FastifyReply } from 'fastify';
import { isObject } from '../checks.js';
import type { Head } from '../http/responses/headers.js';
import type { HeaderValue } from '../http/media-types.js';

export class ReplyHead implements Head {
  constructor(private readonly reply: FastifyReply) {}

  get statusCode(): number {
    return this.reply.statusCode;
  }

  set statusCode(statusCode: number) {
    this.reply.code(statusCode);
  }

  getHeader(name: string): HeaderValue {
    return this.reply.getHeader(name);
  }

  setHeader(name: string, value: string): void {
    this.reply.header(name, value);
  }

  removeHeader(name: string): void {
    this.reply.removeHeader(name);
  }
}

/** Whether Fastify serializes this payload. It does not for text, bytes, a stream or a Response. */
export function isSerialized(payload: unknown): boolean {
  if (!isObject(payload)) return payload !== undefined && typeof payload !== 'string';
  const { pipe, getReader, buffer } = payload as Record<string, unknown>;
  if (typeof pipe === 'function' || typeof getReader === 'function') return false;
  if (buffer instanceof ArrayBuffer) return false;
  return Object.prototype.toString.call(payload) !== '[object Response]';
}

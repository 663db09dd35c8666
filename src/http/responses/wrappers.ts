// What the XML is handed to a wrapper of `send` as, where that wrapper was there before ours.
import { isObject } from '../../checks.js';
import type { Head } from './headers.js';

/**
 * In UTF-8 it gets a string, as it does for JSON. Both frameworks send a string as UTF-8, so in
 * another encoding it gets the bytes.
 */
export function forWrapper(bytes: Buffer, head: Head): string | Buffer {
  if (String(head.getHeader('content-type')).endsWith('charset=utf-8')) return bytes.toString();
  // A wrapper that sends `body + '\n'` sends UTF-8, so that text must say so in its declaration.
  const toString = (...args: Parameters<Buffer['toString']>): string =>
    args.length > 0
      ? Buffer.prototype.toString.apply(bytes, args)
      : bytes.toString('latin1').replace(/(?<=^<\?xml [^>]*encoding=["'])[^"']*/, 'UTF-8');
  return Object.defineProperty(bytes, 'toString', { value: toString });
}

/** Whether a wrapper took the bytes for data, and has put them or a copy of them in `body`. */
export function isEnvelopeOf(bytes: Buffer, body: unknown): boolean {
  if (!isObject(body)) return false;
  const isCopy = bytes.every((byte, index) => (body as Record<number, unknown>)[index] === byte);
  return isCopy || Object.values(body).some((member) => isEnvelopeOf(bytes, member));
}

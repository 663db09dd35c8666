// A wrapper of `send` that the app has mounted before ours runs after it, and so is given the XML.
import { isObject } from '../../checks.js';
import type { Head } from './headers.js';

/**
 * The XML in the form that such a wrapper is given. In UTF-8 that is a string, as it is for JSON.
 * In another encoding it is the bytes, since both frameworks send every string as UTF-8.
 */
export function forWrapper(bytes: Buffer, head: Head): string | Buffer {
  if (String(head.getHeader('content-type')).endsWith('charset=utf-8')) return bytes.toString();
  // A wrapper that sends `body + '\n'` sends UTF-8, so that text must say so in its declaration.
  const toString = (...args: Parameters<Buffer['toString']>): string =>
    args.length > 0
      ? bytes.subarray().toString(...args)
      : bytes.toString('latin1').replace(/(?<=^<\?xml [^>]*encoding=["'])[^"']*/, 'UTF-8');
  return Object.defineProperty(bytes, 'toString', { value: toString });
}

/** Whether a wrapper has mistaken the bytes for data, and put them or a copy of them in `body`. */
export function isEnvelopeOf(bytes: Buffer, body: unknown): boolean {
  if (!isObject(body)) return false;
  const isCopy = bytes.every((byte, index) => (body as Record<number, unknown>)[index] === byte);
  return isCopy || Object.values(body).some((member) => isEnvelopeOf(bytes, member));
}

// Corrections made as a response leaves, where Express gives no earlier moment for them.
import type { OutgoingHttpHeader } from 'node:http';
import { isList, isPlainObject } from '../checks.js';
import type { Revalidation } from '../http/responses/revalidation.js';
import type { ExpressResponse, Method } from './response.js';

type Methods = Record<'writeHead' | 'end', Method>;

/** A handler's own 304 need not pass through `send`. */
export function watchForNotModified(res: ExpressResponse, revalidation: Revalidation): void {
  const methods = res as unknown as Methods;
  const { writeHead } = methods;
  methods.writeHead = (...args) => {
    if (args[0] !== 304 || isList(args.at(-1))) return writeHead.apply(res, args);
    const headers = isPlainObject(args.at(-1)) ? (args.pop() as object) : {};
    for (const [name, value] of Object.entries(headers)) {
      res.setHeader(name, value as OutgoingHttpHeader);
    }
    revalidation.describeNotModified(res);
    return writeHead.apply(res, args);
  };
}

/**
 * The XML as text, which is what a wrapper of `send` expects after `json`. Express sends text as
 * UTF-8 and says so, which is undone here for another encoding.
 */
export function asTextFor(res: ExpressResponse, bytes: Buffer): string {
  const contentType = String(res.getHeader('content-type'));
  if (contentType.endsWith('charset=utf-8')) return bytes.toString();

  const text = bytes.toString('latin1');
  const methods = res as unknown as Methods;
  const { end } = methods;
  methods.end = (...args) => {
    methods.end = end;
    const [chunk] = args as [Buffer | string | undefined];
    const isOurs = chunk === undefined ? res.req.method === 'HEAD' : String(chunk) === text;
    if (!isOurs || res.headersSent || !res.hasHeader('content-length')) return end.apply(res, args);
    res.setHeader('Content-Type', contentType).setHeader('Content-Length', bytes.length);
    return chunk === undefined ? end.call(res) : end.call(res, bytes);
  };
  return text;
}

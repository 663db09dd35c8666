import type { IncomingHttpHeaders } from 'node:http';
import vary from 'vary';
import type { HeaderValue } from './media-types.js';

/** The status and headers of a response, however its framework keeps them. */
export interface Head {
  statusCode: number;
  getHeader(name: string): HeaderValue;
  setHeader(name: string, value: string): unknown;
  removeHeader(name: string): unknown;
}

export function varyOnAccept(head: Head): void {
  const current = head.getHeader('vary');
  const fields =
    current === undefined ? 'Accept' : vary.append([current].flat().join(', '), 'Accept');
  head.setHeader('Vary', fields);
}

/** Makes the headers describe XML. A tag that the handler set is that of the JSON. */
export function describeXml(head: Head, contentType: string): void {
  head.setHeader('Content-Type', contentType);
  if (head.getHeader('content-length') !== undefined) head.removeHeader('content-length');
  const etag = head.getHeader('etag');
  if (etag !== undefined) head.setHeader('ETag', String(etag).replace(/(?:~xml)?("?)$/, '~xml$1'));
}

/** Lets a handler compare If-Match with the tag that it set itself. */
export function restoreIfMatch(headers: IncomingHttpHeaders): void {
  const tags = headers['if-match'];
  if (tags !== undefined) headers['if-match'] = tags.replace(/~xml(?="?\s*(?:,|$))/g, '');
}

export function describeRefusal(head: Head): void {
  head.statusCode = 406;
  for (const name of ['content-type', 'content-length', 'content-disposition', 'etag']) {
    if (head.getHeader(name) !== undefined) head.removeHeader(name);
  }
}

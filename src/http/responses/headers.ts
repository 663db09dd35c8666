import vary from 'vary';
import type { HeaderValue } from '../media-types.js';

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

/** If a handler has set these headers, they describe the bytes of the JSON. */
const BYTE_HEADERS = ['content-length', 'content-digest', 'repr-digest', 'digest', 'content-md5'];

export function hasNoBody({ statusCode }: Pick<Head, 'statusCode'>): boolean {
  return statusCode === 204 || statusCode === 205 || statusCode === 304;
}

/** Corrects the headers for an XML body, since the handler has set them for the JSON. */
export function describeXml(head: Head, contentType: string): void {
  head.setHeader('Content-Type', contentType);
  remove(head, BYTE_HEADERS);
  tagAsXml(head);
  const disposition = head.getHeader('content-disposition');
  if (disposition === undefined) return;
  const jsonFile = /(\bfilename\*?\s*=\s*(?:"[^"]*|[^";]*))\.json(?="|\s*(?:;|$))/gi;
  head.setHeader('Content-Disposition', String(disposition).replace(jsonFile, '$1.xml'));
}

export function tagAsXml(head: Head): void {
  const etag = head.getHeader('etag');
  if (etag !== undefined) head.setHeader('ETag', String(etag).replace(/(?:~xml)?("?)$/, '~xml$1'));
}

export function describeRefusal(head: Head): void {
  head.statusCode = 406;
  remove(head, [...BYTE_HEADERS, 'content-type', 'content-disposition', 'etag']);
}

function remove(head: Head, names: readonly string[]): void {
  for (const name of names) if (head.getHeader(name) !== undefined) head.removeHeader(name);
}

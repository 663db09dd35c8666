import { refuse } from '../checks.js';
import type { Charset } from '../xml/encoding.js';

export const JSON_TYPE = 'application/json';
export const PROBLEM_JSON = 'application/problem+json';
export const PROBLEM_XML = 'application/problem+xml';

/** What both frameworks set on nearly every response, so it is not taken apart each time. */
const USUAL_CONTENT_TYPE = 'application/json; charset=utf-8';

export type HeaderValue = string | number | readonly string[] | undefined;

/** The type alone, in lower case. Empty where there is no header. */
export function mediaTypeOf(contentType: HeaderValue): string {
  if (contentType === undefined) return '';
  if (contentType === USUAL_CONTENT_TYPE) return JSON_TYPE;
  const text = String(contentType);
  const end = text.indexOf(';');
  return (end < 0 ? text : text.slice(0, end)).trim().toLowerCase();
}

export function isXmlType(mediaType: string): boolean {
  return mediaType.endsWith('/xml') || mediaType.endsWith('+xml');
}

export function anXmlType(given: unknown, place: string): string {
  const type = typeof given === 'string' ? given.toLowerCase() : '';
  const isValid = /^[\w!#$&^.+-]+\/[\w!#$&^.+-]+$/.test(type) && isXmlType(type);
  return isValid ? type : refuse(place, 'an XML media type with no parameters', given);
}

/** A parser takes the charset of the header over that of the declaration (RFC 7303, 3.2). */
export function withCharset(contentType: string, { label }: Charset): string {
  return `${contentType.replace(/\s*;\s*charset=[^;]*/gi, '')}; charset=${label}`;
}

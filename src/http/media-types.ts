import { listOf, refuse } from '../checks.js';
import { type Charset, UTF_8 } from '../xml/encoding.js';

export const JSON_TYPE = 'application/json';
export const PROBLEM_JSON = 'application/problem+json';
export const PROBLEM_XML = 'application/problem+xml';

/** Both frameworks set this on nearly every response, so `mediaTypeOf` does not parse it. */
export const USUAL_CONTENT_TYPE = 'application/json; charset=utf-8';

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

/** SVG and XHTML are XML too, but they are pictures and pages, with no JSON equivalent. */
export function isXmlData(mediaType: string): boolean {
  return (
    isXmlType(mediaType) && mediaType !== 'image/svg+xml' && mediaType !== 'application/xhtml+xml'
  );
}

export function isJsonType(mediaType: string): boolean {
  return mediaType.endsWith('/json') || mediaType.endsWith('+json');
}

/** `+json` in place of `+xml`. Any other type stays as it is. */
export function jsonTwinOf(mediaType: string): string {
  return mediaType.replace(/\+xml$/, '+json');
}

/** The option `types`, in lower case. */
export function someMediaTypes(given: unknown, place: string): string[] {
  const types = listOf(aMediaType)(given, place);
  return types.length > 0 ? types : refuse(place, 'one XML media type or more', given);
}

function aMediaType(given: unknown, place: string): string {
  const type = typeof given === 'string' ? given.toLowerCase() : '';
  const isValid = type === '*/*' || /^[\w!#$&^.+-]+\/[\w!#$&^.+-]+$/.test(type);
  return isValid
    ? type
    : refuse(place, "a media type with no parameters, such as 'application/xml'", given);
}

/** A parser takes the charset of the header over that of the declaration (RFC 7303, 3.2). */
export function withCharset(contentType: string, { label }: Charset = UTF_8): string {
  return `${contentType.replace(/\s*;\s*charset=[^;]*/gi, '')}; charset=${label}`;
}

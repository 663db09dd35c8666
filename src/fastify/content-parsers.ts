// Our place among a scope's content type parsers.
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { ANY_TYPE } from '../http/bodies/content-type.js';
import { JSON_TYPE } from '../http/media-types.js';

type Parse = (request: FastifyRequest, bytes: Buffer) => Promise<unknown>;

/** A parser for a pattern gives way to one that the app has for the very type. */
const XML_DATA = /^(?!image\/svg\+xml|application\/xhtml\+xml)[^;]*[/+]xml\s*(?:;|$)/i;

export const PLAIN_TEXT = 'text/plain';

/** The key of the parser for `'*'` in Fastify's table. */
const CATCH_ALL = '';

const AS_BYTES = { parseAs: 'buffer' } as const;

/** Adds `parse` for these types, or for the XML types if there are none. The app's own parsers stay. */
export function addParsers(
  scope: FastifyInstance,
  types: readonly string[] | undefined,
  parse: Parse,
): void {
  const listed = types?.filter((type) => type !== ANY_TYPE) ?? [];
  const takesAny = types?.includes(ANY_TYPE) === true;
  const patterns = [
    ...(types === undefined || takesAny ? [XML_DATA] : []),
    ...(listed.length > 0 ? [patternFor(listed)] : []),
  ];
  for (const pattern of patterns) {
    if (!scope.hasContentTypeParser(pattern)) scope.addContentTypeParser(pattern, AS_BYTES, parse);
  }
  if (takesAny && !parsersOf(scope).has(CATCH_ALL)) {
    scope.addContentTypeParser('*', AS_BYTES, parse);
  }
  if (!listed.includes(PLAIN_TEXT)) return;
  try {
    // Fastify lets its built-in parser for this type be replaced, and refuses that for any other.
    scope.addContentTypeParser(PLAIN_TEXT, AS_BYTES, parse);
  } catch (error) {
    if ((error as { code?: unknown }).code !== 'FST_ERR_CTP_ALREADY_PRESENT') throw error;
  }
}

function patternFor(types: readonly string[]): RegExp {
  const escaped = types.map((type) => type.replace(/[$^.+]/g, '\\$&'));
  return new RegExp(`^(?:${escaped.join('|')})\\s*(?:;|$)`, 'i');
}

/**
 * A scope that hands JSON to its catch-all parser, as @fastify/http-proxy does, wants no body parsed.
 * There, the parsers that it has inherited from us are removed.
 */
export function giveWayToProxy(scope: FastifyInstance, parse: Parse): void {
  const parsers = parsersOf(scope);
  const catchAll = parsers.get(CATCH_ALL);
  if (catchAll === undefined || catchAll.fn !== parsers.get(JSON_TYPE)?.fn) return;
  for (const [key, { fn }] of [...parsers]) {
    // The key of a pattern is its source between slashes, with the flag i.
    const type = key.startsWith('/') ? new RegExp(key.slice(1, -2), 'i') : key;
    if (fn === parse) scope.removeContentTypeParser(type);
  }
}

type Parsers = ReadonlyMap<string, { readonly fn: unknown }>;

/** No public method tells whether a scope has a catch-all parser, so this reads Fastify's table. */
function parsersOf(scope: FastifyInstance): Parsers {
  const key = Object.getOwnPropertySymbols(scope).find(
    ({ description }) => description === 'fastify.contentTypeParser',
  );
  const table = key && (Reflect.get(scope, key) as { customParsers?: Parsers } | undefined);
  return table?.customParsers ?? new Map();
}

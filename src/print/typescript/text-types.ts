import type { Described } from '../described.js';
import { literalOf, type Type, unionOf } from './types.js';

const INFINITE = ['INF', '+INF', '-INF', 'NaN'];

/** What the text of a value is read as. Undefined if the value is not known to be text. */
export function textTypeOf({ readAs, facts }: Described): Type | undefined {
  const { enumeration, fitsDouble } = facts;
  if (enumeration !== undefined) {
    const staysText = readAs === undefined || readAs[0] === 'string';
    return unionOf(enumeration.map((it) => literalOf(staysText ? String(it) : it)));
  }
  const types = readAs?.flatMap((type) => {
    if (type === 'boolean') return 'boolean';
    if (type === 'infinite') return fitsDouble === true ? INFINITE.map(literalOf) : 'string';
    if (type !== 'number' && type !== 'integer' && type !== 'decimal') return 'string';
    return fitsDouble === true ? 'number' : ['number', 'string'];
  });
  return types && unionOf(types);
}

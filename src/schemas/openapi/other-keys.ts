// For the keys that `additionalProperties` and `patternProperties` describe.
import type { Mapping } from '../../mapping/model.js';
import type { Dialect } from './dialect.js';
import type { FlatSchema } from './flat-schema.js';
import { holdsXmlKeyword } from './references.js';
import type { Term } from './schemas.js';

/** Keys come from requests, and many patterns can match in very many combinations. */
const MOST_PATTERN_COMBINATIONS = 256;

/** Keys that match the same patterns share a mapping. */
export function byMatchingPatterns(
  patterns: FlatSchema['patterns'],
  make: (key: string) => Mapping,
): (key: string) => Mapping {
  const known = new Map<string, Mapping>();
  return (key) => {
    const id = patterns.map((pattern) => pattern.test(key)).join();
    const mapping = known.get(id) ?? make(key);
    if (known.size < MOST_PATTERN_COMBINATIONS) known.set(id, mapping);
    return mapping;
  };
}

/** Whether OpenAPI's defaults hold for the value of such a key. If not, the library's own do. */
export function asksForShape(terms: readonly Term[], { shapes, shared }: Dialect): boolean {
  const holds = (term: Term): boolean =>
    'branches' in term
      ? term.isHint !== true && term.branches.flat().some(holds)
      : holdsXmlKeyword(term, shared);
  return shapes && terms.some(holds);
}

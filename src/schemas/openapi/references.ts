// Follows `$ref`: by JSON Pointer, by anchor, and by `$id`, also a relative or a nested one.
import { isObject, isPlainObject } from '../../checks.js';
import { basesInside, childrenOf, HOLDING_SCHEMAS, idOf, type Located, step } from './schemas.js';

/** Schemas that others refer to by `$id`. */
export type SharedSchemas = Readonly<Record<string, unknown>>;

/** What a relative `$id` is resolved against when no absolute one stands around it. */
const NO_BASE = 'schema://local/';

/** What `from`'s `$ref` points to, if that can be found. */
export function targetOf(from: Located, shared: SharedSchemas): Located | undefined {
  const ref = from.schema.$ref;
  if (typeof ref !== 'string') return undefined;
  const [id = '', fragment = ''] = ref.split('#');
  const resource = id === '' ? undefined : resourceOf(id, from, shared);
  const searched = id === '' ? from.bases : [resource];
  const path = fragment.split('/').slice(1).map(decodeStep);
  const isAnchor = fragment !== '' && path.length === 0;
  const schema = searched
    .map((base) => (isAnchor ? indexOf(base).byName.get(`#${fragment}`) : path.reduce(step, base)))
    .find((found) => found !== undefined);
  if (schema === undefined) return undefined;

  const isDefinition = ['schemas', 'definitions', '$defs'].includes(path.at(-2) ?? '');
  const component = fragment === '' ? id : isDefinition ? path.at(-1) : undefined;
  const at = id === '' ? `${from.at.split('#')[0] ?? ''}${ref}` : `${id}#${fragment}`;
  const bases = basesInside(schema, [...new Set([...searched, ...from.bases])]);
  return { schema: isPlainObject(schema) ? schema : {}, at, bases, component };
}

/** Whether `start`, or any schema that it holds or refers to, has an `xml` keyword. */
export function holdsXmlKeyword(start: Located, shared: SharedSchemas): boolean {
  const queue = new Map([[start.schema, start]]);
  for (const located of queue.values()) {
    if (located.schema.xml !== undefined) return true;
    const children = HOLDING_SCHEMAS.flatMap((keyword) => childrenOf(located, keyword));
    for (const next of [targetOf(located, shared), ...children.map(([, child]) => child)]) {
      if (next !== undefined && !queue.has(next.schema)) queue.set(next.schema, next);
    }
  }
  return false;
}

/** The schema that `id` names, relative to the schema that it stands in, or else as it is written. */
function resourceOf(id: string, { bases }: Located, shared: SharedSchemas): unknown {
  const indexes = [...bases.toReversed(), ...Object.values(shared)].map(indexOf);
  // The outermost document that holds the schema knows all the `$id`s around it.
  const holders = indexes.filter(({ uris }) => uris.has(bases[0]));
  const [outermost] = holders.sort((one, other) => other.uris.size - one.uris.size);
  const uri = resolved(id, outermost?.uris.get(bases[0]) ?? NO_BASE);
  const named = (name: string): unknown =>
    indexes.find(({ byName }) => byName.has(name))?.byName.get(name);
  return named(uri) ?? step(shared, id) ?? step(shared, `${id}#`) ?? named(id);
}

interface Index {
  /** By full URI, by `$id` as it is written, and by `#anchor`. */
  readonly byName: Map<string, unknown>;
  /** The full URI of each schema that has an `$id`. */
  readonly uris: Map<unknown, string>;
}

const indexes = new WeakMap<object, Index>();

function indexOf(document: unknown): Index {
  const known = isObject(document) ? indexes.get(document) : undefined;
  if (known !== undefined) return known;
  const index: Index = { byName: new Map(), uris: new Map() };
  if (!isObject(document)) return index;

  const queue = new Map<object, string>([[document, NO_BASE]]);
  for (const [found, base] of queue) {
    const id = idOf(found)?.replace(/#$/, '');
    const anchor = step(found, '$anchor');
    const names = typeof anchor === 'string' ? [`#${anchor}`] : [];
    const uri = id === undefined || id.startsWith('#') ? undefined : resolved(id, base);
    if (uri !== undefined) index.uris.set(found, uri);
    for (const name of [...names, id, uri]) {
      if (name !== undefined && !index.byName.has(name)) index.byName.set(name, found);
    }
    for (const child of Object.values(found)) {
      if (isObject(child) && !queue.has(child)) queue.set(child, uri ?? base);
    }
  }
  indexes.set(document, index);
  return index;
}

function resolved(id: string, base: string): string {
  return URL.canParse(id, base) ? new URL(id, base).href : id;
}

function decodeStep(text: string): string {
  return percentDecoded(text).replaceAll('~1', '/').replaceAll('~0', '~');
}

/** Text with a stray `%` stays as it is. */
export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

// Finds the way around JSON Schemas: children, references, and where each one stands.
import { isList, isObject, isPlainObject } from '../../checks.js';

export type Schema = Readonly<Record<string, unknown>>;

export interface Located {
  readonly schema: Schema;
  /** As a reference, for messages. */
  readonly at: string;
  /** The documents that `#` may mean here. */
  readonly bases: readonly unknown[];
  /** Its name among the components, if it is one. */
  readonly component?: string | undefined;
}

/** Schemas that others refer to by `$id`. */
export type SharedSchemas = Readonly<Record<string, unknown>>;

const KEYED = ['properties', 'patternProperties', 'dependentSchemas'];
const MERGED = ['properties', 'items', 'allOf', 'anyOf', 'oneOf'];
export const NOT_MERGED = [
  ...['additionalProperties', 'patternProperties', 'unevaluatedProperties', 'dependentSchemas'],
  ...['additionalItems', 'unevaluatedItems', 'prefixItems', 'then', 'else'],
];

export function cannotExpress(at: string, reason: string): TypeError {
  return new TypeError(`The schema at ${at} cannot shape XML: ${reason}`);
}

/** The schemas under `keyword`, each with its key or index. */
export function childrenOf({ schema, at, bases }: Located, keyword: string): [string, Located][] {
  const held = schema[keyword];
  const locate = (child: unknown, path: string): Located => ({
    schema: isPlainObject(child) ? child : {},
    at: `${at}/${path}`,
    // Inside a schema with an `$id` of its own, `#` means that schema first.
    bases: /^[^#]/.test(idOf(child) ?? '') ? [child, ...bases] : bases,
  });
  if (!isObject(held)) return [];
  if (!isList(held) && !KEYED.includes(keyword)) return [['', locate(held, keyword)]];
  return Object.entries(held).map(([key, child]) => [key, locate(child, `${keyword}/${key}`)]);
}

/** What `from`'s `$ref` points to, if that can be found. */
export function targetOf(from: Located, shared: SharedSchemas): Located | undefined {
  const ref = from.schema.$ref;
  if (typeof ref !== 'string') return undefined;
  const [id = '', fragment = ''] = ref.split('#');
  const bases = id === '' ? from.bases : [resourceOf(id, from, shared)];
  const path = fragment.split('/').slice(1).map(decodeStep);
  const isAnchor = fragment !== '' && path.length === 0;
  const schema = isAnchor
    ? find(bases, `#${fragment}`)
    : bases.map((base) => path.reduce(step, base)).find((found) => found !== undefined);
  if (schema === undefined) return undefined;

  const isDefinition = ['schemas', 'definitions', '$defs'].includes(path.at(-2) ?? '');
  const component = fragment === '' ? id : isDefinition ? path.at(-1) : undefined;
  const at = id === '' ? `${from.at.split('#')[0] ?? ''}${ref}` : `${id}#${fragment}`;
  return { schema: isPlainObject(schema) ? schema : {}, at, bases, component };
}

function idOf(schema: unknown): string | undefined {
  const id = step(schema, '$id');
  return typeof id === 'string' ? id : undefined;
}

/** The schema that `id` names, as it is written or relative to the schema that it stands in. */
function resourceOf(id: string, { bases }: Located, shared: SharedSchemas): unknown {
  const base = bases.map(idOf).find((it) => it !== undefined && URL.canParse(id, it));
  for (const name of base === undefined ? [id] : [id, new URL(id, base).href]) {
    const found =
      step(shared, name) ??
      step(shared, `${name}#`) ??
      find([...bases, ...Object.values(shared)], name);
    if (found !== undefined) return found;
  }
  return undefined;
}

function decodeStep(text: string): string {
  return decodeURIComponent(text).replaceAll('~1', '/').replaceAll('~0', '~');
}

export function step(holder: unknown, key: string): unknown {
  return isObject(holder) && Object.hasOwn(holder, key) ? (holder as Schema)[key] : undefined;
}

/** The schema with this `$id` or `$anchor`, anywhere in `documents`. */
function find(documents: readonly unknown[], id: string): unknown {
  const queue = new Set(documents);
  for (const found of queue) {
    if (!isObject(found)) continue;
    const anchor = step(found, '$anchor');
    if (
      idOf(found)?.replace(/#$/, '') === id ||
      (typeof anchor === 'string' && `#${anchor}` === id)
    ) {
      return found;
    }
    for (const child of Object.values(found)) queue.add(child);
  }
  return undefined;
}

/** Whether `start`, or any schema that it holds or refers to, has an `xml` keyword. */
export function holdsXmlKeyword(start: Located, shared: SharedSchemas): boolean {
  const queue = new Map([[start.schema, start]]);
  for (const located of queue.values()) {
    if (located.schema.xml !== undefined) return true;
    const children = [...MERGED, ...NOT_MERGED].flatMap((keyword) => childrenOf(located, keyword));
    for (const next of [targetOf(located, shared), ...children.map(([, child]) => child)]) {
      if (next !== undefined && !queue.has(next.schema)) queue.set(next.schema, next);
    }
  }
  return false;
}

// A JSON Schema, where it stands, and the schemas directly inside it.
import { isList, isObject, isPlainObject } from '../../checks.js';

export type Schema = Readonly<Record<string, unknown>>;

export interface Located {
  readonly schema: Schema;
  /** As a reference, for messages. */
  readonly at: string;
  /** The documents that `#` may mean here, the innermost first. */
  readonly bases: readonly unknown[];
  /** Its name among the components, if it is one. */
  readonly component?: string | undefined;
}

/** What the branches of a union say about one value, each for itself. */
export interface Union {
  readonly at: string;
  readonly branches: readonly (readonly Term[])[];
  /** Whether the value need not fit any branch, so that they only hint at its type. */
  readonly isHint?: boolean;
}

/** All the terms of a list hold together. */
export type Term = Located | Union;

const KEYED = ['properties', 'patternProperties', 'dependentSchemas', 'dependencies'];

export const FOR_OTHER_KEYS = ['additionalProperties', 'patternProperties'];

/** The keywords whose schemas give no names. */
export const NOT_FOLLOWED = [
  ...['unevaluatedProperties', 'dependentSchemas', 'additionalItems', 'unevaluatedItems'],
  ...['then', 'else'],
];

export const HOLDING_SCHEMAS = [
  ...['properties', 'items', 'prefixItems', 'allOf', 'anyOf', 'oneOf'],
  ...FOR_OTHER_KEYS,
  ...NOT_FOLLOWED,
];

/** The schemas under `keyword`, each with its key or index. The schema `false` is left out of lists. */
export function childrenOf({ schema, at, bases }: Located, keyword: string): [string, Located][] {
  const held = schema[keyword];
  if (!isObject(held)) return [];
  const locate = (child: unknown, path: string): Located => ({
    schema: isPlainObject(child) ? child : {},
    at: `${at}/${path}`,
    bases: basesInside(child, bases),
  });
  if (!isList(held) && !KEYED.includes(keyword)) return [['', locate(held, keyword)]];
  return Object.entries(held)
    .filter(([, child]) => child !== false || !isList(held))
    .map(([key, child]) => [key, locate(child, `${keyword}/${key}`)]);
}

/** Inside a schema with an `$id` of its own, `#` means that schema first. */
export function basesInside(schema: unknown, bases: readonly unknown[]): readonly unknown[] {
  return /^[^#]/.test(idOf(schema) ?? '') ? [...new Set([schema, ...bases])] : bases;
}

export function idOf(schema: unknown): string | undefined {
  const id = step(schema, '$id');
  return typeof id === 'string' ? id : undefined;
}

export function step(holder: unknown, key: string): unknown {
  return isObject(holder) && Object.hasOwn(holder, key) ? (holder as Schema)[key] : undefined;
}

import type { Name } from '../xml/names.js';
import type { Nulls, ResolverContext } from './types.js';

export type Resolve = (value: unknown, context: ResolverContext) => unknown;

export interface Constant {
  readonly name: Name;
  readonly text: string;
}

export interface Shape {
  readonly fields?: ReadonlyMap<string, Mapping> | undefined;
  readonly order?: readonly string[] | undefined;
  /** URIs by prefix. */
  readonly xmlns?: ReadonlyMap<string, string> | undefined;
  readonly attributes?: ReadonlyMap<string, Constant> | undefined;
  readonly item?: Name | undefined;
  readonly items?: Mapping | undefined;
}

/** A checked mapping. That of a class or a route is that of a field whose `name` is the root. */
export interface Mapping extends Shape {
  readonly name?: Name | undefined;
  readonly as?: 'element' | 'attribute' | 'text' | undefined;
  readonly wrapped?: boolean | undefined;
  readonly cdata?: boolean | undefined;
  readonly nulls?: Nulls | undefined;
  readonly ignore?: boolean | undefined;
  readonly value?: Resolve | undefined;
  /** The class's getters that `fields` names. */
  readonly getters?: readonly string[] | undefined;
}

export const NO_MAPPING: Mapping = {};

/** The mapping of what is set in `parts`. An empty one is always `NO_MAPPING`, so caches share it. */
export function mappingOf(parts: Mapping): Mapping {
  const entries = Object.entries(parts).filter(([, part]) => part !== undefined);
  return entries.length === 0 ? NO_MAPPING : Object.fromEntries(entries);
}

/** `over` wins: entry by entry in `fields`, `xmlns` and `attributes`, and whole in the rest. */
export function merge(base: Mapping, over: Mapping): Mapping {
  if (base === NO_MAPPING) return over;
  if (over === NO_MAPPING) return base;
  const overNamesItems = over.item !== undefined && over.items === undefined;
  return mappingOf({
    ...base,
    ...over,
    ...(overNamesItems && base.items && { items: mappingOf({ ...base.items, name: undefined }) }),
    fields: mergeEntries(base.fields, over.fields),
    xmlns: mergeEntries(base.xmlns, over.xmlns),
    attributes: mergeEntries(base.attributes, over.attributes),
  });
}

function mergeEntries<T>(
  base: ReadonlyMap<string, T> | undefined,
  over: ReadonlyMap<string, T> | undefined,
): ReadonlyMap<string, T> | undefined {
  return base === undefined || over === undefined ? (over ?? base) : new Map([...base, ...over]);
}

/** What a list's mapping says about each item. */
export function itemMappingOf(list: Mapping): Mapping {
  const { fields, order, cdata, nulls, item, name, xmlns, attributes } = list;
  const handedDown =
    list.wrapped === false
      ? { fields, order, cdata, nulls, name: item ?? name, xmlns, attributes }
      : { fields, order, cdata, nulls, name: item };
  return merge(mappingOf(handedDown), list.items ?? NO_MAPPING);
}

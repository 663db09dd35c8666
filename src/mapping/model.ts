import type { Name } from '../xml/names.js';
import type { WhiteSpace } from '../xml/whitespace.js';
import type { Facts } from './facts.js';
import type { ChildSorter, Lossless } from './lossless.js';
import { remembered } from './remembered.js';
import type { SchemaFiles } from './schema-files.js';
import type { Nulls, ResolverContext, ScalarType, Unmapped } from './types.js';

export type Resolve = (value: unknown, context: ResolverContext) => unknown;

export type ItemNamer = (item: unknown, context: { root: string | undefined }) => unknown;

/** Gives a class once it is defined, which may be after the mapping that names it. */
export type ClassGetter = () => unknown;

export interface Constant {
  readonly name: Name;
  readonly text: string;
}

/** The mapping of each field of an object, by key. */
export type FieldMappings = ReadonlyMap<string, Mapping>;

export interface Shape {
  readonly fields?: FieldMappings | undefined;
  readonly order?: readonly string[] | undefined;
  /** URIs by prefix. */
  readonly xmlns?: ReadonlyMap<string, string> | undefined;
  readonly attributes?: ReadonlyMap<string, Constant> | undefined;
  readonly item?: Name | ItemNamer | undefined;
  readonly items?: Mapping | undefined;
  readonly unmapped?: Unmapped | undefined;
}

/** What a field's literal can say. */
export interface FieldShape extends Shape {
  readonly name?: Name | undefined;
  readonly as?: 'element' | 'attribute' | 'text' | undefined;
  readonly wrapped?: boolean | undefined;
  readonly cdata?: boolean | undefined;
  /** `never` also leaves out a list's null items. */
  readonly nulls?: Nulls | 'never' | undefined;
  readonly ignore?: boolean | undefined;
  readonly value?: Resolve | undefined;
  readonly type?: ScalarType | 'object' | ClassGetter | undefined;
  readonly fractionDigits?: number | undefined;
  readonly list?: boolean | undefined;
  readonly omitEmpty?: boolean | undefined;
}

/** A place in an element for what its mapping does not name: builder nodes, and foreign XML. */
export interface Wildcard {
  /** How many keys of `order` come before it. */
  readonly at: number;
  /** The fields that may stand there. There can be thousands, so they are made at their first use. */
  readonly fields: () => FieldMappings;
  /** Whether any other key may too. */
  readonly takesKeys: boolean;
  /** Tells which children stand there, by following the content model of their parent. */
  readonly sorter: () => ChildSorter;
}

/**
 * Returns the key of each child to write, in order. It throws if that order is unclear.
 * @param counts How many items each key has.
 * @param asked The object's own `xmlOrder`.
 */
export type Arrange = (
  counts: ReadonlyMap<string, number>,
  asked?: readonly string[],
) => readonly string[];

/** For children whose order their keys alone do not settle. The keys include that of the text. */
export interface Sequence {
  /** Unset if `order` will do. */
  readonly arrange: Arrange | undefined;
  /** Whether children that came in this order need an `xmlOrder`. Throws if they cannot have one. */
  check(keys: readonly string[]): boolean;
}

/** What XML Schema's simple types say of text beyond its `type`. */
export interface TextForm {
  readonly whiteSpace?: WhiteSpace | undefined;
  /** How bytes or a Date are written. */
  readonly spelling?:
    'hexBinary' | 'time' | 'gYearMonth' | 'gYear' | 'gMonthDay' | 'gMonth' | 'gDay' | undefined;
  /** A number with more digits after the point is rounded. */
  readonly mostFractionDigits?: number | undefined;
  /** Set where an array is written as one text, with a space between its items. */
  readonly listItem?: Mapping | undefined;
  /** Whether the text has names such as `o:x`, whose prefixes must stay declared. */
  readonly holdsPrefixes?: boolean | undefined;
}

/** An element as the document has it, before any type is applied. */
export interface Outline {
  readonly local: string;
  readonly attributes: readonly { readonly local: string; readonly value: string }[];
  /** Its child elements and its pieces of text. */
  readonly content: readonly (Outline | string)[];
}

/**
 * For a union whose branches cannot be merged into one mapping. The branch that is picked is laid
 * over the mapping that has the choice, by `withBranch`. Where none is picked, that mapping holds.
 * The branches are made once, since layouts and places are cached for each.
 */
export interface Choice {
  readonly branches: () => readonly Mapping[];
  /** The literal that the choice came with. Options that change it win, and the choice is dropped. */
  readonly madeFor?:
    | { readonly fields?: object | undefined; readonly order?: readonly string[] | undefined }
    | undefined;
  /** For writing. The value is what is written: its own `toJSON` has run, and its members' have not. */
  readonly forValue?: ((value: unknown) => Mapping | undefined) | undefined;
  /** For reading, once the element has ended. */
  readonly forElement?: ((element: Outline) => Mapping | undefined) | undefined;
}

/** A checked mapping. That of a class or a route is that of a field whose `name` is the root. */
export interface Mapping extends FieldShape, Facts, TextForm {
  /** The class's getters that `fields` names. */
  readonly getters?: readonly string[] | undefined;

  // The rest only schemas say.

  /** For the keys that `fields` lacks. */
  readonly others?: ((key: string) => Mapping) | undefined;
  /** For the names that are made from keys, here and below. */
  readonly keyPrefix?: string | undefined;
  readonly wildcard?: Wildcard | undefined;
  readonly skipsUnknownAttributes?: boolean | undefined;
  readonly sequence?: Sequence | undefined;
  /** The content that an element has instead under each `xsi:type`. See `VARIANT_KEY`. */
  readonly variants?: ((typeName: string) => Mapping | undefined) | undefined;
  /** The names that `variants` knows. */
  readonly variantNames?: (() => readonly string[]) | undefined;
  /** The name that `variants` has for the type that an `xsi:type` names. */
  readonly variantNameOf?: ((uri: string, local: string) => string | undefined) | undefined;
  readonly lossless?: Lossless | undefined;
  /** Whether a nil element with attributes is an object with `xsiNil`, and not null. */
  readonly hasNilKey?: boolean | undefined;
  /** Whether one element is a single value, and several are a list. */
  readonly mayRepeat?: boolean | undefined;
  /** For a list that is unwrapped only by its schema's default: what `lists: 'wrapped'` lays over it. */
  readonly whenWrapped?: Mapping | undefined;
  readonly choice?: Choice | undefined;
  /** What text alone is read as, the first that fits, where `type` does not say it all. */
  readonly readAs?: readonly (ScalarType | 'infinite')[] | undefined;
  /** The text that an empty element stands for. */
  readonly emptyText?: string | undefined;
  /** What is read for a field that the document lacks, since XML has no trace of these. */
  readonly whenMissing?: 'empty list' | 'null' | undefined;
  /** On the root of an XSD's mapping: the schemas, for a validator. */
  readonly schemaFiles?: SchemaFiles | undefined;
  /** Why nothing can be written or read here. */
  readonly refusal?: string | undefined;
}

/** Under this key, the options made from a schema carry what no literal can say. */
export const MODEL = Symbol('xml-responses mapping');

export interface WithModel {
  readonly [MODEL]?: Mapping | undefined;
}

/** The key whose value names one of an object's `variants`. */
export const VARIANT_KEY = 'xsiType';

/** The key of text that stands beside attributes or elements, where no literal names it. */
export const TEXT_KEY = 'value';

export const NO_MAPPING: Mapping = {};

export const A_LIST: Mapping = { list: true };

/** The mapping of what is set in `parts`. An empty one is always `NO_MAPPING`, so caches share it. */
export function mappingOf(parts: Mapping): Mapping {
  let mapping: Record<string, unknown> | undefined;
  // A large schema makes thousands of mappings, and this loop is twice as fast as Object.entries.
  for (const key of Object.keys(parts) as (keyof Mapping)[]) {
    if (parts[key] !== undefined) (mapping ??= {})[key] = parts[key];
  }
  return mapping ?? NO_MAPPING;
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

export function withVariant(mapping: Mapping, variant: Mapping): Mapping {
  return { ...mapping, ...variant, xmlns: mergeEntries(mapping.xmlns, variant.xmlns) };
}

/** A mapping once its `choice` is made. The branch may have a choice of its own. */
export function withBranch(mapping: Mapping, branch: Mapping): Mapping {
  return { ...withVariant(mapping, branch), choice: branch.choice };
}

const itemMappings = new WeakMap<Mapping, Mapping>();

/** What a list's mapping says about each item. */
export function itemMappingOf(list: Mapping): Mapping {
  return remembered(itemMappings, list, () =>
    merge(mappingOf(handedToItems(list)), list.items ?? NO_MAPPING),
  );
}

function handedToItems(mapping: Mapping): Mapping {
  const { name, xmlns, attributes, item, items, wrapped, list, whenMissing, ...rest } = mapping;
  const { as, ignore, value, getters, unmapped, omitEmpty, required, whenWrapped, ...content } =
    rest;
  const itemName = typeof item === 'function' ? undefined : item;
  const tag =
    wrapped === false ? { name: itemName ?? name, xmlns, attributes } : { name: itemName };
  return { ...content, ...tag };
}

/** A list's `item` function, unless the mapping of its items names them. */
export function itemNamerOf({ item, items }: Mapping): ItemNamer | undefined {
  return typeof item === 'function' && items?.name === undefined ? item : undefined;
}

export function roleOf({
  ignore,
  as = 'element',
}: Mapping): NonNullable<Mapping['as']> | 'ignored' {
  return ignore === true ? 'ignored' : as;
}

/** Whether a reader takes the mapping for a list's. */
export function impliesList({ list, item, items, wrapped }: Mapping): boolean | undefined {
  return list ?? ((item ?? items ?? wrapped) === undefined ? undefined : true);
}

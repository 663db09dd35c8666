/** A class, also an abstract one or one with a private constructor. */
export type XmlClass<T> =
  (abstract new (...args: never) => T) | { readonly prototype: T; readonly name: string };

/** Where the value given to a resolver stands. A list's items have the list's key and owner. */
export interface ResolverContext {
  /** Empty for the whole value. */
  readonly key: string;
  /** The object that holds the field. */
  readonly owner: object | undefined;
}

export type Nulls = 'empty' | 'omit' | 'nil';

export type Unmapped = 'keep' | 'omit' | 'throw';

export type ScalarType =
  'string' | 'number' | 'integer' | 'decimal' | 'boolean' | 'date' | 'dateTime';

/** Checked like a method, so that it may declare the item as the JSON data that it expects. */
type ItemNamer = {
  name(item: unknown, context: { readonly root: string | undefined }): string | undefined;
}['name'];

type ItemOf<T> = T extends readonly (infer Item)[] | ReadonlySet<infer Item> ? Item : T;

/** What `fields` describes: the value itself, or the innermost items of a list. */
type Described<T> = ItemOf<NonNullable<ItemOf<NonNullable<Awaited<T>>>>>;

/** The members of `T`, and those that its `toJSON` adds. */
type Members<T> = T extends { toJSON(...args: never): infer Json extends object }
  ? T & Omit<Json, keyof T>
  : T;

type KeyOf<T> = T extends object ? keyof Members<T> & string : never;

type ValueAt<T, Key> = T extends object
  ? Key extends keyof Members<T>
    ? Members<T>[Key]
    : never
  : never;

/** A key of `T`, or any string where the keys of `T` are not known. */
export type XmlFieldName<T> = unknown extends T
  ? string
  : [KeyOf<T>] extends [never]
    ? string
    : KeyOf<T>;

/** A mapping for each field. A string is short for `{ name }`. */
export type XmlFields<T = unknown> =
  string extends XmlFieldName<T>
    ? Readonly<Record<string, string | XmlField | undefined>>
    : { readonly [Key in KeyOf<T>]?: string | XmlField<ValueAt<T, Key>> | undefined };

/** What a class, a route and a field can all say about an element. */
export interface XmlShape<T = unknown> {
  /**
   * Mappings of the fields; on a list, of each item's. Compiled once, by identity.
   * @example { id: { as: 'attribute' }, title: 'custom_title' }
   */
  fields?: XmlFields<Described<T>> | undefined;
  /** The fields that come first. The rest follow in their own order. */
  order?: readonly XmlFieldName<Described<T>>[] | undefined;
  /**
   * Namespaces by prefix, or the URI of the default one.
   * @example { '': 'urn:blog', dc: 'http://purl.org/dc/elements/1.1/' }
   */
  xmlns?: string | Readonly<Record<string, string>> | undefined;
  /**
   * Constant attributes.
   * @example { version: 2 }
   */
  attributes?:
    Readonly<Record<string, string | number | boolean | bigint | null | undefined>> | undefined;
  /**
   * The name of a list's items, or a function of each item's JSON data and its class's root.
   * @default the field's name; for a whole body, the item's class root, else 'item'
   * @example (_item, { root }) => root
   */
  item?: string | ItemNamer | undefined;
  /**
   * A full field mapping for each of a list's items.
   * @example { name: 'row', item: 'cell' }
   */
  items?: string | XmlField<ItemOf<NonNullable<T>>> | undefined;
  /**
   * What becomes of the keys that `fields` does not name, here and below, in both directions.
   * @default 'keep'
   */
  unmapped?: Unmapped | undefined;
}

export interface XmlField<T = unknown> extends XmlShape<T> {
  /**
   * The element's or attribute's name, with a prefix if it has one.
   * @default the field's key
   */
  name?: string | undefined;
  /** @default 'element' */
  as?: 'element' | 'attribute' | 'text' | undefined;
  /**
   * Whether a list has an element around its items.
   * @default true
   */
  wrapped?: boolean | undefined;
  /**
   * Writes text as CDATA.
   * @default false
   */
  cdata?: boolean | undefined;
  /** @default the option `nulls` */
  nulls?: Nulls | undefined;
  /**
   * Leaves the field out of the XML. It protects nothing: the JSON still has the field.
   * @default false
   */
  ignore?: boolean | undefined;
  /**
   * How the value is written and read; on a list, each item.
   * @example 'decimal'
   * @example () => Customer
   */
  type?: ScalarType | 'object' | (() => XmlClass<unknown>) | undefined;
  /** Exactly so many digits after the point: a `decimal` is rounded, and a `dateTime` is cut. */
  fractionDigits?: number | undefined;
  /**
   * Reads the field as a list, however many items come.
   * @default true where `item`, `items` or `wrapped` is given
   */
  list?: boolean | undefined;
  /**
   * Leaves out this field, and those inside it, where the element would be empty.
   * @default the option `omitEmpty`
   */
  omitEmpty?: boolean | undefined;
  /**
   * Chooses what is written; `undefined` leaves the field out. It gets a list whole, and never null.
   * @example (date) => date.toUTCString()
   */
  value?(value: NonNullable<T>, context: ResolverContext): unknown;
}

export interface XmlMapping<T = unknown> extends XmlShape<T> {
  /**
   * The root element's name.
   * @default the root of the value's class, else `defaultRoot`
   */
  root?: string | undefined;
}

export interface XmlClassMapping<T = unknown> extends XmlMapping<T> {
  /**
   * Chooses what is written for each instance.
   * @example (money) => money.format()
   */
  value?(value: T, context: ResolverContext): unknown;
}

/** Carries the type given to `fromXsd<Data>` to the functions that take its options. */
export interface WithDataType<Data> {
  /** For TypeScript only. It is never set. */
  readonly '~data'?: Data;
}

/** A class, also an abstract one or one with a private constructor. */
export type XmlClass<T> =
  (abstract new (...args: never) => T) | { readonly prototype: T; readonly name: string };

/** Tells a resolver where its value is. The items of an array get the array's key and owner. */
export interface ResolverContext {
  /** The key of the field. It is empty if the value is the whole document. */
  readonly key: string;
  /** The object that holds the field. */
  readonly owner: object | undefined;
}

/** How null is written: as an empty element, not at all, or as an element with `xsi:nil`. */
export type Nulls = 'empty' | 'omit' | 'nil';

/** What happens to a key that `fields` does not name: it is kept, left out, or an error. */
// Options spell their choices out, so that an app can export a copy of them with `declaration: true`.
export type Unmapped = NonNullable<XmlShape['unmapped']>;

/** The type of a value that is written as text. Dates are read as strings, as they are in JSON. */
export type ScalarType =
  'string' | 'number' | 'integer' | 'decimal' | 'boolean' | 'date' | 'dateTime';

/** TypeScript checks this like a method, so the function may declare a narrower type for the item. */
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

/** Says how each field is written and read. `title: 'Title'` is short for `title: { name: 'Title' }`. */
export type XmlFields<T = unknown> =
  string extends XmlFieldName<T>
    ? Readonly<Record<string, string | XmlField | undefined>>
    : { readonly [Key in KeyOf<T>]?: string | XmlField<ValueAt<T, Key>> | undefined };

/** The options that describe an element. A class, a route and a field all take them. */
export interface XmlShape<T = unknown> {
  /**
   * Says how each field is written and read. On an array, it describes the fields of each item.
   * The object is read once and cached, so later changes to it have no effect.
   * @example { id: { as: 'attribute' }, title: 'custom_title' }
   */
  fields?: XmlFields<Described<T>> | undefined;
  /** The fields to write first, in this order. The others follow in the order of the data. */
  order?: readonly XmlFieldName<Described<T>>[] | undefined;
  /**
   * The namespaces to declare on the element, by prefix. A string declares the default namespace.
   * @example { '': 'urn:blog', dc: 'http://purl.org/dc/elements/1.1/' }
   */
  xmlns?: string | Readonly<Record<string, string>> | undefined;
  /**
   * Attributes that the element always gets. They are skipped in reading.
   * @example { version: 2 }
   */
  attributes?:
    Readonly<Record<string, string | number | boolean | bigint | null | undefined>> | undefined;
  /**
   * The element name of an array's items. A function gets each item's JSON data, and the root name
   * of the item's class, and returns the name for that item.
   * @default the field's name. If the array is the whole document: the root name of the item's class, or 'item'
   * @example (_item, { root }) => root
   */
  item?: string | ItemNamer | undefined;
  /**
   * Describes each item of an array with the options of a field. Use it if a name is not enough.
   * @example { name: 'row', item: 'cell' }
   */
  items?: string | XmlField<ItemOf<NonNullable<T>>> | undefined;
  /**
   * What happens to keys that `fields` does not name, in writing and in reading. It applies to this
   * element and to all elements inside it.
   * @default 'keep'
   */
  unmapped?: 'keep' | 'omit' | 'throw' | undefined;
}

/** Says how one field is written and read. */
export interface XmlField<T = unknown> extends XmlShape<T> {
  /**
   * The element's or attribute's name, with a prefix if it has one.
   * @default the field's key
   */
  name?: string | undefined;
  /**
   * Whether the field is a child element, an attribute of its parent, or the parent's text.
   * @default 'element'
   */
  as?: 'element' | 'attribute' | 'text' | undefined;
  /**
   * Whether an array has an element around its items. If not, the items stand directly in the parent.
   * @default true, unless the option `lists` is 'unwrapped'
   */
  wrapped?: boolean | undefined;
  /**
   * Writes the text in a CDATA section instead of escaping it.
   * @default false
   */
  cdata?: boolean | undefined;
  /**
   * How this field is written when it is null.
   * @default the option `nulls`
   */
  nulls?: Nulls | undefined;
  /**
   * Leaves the field out of the XML. Do not use it to hide a secret: the JSON still has the field.
   * @default false
   */
  ignore?: boolean | undefined;
  /**
   * The type that the value is written and read as. On an array, it is the type of each item.
   * @example 'decimal'
   * @example () => Customer
   */
  type?: ScalarType | 'object' | (() => XmlClass<unknown>) | undefined;
  /**
   * Writes exactly this many digits after the decimal point. A `decimal` is rounded. In a `dateTime`,
   * fractions of a second are truncated, not rounded.
   */
  fractionDigits?: number | undefined;
  /**
   * Reads the field as an array, even if the document has only one item.
   * @default true where `item`, `items` or `wrapped` is given
   */
  list?: boolean | undefined;
  /**
   * Leaves the field out if its element would be empty. It applies to the fields inside it too.
   * @default the option `omitEmpty`
   */
  omitEmpty?: boolean | undefined;
  /**
   * Returns what to write instead of the field's value, or `undefined` to leave the field out. For an
   * array, it is called once with the whole array. It is not called for null.
   * @example (date) => date.toUTCString()
   */
  value?(value: NonNullable<T>, context: ResolverContext): unknown;
}

/** Describes a whole document. */
export interface XmlMapping<T = unknown> extends XmlShape<T> {
  /**
   * The root element's name.
   * @default the root name of the value's class, or else the option `defaultRoot`
   */
  root?: string | undefined;
}

/** Describes the instances of a class, wherever they appear. */
export interface XmlClassMapping<T = unknown> extends XmlMapping<T> {
  /**
   * Returns what to write instead of an instance.
   * @example (money) => money.format()
   */
  value?(value: T, context: ResolverContext): unknown;
}

/** Carries the type given to `fromXsd<Data>` to the functions that take its options. */
export interface WithDataType<Data> {
  /** For TypeScript only. It is never set. */
  readonly '~data'?: Data;
}

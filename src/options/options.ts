import { aProlog } from '../builder/placement.js';
import type { XmlNode } from '../builder/types.js';
import { aBoolean, aFunction, aLimit, type Checks, isObject, oneOf, refuse } from '../checks.js';
import { aNulls, ROOT_CHECKS, type RootShape } from '../mapping/compile.js';
import { type Resolvers, someResolvers, type XmlResolver } from '../mapping/resolvers.js';
import type { Nulls, WithDataType, XmlMapping } from '../mapping/types.js';
import { aName, type Name } from '../xml/names.js';
import { OUTPUT_CHECKS, type OutputOptions } from '../xml/writer/output.js';
import type { Lists, Rename } from './naming.js';

/** Checked like a method, so that it may declare the data as what it expects. */
type Reshape<Result = unknown> = { reshape(data: unknown): Result }['reshape'];

/** As `Reshape`. It is also told the local name and the namespace URI of the document's root. */
type AfterRead = {
  reshape(data: unknown, document: { readonly root: string; readonly namespace: string }): unknown;
}['reshape'];

/** For writing and for reading. Each direction ignores the options of the other. */
export interface XmlOptions<Data = unknown> extends XmlMapping, OutputOptions, WithDataType<Data> {
  /**
   * Reshapes the whole value before it is mapped; in a stream, each row. It gets plain JSON data.
   * @example ({ iban, ...rest }: Account) => ({ ...rest, Id: { IBAN: iban } })
   */
  beforeWrite?: Reshape<NoInfer<Data>> | undefined;
  /**
   * Reshapes what has been read.
   * @example ({ Id, ...rest }: Acct) => ({ ...rest, iban: Id.IBAN })
   */
  afterRead?: AfterRead | undefined;
  /**
   * Gives types and lists to what is read: a JSON Schema, a schema that can give one (zod, ArkType),
   * a class, or `[Class]`. It does not validate.
   * @example z.object({ id: z.int(), tags: z.array(z.string()) })
   */
  schema?: object | undefined;
  /**
   * Leaves out each field whose element would have no attribute and no content.
   * @default false
   */
  omitEmpty?: boolean | undefined;
  /**
   * Builder nodes before the root: a doctype, instructions, comments.
   * @example [instruction('xml-stylesheet', 'href="feed.xsl" type="text/xsl"')]
   */
  prolog?: XmlNode | readonly XmlNode[] | undefined;
  /**
   * A null field as `<a/>`, as nothing, or with `xsi:nil="true"`. A list's items keep their place.
   * @default 'empty'
   */
  nulls?: Nulls | undefined;
  /**
   * A key that is no XML name as `<entry key="…">`, or as an error.
   * @default 'entry'
   */
  invalidNames?: 'entry' | 'throw' | undefined;
  /**
   * Names the fields that no mapping names. Its results are remembered.
   * @example (key) => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)
   */
  fieldName?: ((key: string) => string) | undefined;
  /**
   * The mirror of `fieldName`: gives the key of each element and attribute that no mapping or schema
   * knows, when reading.
   * @example (name) => name[0].toLowerCase() + name.slice(1)
   */
  keyName?: ((name: string) => string) | undefined;
  /**
   * Whether a list has an element around its items, unless its own mapping says `wrapped`. The root's
   * list, and a list inside a list, always have one.
   * @default 'wrapped'
   */
  lists?: Lists | undefined;
  /**
   * Names the items that no mapping names, from their field's key. Its results are remembered.
   * @example pluralize.singular
   */
  itemName?: ((key: string) => string) | undefined;
  /** @example [resolver(Money, (money) => money.format())] */
  resolvers?: readonly XmlResolver[] | undefined;
  /**
   * The root where neither `root` nor the value's class gives one.
   * @default 'response'
   */
  defaultRoot?: string | undefined;
  /**
   * How deep objects and lists may nest.
   * @default 1000; in reading, 64
   */
  maxDepth?: number | undefined;
  /**
   * The largest document, counted in UTF-8. In a stream, the largest item.
   * @default 256 MiB
   */
  maxBytes?: number | undefined;
}

export interface CheckedOptions extends RootShape, OutputOptions {
  readonly beforeWrite?: Reshape | undefined;
  readonly afterRead?: AfterRead | undefined;
  readonly lists?: Lists | undefined;
  readonly keyName?: Rename | undefined;
  readonly schema?: object | undefined;
  readonly omitEmpty?: boolean | undefined;
  readonly prolog?: readonly XmlNode[] | undefined;
  readonly nulls?: Nulls | undefined;
  readonly invalidNames?: 'entry' | 'throw' | undefined;
  readonly fieldName?: Rename | undefined;
  readonly itemName?: Rename | undefined;
  readonly resolvers?: Resolvers | undefined;
  readonly defaultRoot?: Name | undefined;
  readonly maxDepth?: number | undefined;
  readonly maxBytes?: number | undefined;
}

export const OPTION_CHECKS: Checks<CheckedOptions> = {
  ...ROOT_CHECKS,
  ...OUTPUT_CHECKS,
  beforeWrite: aFunction,
  afterRead: aFunction,
  schema: aSchema,
  omitEmpty: aBoolean,
  prolog: aProlog,
  nulls: aNulls,
  invalidNames: oneOf('entry', 'throw'),
  fieldName: aFunction,
  keyName: aFunction,
  lists: oneOf('wrapped', 'unwrapped'),
  itemName: aFunction,
  resolvers: someResolvers,
  defaultRoot: aName,
  maxDepth: aLimit,
  maxBytes: aLimit,
};

function aSchema(given: unknown, place: string): object {
  const isSchema = isObject(given) || typeof given === 'function';
  return isSchema ? given : refuse(place, 'a schema, a class or [Class]', given);
}

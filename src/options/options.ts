import { aProlog } from '../builder/placement.js';
import type { XmlNode } from '../builder/types.js';
import {
  aBoolean,
  aFunction,
  aLimit,
  checkOptions,
  type Checks,
  isObject,
  oneOf,
  refuse,
} from '../checks.js';
import { aNulls, ROOT_CHECKS, type RootShape } from '../mapping/compile.js';
import { requireDistinctAttributes } from '../mapping/conflicts.js';
import { type Resolvers, someResolvers, type XmlResolver } from '../mapping/resolvers.js';
import type { Nulls, WithDataType, XmlMapping } from '../mapping/types.js';
import { aName, type Name } from '../xml/names.js';
import { OUTPUT_CHECKS, type OutputOptions } from '../xml/writer/output.js';
import type { NamingOptions } from './naming.js';

/** It is declared as a method, so that TypeScript lets the function name the type of data that it expects. */
type Reshape<Result = unknown> = { reshape(data: unknown): Result }['reshape'];

/** Like `Reshape`, but it is also told the local name and the namespace URI of the document's root. */
type AfterRead<Data = unknown> = {
  reshape(data: Data, document: { readonly root: string; readonly namespace: string }): unknown;
}['reshape'];

/** The options for writing and for reading. Each direction ignores those that only the other uses. */
export interface XmlOptions<Data = unknown> extends XmlMapping, OutputOptions, WithDataType<Data> {
  /**
   * Reshapes the value before it is written. It gets plain JSON data, so a Date is already a string.
   * In a stream, it is called for each row.
   * @example ({ iban, ...rest }: Account) => ({ ...rest, Id: { IBAN: iban } })
   */
  beforeWrite?: Reshape<NoInfer<Data>> | undefined;
  /**
   * Reshapes the data after it has been read. Its second argument has the local name and the namespace
   * URI of the root. In a stream, it is called for each row.
   * @example ({ Id, ...rest }: Acct) => ({ ...rest, iban: Id.IBAN })
   */
  afterRead?: AfterRead<NoInfer<Data>> | undefined;
  /**
   * A JSON Schema, a schema that can give one (zod, ArkType), a class, or `[Class]` for a list. It gives
   * types to what is read. A class, or a schema with `xml` keywords, also shapes what is written. It
   * never validates or filters.
   * @example z.object({ id: z.int(), tags: z.array(z.string()) })
   */
  schema?: object | undefined;
  /**
   * Leaves out each field whose element would have no attribute and no content.
   * @default false
   */
  omitEmpty?: boolean | undefined;
  /**
   * Builder nodes to write before the root: a doctype, processing instructions or comments.
   * @example [instruction('xml-stylesheet', 'href="feed.xsl" type="text/xsl"')]
   */
  prolog?: XmlNode | readonly XmlNode[] | undefined;
  /**
   * How a null field is written: `'empty'` gives `<a/>`, `'omit'` leaves it out, and `'nil'` adds
   * `xsi:nil="true"`. A null item of a list is never left out.
   * @default 'empty'
   */
  nulls?: 'empty' | 'omit' | 'nil' | undefined;
  /**
   * What happens to a key that is not a valid XML name: `'entry'` writes it as `<entry key="…">`, and
   * `'throw'` makes it an error.
   * @default 'entry'
   */
  invalidNames?: 'entry' | 'throw' | undefined;
  /**
   * Gives the XML name of each field that no mapping names. Its results are cached, so it must always
   * return the same name for the same key.
   * @example (key) => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)
   */
  fieldName?: ((key: string) => string) | undefined;
  /**
   * The mirror of `fieldName`, for reading. It gives the key of each element and attribute that no
   * mapping or schema knows.
   * @example (name) => name[0].toLowerCase() + name.slice(1)
   */
  keyName?: ((name: string) => string) | undefined;
  /**
   * Whether a list has a wrapper element around its items, or is one element that repeats. A field's
   * own `wrapped` wins over this. The root's list, and a list inside a list, always have a wrapper.
   * @default 'wrapped'
   */
  lists?: 'wrapped' | 'unwrapped' | undefined;
  /**
   * Gives the name of a list's items from the list's key, where no mapping names them. Its results are
   * cached.
   * @example pluralize.singular
   */
  itemName?: ((key: string) => string) | undefined;
  /**
   * Say how the instances of a class are written.
   * @example [resolver(Money, (money) => money.format())]
   */
  resolvers?: readonly XmlResolver[] | undefined;
  /**
   * The name of the root, if neither `root` nor the value's class gives one.
   * @default 'response'
   */
  defaultRoot?: string | undefined;
  /**
   * How deeply objects, lists or elements may be nested.
   * @default 1000 in writing, 64 in reading
   */
  maxDepth?: number | undefined;
  /**
   * The largest document that may be written, in bytes of UTF-8. In a stream that is written or read, it
   * limits each row instead. `fromXml` has no limit.
   * @default 256 MiB, and 16 MiB in `fromXmlStream`
   */
  maxBytes?: number | undefined;
}

export interface CheckedOptions extends RootShape, OutputOptions, NamingOptions {
  readonly beforeWrite?: Reshape | undefined;
  readonly afterRead?: AfterRead | undefined;
  readonly schema?: object | undefined;
  readonly omitEmpty?: boolean | undefined;
  readonly prolog?: readonly XmlNode[] | undefined;
  readonly nulls?: Nulls | undefined;
  readonly invalidNames?: 'entry' | 'throw' | undefined;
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

export function someOptions(given: unknown, place: string): CheckedOptions {
  const options = checkOptions(OPTION_CHECKS, given, place);
  requireDistinctAttributes(options, place);
  return options;
}

function aSchema(given: unknown, place: string): object {
  const isSchema = isObject(given) || typeof given === 'function';
  return isSchema ? given : refuse(place, 'a schema, a class or [Class]', given);
}

import { fileURLToPath } from 'node:url';
import {
  aBoolean,
  aFunction,
  aString,
  checkOptions,
  isList,
  refuse,
  show,
  showNames,
} from '../../checks.js';
import { mappingOf, MODEL, type WithModel } from '../../mapping/model.js';
import type { WithDataType, XmlField, XmlFields, XmlMapping } from '../../mapping/types.js';
import { aName, type Name } from '../../xml/names.js';
import type { SchemaNode } from './documents.js';
import type { KeyContext, KeyMaker } from './keys.js';
import { loadSchemas } from './loading.js';
import { Prefixes } from './prefixes.js';
import { nameOf, SchemaSet } from './schema-set.js';
import { Translation } from './translation.js';
import { schemaFilesOf } from './validator-files.js';

export interface FromXsdOptions {
  /** A global element. With `type`, any name for the root. */
  root: string;
  /** The global type of the root, for a schema that has no element of it. */
  type?: string | undefined;
  /**
   * The key of each element and attribute.
   * @default its local name
   * @example (name) => name[0].toLowerCase() + name.slice(1)
   */
  keys?: ((name: string, context: KeyContext) => string) | undefined;
  /**
   * Keeps what keys alone cannot hold, under the keys `xmlOrder`, `xmlElements` and `xmlAttributes`:
   * the order of children, text between them, and content that the schema does not declare.
   * @default false
   */
  lossless?: boolean | undefined;
}

/** Options for `toXml`, `fromXml`, `xmlResponses`, `xmlBody` or a route. */
export interface XsdOptions<Data = unknown> extends XmlMapping, WithDataType<Data> {
  root: string;
}

interface CheckedOptions {
  readonly root?: Name;
  readonly type?: string;
  readonly keys?: KeyMaker;
  readonly lossless?: boolean;
}

const CHECKS = { root: aName, type: aString, keys: aFunction, lossless: aBoolean };

/**
 * The options that write and read the documents of an XML Schema.
 * @typeParam Data What `fromXml` returns with these options, and what `beforeWrite` must return.
 * `xml-responses types` prints it.
 * @param files The schema, and any that it imports by URL. What it names by path is found by itself.
 * @example const invoice = fromXsd('UBL-Invoice-2.1.xsd', { root: 'Invoice' })
 */
export function fromXsd<Data = unknown>(
  files: string | URL | readonly (string | URL)[],
  options: FromXsdOptions,
): XsdOptions<Data> & { fields: XmlFields } {
  const checked = checkOptions<CheckedOptions>(CHECKS, options, 'fromXsd options');
  const { root, type, keys, lossless = false } = checked;
  const set = new SchemaSet(loadSchemas(pathsOf(files)));
  const given = type ?? root?.text;
  const start = globalNamed(set, type === undefined ? 'element' : 'type', given);
  if (root === undefined) refuse('fromXsd options.root', 'the name of the root element', root);

  const name = { uri: nameOf(start).uri, local: root.local };
  const prefixes = new Prefixes(set.documents, name.uri, lossless);
  const translation = new Translation(set, prefixes, keys, lossless);
  const { order, ...model } = translation.root(name, start);
  const { fields } = model;
  // The root's namespace is checked in reading, also where it is none.
  const xmlns = name.uri === '' ? new Map([['', ''], ...prefixes.onRoot]) : prefixes.onRoot;
  const literals = Array.from(
    fields ?? [],
    ([key, field]) => [key, { [MODEL]: field } as XmlField] as const,
  );
  const result: XsdOptions<Data> & WithModel = {
    root: prefixes.nameOf(name, 'element').text,
    xmlns: Object.fromEntries(xmlns),
    ...(fields && { fields: Object.fromEntries(literals) }),
    ...(order && { order }),
    unmapped: 'throw',
    [MODEL]: mappingOf({
      ...model,
      xmlns,
      list: false,
      schemaFiles: schemaFilesOf(set, name, start),
    }),
  };
  // Only a root that has no type lacks `fields`, so `options.fields.Sku` needs no check.
  return result as typeof result & { fields: XmlFields };
}

function pathsOf(given: unknown): string[] {
  const files = isList(given) ? given : [given];
  if (files.length === 0) refuse('The files of fromXsd', 'one path or more', given);
  return files.map((file) => {
    if (file instanceof URL) return file.protocol === 'file:' ? fileURLToPath(file) : file.href;
    return typeof file === 'string' ? file : refuse('A file of fromXsd', 'a path', file);
  });
}

/** That of the first file, if several namespaces have the name. A prefix of the schema picks another. */
function globalNamed(
  set: SchemaSet,
  space: 'element' | 'type',
  given: string | undefined,
): SchemaNode {
  const all = set.all(space);
  const [local, prefix] = given?.split(':').reverse() ?? [];
  const uris = set.documents.flatMap(({ bindings }) =>
    bindings.filter((it) => it.prefix === prefix).map(({ uri }) => uri),
  );
  const found = all.find(
    (it) => it.name === local && (prefix === undefined || uris.includes(nameOf(it).uri)),
  );
  if (found !== undefined) return found;

  const names = showNames(all.map(({ name }) => name));
  const option = space === 'element' ? 'root' : 'type';
  const hint =
    space === 'element' ? '. For a root that has only a type, give the option type too' : '';
  throw new TypeError(
    `fromXsd options.${option} must be a global ${space} of the schema (${names || 'it has none'}), not ${show(given)}${hint}`,
  );
}

// The names of fields and items that no mapping names.
import { show } from '../checks.js';
import type { Mapping } from '../mapping/model.js';
import type { Charset } from '../xml/encoding.js';
import { Fault } from '../xml/error.js';
import { Name } from '../xml/names.js';

export type Rename = (key: string) => unknown;

export interface Naming {
  readonly charset: Charset;
  readonly fieldName: Rename | undefined;
  readonly itemName: Rename | undefined;
  /** For the items of a list that has no name to give them. */
  readonly strayItem: Name;
}

/** Undefined if the key makes no name, and so an `entry`. */
export function nameOfField(key: string, mapping: Mapping, naming: Naming): Name | undefined {
  if (mapping.name !== undefined) return mapping.name;
  const text = naming.fieldName === undefined ? key : renamed(key, naming.fieldName, 'fieldName');
  return usableName(text, key.includes(':') && mapping.as !== 'attribute', naming);
}

/** Undefined if the option `itemName` is not set, or makes no name. */
export function nameOfItems(key: string, naming: Naming): Name | undefined {
  if (naming.itemName === undefined) return undefined;
  return usableName(renamed(key, naming.itemName, 'itemName'), key.includes(':'), naming);
}

function usableName(
  text: string,
  isPrefixFromData: boolean,
  { charset }: Naming,
): Name | undefined {
  const name = Name.parse(text);
  if (name === undefined || name.prefix === 'xmlns') return undefined;
  // A prefix is markup, so it must come from code: from a renaming option, or a key in `fields`.
  if (isPrefixFromData && name.prefix !== '') return undefined;
  return name.highestCode > charset.maxCode ? undefined : name;
}

function renamed(key: string, rename: Rename, option: string): string {
  const text = rename(key);
  if (typeof text === 'string') return text;
  throw new Fault('XML_INVALID_NAME', `${option} returned ${show(text)}, not a string`);
}

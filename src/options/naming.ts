// The names of fields and items that no mapping names.
import { show, showNames } from '../checks.js';
import type { Lists } from '../mapping/layers.js';
import type { Mapping } from '../mapping/model.js';
import type { Charset } from '../xml/encoding.js';
import { Fault, ServerFault } from '../xml/error.js';
import { Name } from '../xml/names.js';

export const RESPONSE = Name.of('response');
export const ITEM = Name.of('item');
export const ENTRY = Name.of('entry');
export const ENTRY_KEY = Name.of('key');

/** Items are not named after a longer key, or else a small value could make a huge document. */
export const LONGEST_REPEATED_KEY = 128;

type Rename = (key: string) => unknown;

export interface Naming {
  readonly charset: Charset;
  readonly fieldName: Rename | undefined;
  readonly itemName: Rename | undefined;
  readonly keyName: Rename | undefined;
  /** For each field's list whose mapping has no `wrapped`. */
  readonly lists: Lists | undefined;
  /** For the items of a list that has no name to give them. */
  readonly strayItem: Name;
}

export type NamingOptions = Partial<Omit<Naming, 'charset' | 'strayItem'>>;

export function namingOf(
  { fieldName, itemName, keyName, lists }: NamingOptions,
  { charset, strayItem = ITEM }: { charset: Charset; strayItem?: Name | undefined },
): Naming {
  return { charset, fieldName, itemName, keyName, lists, strayItem };
}

/** Undefined if the key makes no name, and so an `entry`. */
export function nameOfField(
  key: string,
  mapping: Mapping,
  naming: Naming,
  prefix = '',
): Name | undefined {
  if (mapping.name !== undefined) return mapping.name;
  const text = naming.fieldName === undefined ? key : renamed(key, naming.fieldName, 'fieldName');
  const name = usableName(text, key.includes(':') && mapping.as !== 'attribute', naming);
  return prefix === '' || name?.prefix !== '' ? name : Name.of(`${prefix}:${name.text}`);
}

/** Undefined if the items of the list under `key` take the list's own name. */
export function nameOfItems(key: string, list: Mapping, naming: Naming): Name | undefined {
  if (key.length > LONGEST_REPEATED_KEY && (list.name ?? list.wrapped) === undefined) {
    return naming.strayItem;
  }
  if (naming.itemName === undefined) return undefined;
  return usableName(renamed(key, naming.itemName, 'itemName'), key.includes(':'), naming);
}

/** The key of an element or attribute that no mapping names. */
export function keyOfName(local: string, { keyName }: Naming): string {
  return keyName === undefined ? local : renamed(local, keyName, 'keyName');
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
  throw new ServerFault('XML_INVALID_NAME', `${option} returned ${show(text)}, not a string`);
}

/** For a key or a name that `unmapped: 'throw'` does not let through. */
export function unmappedKey(name: string, allowed: Iterable<string>): Fault {
  const names = [...allowed];
  const expected = names.length === 0 ? 'none is' : `these are: ${showNames(names)}`;
  return new Fault('XML_INVALID_NAME', `${show(name)} is not allowed here; ${expected}`);
}

export function unknownVariant(name: unknown, { variantNames }: Mapping): Fault {
  const known = variantNames === undefined ? '' : `; these are: ${showNames(variantNames())}`;
  return new Fault('XML_INVALID_VALUE', `${show(name)} is not a type that can stand here${known}`);
}

// Whether a list has an element of its own, and what its items are called.
import { itemMappingOf, type Mapping, NO_MAPPING } from '../mapping/model.js';
import type { Name } from '../xml/names.js';
import { LONGEST_REPEATED_KEY, nameOfItems, type Naming } from './naming.js';

/** Where a list stands. */
export interface ListPlace {
  /** A `root item` is an item of the root's list that no mapping names. */
  readonly kind: 'root' | 'root item' | 'field' | 'item';
  /** For an item, the key of its list. */
  readonly key: string;
  /** Undefined for an `entry`. */
  readonly name: Name | undefined;
}

/** Whether the items stand directly in the parent, by `wrapped` or else by the option `lists`. */
export function isUnwrapped({ kind, key }: ListPlace, list: Mapping, { lists }: Naming): boolean {
  if (list.wrapped !== undefined) return !list.wrapped;
  if (lists !== 'unwrapped' || kind !== 'field' || list.list === false) return false;
  return list !== NO_MAPPING || key.length <= LONGEST_REPEATED_KEY;
}

/** @param list Has `wrapped: false` wherever `isUnwrapped` is true. */
export function placeOfItems(
  { kind, key, name }: ListPlace,
  list: Mapping,
  naming: Naming,
): ListPlace {
  const item = (itemName: Name | undefined): ListPlace => ({ kind: 'item', key, name: itemName });
  const mapped = itemMappingOf(list).name;
  if (mapped !== undefined) return item(mapped);
  if (kind === 'root' || kind === 'root item') {
    return { kind: 'root item', key, name: naming.strayItem };
  }
  // With no wrapper to carry an entry's key, each item is an entry.
  if (name === undefined) return item(list.wrapped === false ? undefined : naming.strayItem);
  return item(kind === 'item' ? name : (nameOfItems(key, list, naming) ?? name));
}

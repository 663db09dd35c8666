// Puts an object's fields in the order of its layout: attributes first, then by `order`.
import type { Layout } from './layout.js';
import type { Slot } from './slot.js';
import { fieldSlot } from './slots.js';

export interface Field {
  readonly slot: Slot;
  readonly value: unknown;
}

/** Up to here, sorting by insertion is several times as fast as `Array.prototype.sort`. */
const FEW = 32;

export function sortByRank(fields: Field[]): void {
  if (fields.length > FEW) {
    fields.sort((one, other) => one.slot.rank - other.slot.rank);
    return;
  }
  for (let end = 1; end < fields.length; end++) {
    const field = fields[end] as Field;
    const { rank } = field.slot;
    let at = end;
    for (; at > 0 && (fields[at - 1] as Field).slot.rank > rank; at--) {
      fields[at] = fields[at - 1] as Field;
    }
    fields[at] = field;
  }
}

/** Adds the getters that a class's mapping names. They are no own keys, so JSON leaves them out. */
export function addGetters(fields: Field[], layout: Layout, instance: object): void {
  for (const key of layout.mapping.getters ?? []) {
    const slot = fieldSlot(layout, key);
    if (slot.role === 'ignored' || fields.some((field) => field.slot.key === key)) continue;
    fields.push({ slot, value: (instance as Record<string, unknown>)[key] });
  }
}

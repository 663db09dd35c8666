// Puts an object's fields in the order of its layout: attributes first, then by `order`.
import { MapFields } from '../view/built-in.js';
import type { Fields } from '../view/json-view.js';
import type { Shown } from '../view/shown.js';
import type { Viewer } from '../view/viewer.js';
import type { Layout } from './layout.js';
import type { Slot } from './slot.js';
import { fieldSlot, linkedFieldSlot, slotForBranch } from './slots.js';

export interface Field {
  readonly slot: Slot;
  readonly value: unknown;
  next: Field | undefined;
}

/** The fields of one object as a linked list, which for so few is quicker to sort than an array. */
export class SortedFields {
  first: Field | undefined = undefined;
  hasText = false;
  private last: Field | undefined = undefined;

  /** @param shown Undefined for an object that is simply its own JSON. */
  constructor(
    { layout, firstField }: Slot,
    object: object,
    private readonly shown: Shown | undefined,
    private readonly viewer: Viewer,
  ) {
    if (shown !== undefined && object instanceof MapFields) {
      for (const key of object.keys) this.addKey(layout, key, object.values);
      return;
    }
    let link = firstField;
    for (const key in object) {
      if (!Object.prototype.hasOwnProperty.call(object, key)) continue;
      const slot = linkedFieldSlot(layout, key, link);
      link = slot.nextField;
      if (slot.role !== 'ignored') this.add(slot, (object as Fields)[key]);
    }
    // JSON leaves out the getters of a class, so a response does too.
    if (layout.getters === undefined || viewer.isResponse) return;
    for (const key of layout.getters) {
      const isAdded = Object.prototype.propertyIsEnumerable.call(object, key);
      if (!isAdded) this.addKey(layout, key, (shown?.original ?? object) as Fields);
    }
  }

  private addKey(layout: Layout, key: string, values: Fields): void {
    const slot = fieldSlot(layout, key);
    if (slot.role !== 'ignored') this.add(slot, values[key]);
  }

  private add(given: Slot, value: unknown): void {
    const slot = given.layout.branchesOnRole
      ? slotForBranch(given, this.viewer.show(given, given.key, value, this.shown?.source).data)
      : given;
    const before = this.lastUpTo(slot.rank);
    const field = { slot, value, next: before === undefined ? this.first : before.next };
    if (before === undefined) this.first = field;
    else before.next = field;
    if (field.next === undefined) this.last = field;
    if (slot.role === 'text') this.hasText = true;
  }

  private lastUpTo(rank: number): Field | undefined {
    if (this.last === undefined || this.last.slot.rank <= rank) return this.last;
    let found: Field | undefined;
    for (let it = this.first; it !== undefined && it.slot.rank <= rank; it = it.next) found = it;
    return found;
  }
}

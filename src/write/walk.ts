import { isNode } from '../builder/node.js';
import { isList, isObject } from '../checks.js';
import { VARIANT_KEY } from '../mapping/model.js';
import type { Settings } from '../plan/settings.js';
import type { Slot } from '../plan/slot.js';
import { MapFields } from '../view/built-in.js';
import { isEndless, jsonDataOf } from '../view/json-view.js';
import type { Shown } from '../view/shown.js';
import { Trail } from '../view/trail.js';
import { Viewer } from '../view/viewer.js';
import { isUsualTime } from '../xml/dates.js';
import { within } from '../xml/error.js';
import type { XmlWriter } from '../xml/writer.js';
import { isScalar, SlotWriter } from './slot-writer.js';
import { writeField, writeNamedItem, writeRearranged } from './special-members.js';

export type Fields = Readonly<Record<string, unknown>>;

/** Where the members of a list or object find their originals. Unset if they are their own. */
export type Source = Shown | undefined;

/** Walks a value and writes it. An ordinary value is written with no allocation. */
export class Walk {
  readonly slots: SlotWriter;
  readonly xml: XmlWriter;
  readonly trail: Trail;
  readonly viewer: Viewer;

  constructor(readonly settings: Settings) {
    this.slots = new SlotWriter(settings);
    this.xml = this.slots.xml;
    this.trail = new Trail(settings.maxDepth);
    this.viewer = new Viewer(settings, this.trail);
  }

  /** Writes a value as its slot's element. Only a field has a `key` that is text. */
  element(slot: Slot, key: string | number, value: unknown, source: Source): void {
    if (source === undefined && slot.isPlain && this.viewer.leavesScalars && isScalar(value)) {
      this.xml.leaf(slot.name, value);
    } else if (!this.ordinaryElement(slot, key, value, source)) {
      this.shownElement(slot, this.viewer.show(slot, key, value, source));
    }
  }

  shownElement(place: Slot, shown: Shown): void {
    const { data, key, resolution } = shown;
    const slot = place.forClass(shown.classMapping);
    if (resolution !== undefined) this.trail.enterResult(resolution);
    if (data === null || data === undefined) {
      const isField = typeof key === 'string' && this.trail.isInside;
      if (data === null || !isField) this.slots.null(slot, isField);
    } else if (isObject(data) && !isNode(data)) {
      this.container(slot, data, shown, shown.asSource);
    } else {
      this.slots.scalar(slot, data);
    }
    if (resolution !== undefined) this.trail.leaveResult(resolution);
  }

  /** Writes a value as the content of no element. */
  fragment(place: Slot, shown: Shown): void {
    const { data, resolution } = shown;
    const slot = place.forClass(shown.classMapping);
    if (resolution !== undefined) this.trail.enterResult(resolution);
    if (isObject(data) && !isNode(data)) this.members(slot, data, shown, shown.asSource);
    else if (data !== null && data !== undefined) this.slots.text(slot, data);
  }

  /** What the user's own functions get of a value. */
  jsonDataOf(value: unknown, key: string | number): unknown {
    try {
      return jsonDataOf(value, key);
    } catch (error) {
      // JSON does not say where a value fails, and a walk does.
      if (isEndless(error)) this.element(this.settings.root.unshaped, key, value, undefined);
      throw error;
    }
  }

  /** Whether a member of the data is a scalar that no resolver or class has a say in. */
  isFinalScalar(slot: Slot, key: string | number, value: unknown, source: Source): boolean {
    if (!isScalar(value) || slot.value !== undefined || !this.viewer.leavesScalars) return false;
    return source === undefined || this.viewer.addsNothingAt(source, key, value);
  }

  /** Returns false, having written nothing, for a value that needs a closer look. */
  private ordinaryElement(
    slot: Slot,
    key: string | number,
    value: unknown,
    source: Source,
  ): boolean {
    if (typeof value !== 'object') {
      if (!this.isFinalScalar(slot, key, value, source)) return false;
      this.slots.scalar(slot, value);
      return true;
    }
    if (source !== undefined || slot.value !== undefined) return false;
    if (value === null) {
      this.slots.null(slot, typeof key === 'string' && this.trail.isInside);
      return true;
    }
    const classMapping = this.viewer.ordinaryMappingOf(value);
    if (classMapping !== undefined) {
      this.container(slot.forClass(classMapping), value, value, undefined);
      return true;
    }
    if (!slot.isPlain || !this.viewer.isOrdinaryDate(value) || !isUsualTime(value.getTime()))
      return false;
    this.xml.dateLeaf(slot.name, value.getTime());
    return true;
  }

  /** @param entry What stands for `data` on the trail. */
  private container(place: Slot, data: object, entry: object, source: Source): void {
    if (place.isUnwrapped && isList(data)) return this.members(place, data, entry, source);
    const slot =
      place.dependsOnObject && !isList(data)
        ? place.forObject((data as Fields)[VARIANT_KEY])
        : place;
    this.slots.open(slot);
    this.members(slot, data, entry, source);
    this.xml.close(slot.name);
  }

  private members(slot: Slot, data: object, entry: object, source: Source): void {
    this.trail.enter(entry);
    if (isList(data)) {
      this.items(slot, data, source);
    } else if (slot.layout.arrangements === undefined && !(source?.data instanceof MapFields)) {
      this.fields(slot, data as Fields, source);
    } else {
      this.arrangedFields(slot, data as Fields, source);
    }
    this.trail.leave();
  }

  private items(list: Slot, items: readonly unknown[], source: Source): void {
    const { itemSlot, itemNamer } = list;
    let index = 0;
    try {
      for (; index < items.length; index++) {
        if (itemNamer === undefined) this.element(itemSlot, index, items[index], source);
        else writeNamedItem(this, list, this.viewer.show(itemSlot, index, items[index], source));
      }
    } catch (error) {
      throw within(index, this.trail.explain(error));
    }
  }

  private fields(owner: Slot, fields: Fields, source: Source): void {
    const { layout } = owner;
    let guess = owner.firstField;
    // V8 reads the values of a for-in loop without a lookup, and sees through this very check.
    for (const key in fields) {
      if (!Object.prototype.hasOwnProperty.call(fields, key)) continue;
      const slot = guess.slotFor(key, layout);
      guess = slot.nextField;
      try {
        if (slot.isAlwaysElement) this.element(slot, key, fields[key], source);
        else if (slot.takesValue) writeField(this, slot, fields[key], source, layout);
      } catch (error) {
        throw within(key, this.trail.explain(error));
      }
    }
  }

  private arrangedFields(owner: Slot, fields: Fields, source: Source): void {
    const { layout } = owner;
    const isUsual = !layout.needsWholeObject && !(source?.data instanceof MapFields);
    const arrangement = isUsual ? layout.arrangements?.of(fields) : undefined;
    if (arrangement?.isAsGiven !== true)
      return writeRearranged(this, layout, fields, source, arrangement);
    if (arrangement.hasText) this.xml.holdText();
    this.fields(owner, fields, source);
  }
}

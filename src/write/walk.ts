import { isNode } from '../builder/node.js';
import { isList, isObject } from '../checks.js';
import { VARIANT_KEY } from '../mapping/model.js';
import type { Layout } from './layout.js';
import type { Settings } from './settings.js';
import type { Slot } from './slot.js';
import { MapFields } from '../view/built-in.js';
import { isEndless, jsonDataOf } from '../view/json-view.js';
import type { Shown } from '../view/shown.js';
import { Trail } from '../view/trail.js';
import { Viewer } from '../view/viewer.js';
import { isUsualTime } from '../xml/writer/dates.js';
import { within } from '../xml/error.js';
import type { XmlWriter } from '../xml/writer/writer.js';
import { isScalar, SlotWriter } from './slot-writer.js';
import { writeField, writeNamedItem, writeRearranged } from './special-members.js';

export type Fields = Readonly<Record<string, unknown>>;

/** Where the members of a list or object find their originals. Unset if they are their own. */
export type Source = Shown | undefined;

const MOST_RECORD_KEYS = 127;

/** Walks a value and writes it. An ordinary value is written with no allocation. */
export class Walk {
  readonly slots: SlotWriter;
  readonly xml: XmlWriter;
  readonly trail: Trail;
  readonly viewer: Viewer;
  private readonly leavesScalars: boolean;

  constructor(readonly settings: Settings) {
    this.slots = new SlotWriter(settings);
    this.xml = this.slots.xml;
    this.trail = new Trail(settings.maxDepth);
    this.viewer = new Viewer(settings, this.trail);
    this.leavesScalars = this.viewer.leavesScalars;
  }

  /** Writes a value as its slot's element. Only a field has a `key` that is text. */
  element(slot: Slot, key: string | number, value: unknown, source: Source): void {
    if (source === undefined && slot.isPlain && this.leavesScalars) {
      if (typeof value === 'string') {
        this.xml.textLeaf(slot.name, value);
        return;
      }
      if (typeof value === 'number' && Number.isFinite(value)) {
        this.xml.numberLeaf(slot.name, value);
        return;
      }
    }
    const isOwnOriginal = source === undefined && slot.value === undefined;
    if (isOwnOriginal && typeof value === 'object' && value !== null) {
      const isWritten = Array.isArray(value)
        ? this.ordinaryList(slot, value)
        : this.ordinaryObject(slot, value);
      if (isWritten) return;
    }
    this.otherElement(slot, key, value, source);
  }

  shownElement(place: Slot, shown: Shown): void {
    const { data, key, resolution } = shown;
    const slot = place.forClass(shown.classMapping);
    if (resolution !== undefined) this.trail.enterResult(resolution);
    if (data === null || data === undefined) {
      const isField = typeof key === 'string' && this.trail.isInside;
      if (data === null || !isField) this.slots.null(slot, isField);
    } else if (isObject(data) && !isNode(data)) {
      this.shownContainer(slot, data, shown);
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
    if (isObject(data) && !isNode(data)) this.shownMembers(slot, data, shown);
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
    if (!isScalar(value) || slot.value !== undefined || !this.leavesScalars) return false;
    return source === undefined || this.viewer.addsNothingAt(source, key, value);
  }

  /** This and the next return false, having written nothing, where a closer look is needed. */
  private ordinaryList(slot: Slot, list: readonly unknown[]): boolean {
    if (!this.viewer.isOrdinaryList(list)) return false;
    if (!slot.isUnwrapped) this.slots.open(slot);
    this.trail.enter(list);
    if (list.length > 0) this.items(slot, list, undefined);
    this.trail.leave();
    if (!slot.isUnwrapped) this.xml.close(slot.name);
    return true;
  }

  private ordinaryObject(place: Slot, object: object): boolean {
    const classMapping = this.viewer.ordinaryMappingOf(object);
    if (classMapping === undefined) return false;
    const slot = slotForObject(place.forClass(classMapping), object);
    this.slots.open(slot);
    this.trail.enter(object);
    if (slot.layout.arrangements === undefined) this.fields(slot, object as Fields, undefined);
    else this.arrangedFields(slot, object as Fields, undefined);
    this.trail.leave();
    this.xml.close(slot.name);
    return true;
  }

  private otherElement(slot: Slot, key: string | number, value: unknown, source: Source): void {
    if (this.isFinalScalar(slot, key, value, source)) {
      this.slots.scalar(slot, value);
    } else if (value === null && source === undefined) {
      this.slots.null(slot, typeof key === 'string' && this.trail.isInside);
    } else if (
      source === undefined &&
      slot.isPlain &&
      this.viewer.isOrdinaryDate(value) &&
      isUsualTime(value.getTime())
    ) {
      this.xml.dateLeaf(slot.name, value.getTime());
    } else {
      this.shownElement(slot, this.viewer.show(slot, key, value, source));
    }
  }

  private shownContainer(place: Slot, data: object, shown: Shown): void {
    if (place.isUnwrapped && isList(data)) {
      this.shownMembers(place, data, shown);
      return;
    }
    const slot = isList(data) ? place : slotForObject(place, data);
    this.slots.open(slot);
    this.shownMembers(slot, data, shown);
    this.xml.close(slot.name);
  }

  private shownMembers(slot: Slot, data: object, shown: Shown): void {
    const { layout } = slot;
    this.trail.enter(shown);
    if (isList(data)) this.items(slot, data, shown.asSource);
    else if (data instanceof MapFields) writeRearranged(this, layout, data, shown, undefined);
    else if (layout.arrangements === undefined) this.fields(slot, data as Fields, shown.asSource);
    else this.arrangedFields(slot, data as Fields, shown.asSource);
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
    if (!owner.holdsRecords) {
      this.tableFields(owner, fields, source);
      return;
    }
    const { layout } = owner;
    let guess = owner.firstField;
    // V8 reads the values of a for-in loop without a lookup, and sees through this very check.
    for (const key in fields) {
      if (!Object.prototype.hasOwnProperty.call(fields, key)) continue;
      const slot = guess.slotFor(key, layout);
      guess = slot.nextField;
      try {
        if (slot.isAlwaysElement) this.element(slot, key, fields[key], source);
        else if (slot.takesValue) this.otherField(slot, fields[key], source, layout);
      } catch (error) {
        throw within(key, this.trail.explain(error));
      }
    }
  }

  /**
   * One object with keys such as `7`, or with very many, would slow the loop above for good. So the
   * first at each place comes here, and the rest too if it is such a table.
   */
  private tableFields(owner: Slot, fields: Fields, source: Source): void {
    const keys = Object.keys(fields);
    owner.holdsRecords =
      keys.length > 0 && keys.length <= MOST_RECORD_KEYS && !/^\d/.test(keys[0] as string);
    for (const key of keys) {
      const slot = owner.layout.slotFor(key);
      try {
        if (slot.takesValue) writeField(this, slot, fields[key], source, owner.layout);
      } catch (error) {
        throw within(key, this.trail.explain(error));
      }
    }
  }

  private otherField(slot: Slot, value: unknown, source: Source, owner: Layout): void {
    if (
      slot.isPlainAttribute &&
      source === undefined &&
      this.leavesScalars &&
      isScalar(value) &&
      this.xml.isInElement
    ) {
      this.xml.attribute(slot.name, value);
    } else {
      writeField(this, slot, value, source, owner);
    }
  }

  private arrangedFields(owner: Slot, fields: Fields, source: Source): void {
    const { layout } = owner;
    const arrangement = layout.needsWholeObject ? undefined : layout.arrangements?.of(fields);
    if (arrangement?.isAsGiven !== true) {
      writeRearranged(this, layout, fields, source, arrangement);
      return;
    }
    if (arrangement.hasText) this.xml.holdText();
    this.fields(owner, fields, source);
  }
}

function slotForObject(slot: Slot, object: object): Slot {
  return slot.dependsOnObject ? slot.forObject((object as Fields)[VARIANT_KEY]) : slot;
}

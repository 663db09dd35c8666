// The members that the walk's own loops do not write: all but elements in their own order.
import { hasOwnRoot, isNode } from '../builder/node.js';
import { isList } from '../checks.js';
import type { Sequence } from '../mapping/model.js';
import { type Arrangement, arrange } from './arrangements.js';
import type { Layout } from './layout.js';
import { unmappedKey } from '../options/naming.js';
import type { Slot } from './slot.js';
import { MapFields } from '../view/built-in.js';
import { jsonViewOf } from '../view/json-view.js';
import type { Shown } from '../view/shown.js';
import { within } from '../xml/error.js';
import { isScalar } from './slot-writer.js';
import type { Fields, Source, Walk } from './walk.js';

/** Writes a field in whatever role it has in `owner`. */
export function writeField(
  walk: Walk,
  slot: Slot,
  value: unknown,
  source: Source,
  owner: Layout,
): void {
  const { key, role } = slot;
  if (role === 'attribute' || role === 'text') {
    writeInline(walk, slot, value, source);
    return;
  }
  if (slot.isWild && writeIfNodes(walk, slot, value, source)) return;
  if (role === 'element') {
    if (slot.omitsEmpty) writeShownField(walk, slot, walk.viewer.show(slot, key, value, source));
    else walk.element(slot, key, value, source);
  } else if (role === 'refused' && jsonViewOf(value, key) !== undefined) {
    throw unmappedKey(key, owner.mapping.fields?.keys() ?? []);
  }
}

function writeShownField(walk: Walk, slot: Slot, field: Shown): void {
  // The items of an unwrapped list keep their place, as all items do.
  const mayGo = slot.omitsEmpty && !(slot.isUnwrapped && isList(field.data));
  const mark = walk.xml.mark();
  walk.shownElement(slot, field);
  if (mayGo && walk.xml.wasEmpty) walk.xml.rewind(mark);
}

function writeInline(walk: Walk, slot: Slot, value: unknown, source: Source): void {
  const isFinal = walk.isFinalScalar(slot, slot.key, value, source);
  const shown = isFinal ? undefined : walk.viewer.show(slot, slot.key, value, source);
  const data = shown === undefined ? value : shown.data;
  if (data === null || data === undefined) return;
  if (slot.role === 'attribute') walk.slots.attribute(slot, data);
  else if (shown === undefined || !isList(data)) walk.slots.text(slot, data);
  else writeMixed(walk, slot, shown);
}

function writeMixed(walk: Walk, slot: Slot, list: Shown): void {
  const parts = partsOf(walk, slot, list);
  // Numbers or flags with no text among them would only run together.
  const hasText = parts.some((part) => typeof part === 'string' || isNode(part));
  if (!hasText && parts.some(isScalar)) walk.slots.text(slot, parts);
  for (const [index, part] of parts.entries()) {
    try {
      if (part !== null && part !== undefined) walk.slots.text(slot, part);
    } catch (error) {
      throw within(index, error);
    }
  }
}

/** The data of each item. */
function partsOf(walk: Walk, { key }: Slot, list: Shown): unknown[] {
  const place = { key, value: undefined };
  if (list.resolution !== undefined) walk.trail.enterResult(list.resolution);
  const parts = Array.from(
    list.data as unknown[],
    (part, index) => walk.viewer.show(place, index, part, list.asSource).data,
  );
  if (list.resolution !== undefined) walk.trail.leaveResult(list.resolution);
  return parts;
}

/** At a wildcard, builder elements stand under their own names, and the key is not written. */
function writeIfNodes(walk: Walk, slot: Slot, value: unknown, source: Source): boolean {
  const shown = walk.viewer.show(slot, slot.key, value, source);
  const parts = isList(shown.data) ? partsOf(walk, slot, shown) : [shown.data];
  if (parts.length === 0 || !parts.every(hasOwnRoot)) return false;
  for (const node of parts) walk.slots.node(node);
  return true;
}

export function writeNamedItem(walk: Walk, { itemSlot, itemNamer }: Slot, item: Shown): void {
  const json = walk.jsonDataOf(item.given, item.key) ?? null;
  const name = itemNamer?.(json, { root: item.classMapping.name?.text });
  walk.shownElement(itemSlot.named(name), item);
}

/** Writes fields in another order than their own, or those of a Map, or with getters added. */
export function writeRearranged(
  walk: Walk,
  layout: Layout,
  fields: Fields | MapFields,
  source: Source,
  known: Arrangement<Slot> | undefined,
): void {
  const values = known === undefined ? valuesOf(walk, layout, fields, source) : undefined;
  const { slots, hasText } = known ?? arrange([...(values?.keys() ?? [])], layout);
  if (hasText) walk.xml.holdText();
  const arrangeTurns = layout.mapping.sequence?.arrange;
  const inTurns = arrangeTurns === undefined ? [] : slots.filter(takesTurns);
  for (const slot of slots) {
    if (arrangeTurns !== undefined && values !== undefined && takesTurns(slot)) {
      if (slot === inTurns[0]) writeInTurns(walk, arrangeTurns, inTurns, values, source);
      continue;
    }
    try {
      if (!slot.takesValue) continue;
      const value = values === undefined ? (fields as Fields)[slot.key] : values.get(slot.key);
      writeField(walk, slot, value, source, layout);
    } catch (error) {
      throw within(slot.key, walk.trail.explain(error));
    }
  }
}

function valuesOf(
  walk: Walk,
  layout: Layout,
  fields: Fields | MapFields,
  source: Source,
): ReadonlyMap<string, unknown> {
  if (fields instanceof MapFields) return fields.values;
  const values = new Map<string, unknown>();
  for (const key of Object.keys(fields)) {
    values.set(key, layout.slotFor(key).takesValue ? fields[key] : undefined);
  }
  const instance = (source?.original ?? fields) as Fields;
  for (const key of (walk.settings.isResponse ? undefined : layout.mapping.getters) ?? []) {
    if (!values.has(key) && layout.slotFor(key).takesValue) values.set(key, instance[key]);
  }
  return values;
}

function takesTurns(slot: Slot): boolean {
  return slot.role === 'element' && !slot.isWild;
}

/** Writes the items of several lists one by one, in the order that a sequence gives. */
function writeInTurns(
  walk: Walk,
  arrangeTurns: NonNullable<Sequence['arrange']>,
  slots: readonly Slot[],
  values: ReadonlyMap<string, unknown>,
  source: Source,
): void {
  const turns = new Map<string, (() => void)[]>();
  for (const slot of slots) {
    const field = walk.viewer.show(slot, slot.key, values.get(slot.key), source);
    turns.set(slot.key, turnsOf(walk, slot, field).reverse());
  }
  const counts = new Map(Array.from(turns, ([key, { length }]) => [key, length]));
  for (const key of arrangeTurns(counts)) {
    try {
      turns.get(key)?.pop()?.();
    } catch (error) {
      throw within(key, walk.trail.explain(error));
    }
  }
}

function turnsOf(walk: Walk, slot: Slot, field: Shown): (() => void)[] {
  const { data } = field;
  const isWritten = (it: unknown): boolean =>
    it !== undefined && (it !== null || slot.layout.mapping.nulls === 'nil');
  if (!isList(data) || !slot.isUnwrapped) {
    return isWritten(data) ? [() => writeShownField(walk, slot, field)] : [];
  }
  const writeItem = (index: number): void => {
    try {
      walk.trail.enter(field);
      walk.element(slot.itemSlot, index, data[index], field.asSource);
      walk.trail.leave();
    } catch (error) {
      throw within(index, error);
    }
  };
  return data.flatMap((item, index) => (isWritten(item) ? [() => writeItem(index)] : []));
}

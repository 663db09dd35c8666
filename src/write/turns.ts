// The order of children that take turns, as in a sequence that repeats: key, value, key, value.
import { isList } from '../checks.js';
import type { Sequence } from '../mapping/model.js';
import type { Shown } from '../view/shown.js';
import type { Field } from './field-order.js';
import type { Slot } from './slot.js';

/** A whole field, or one item of a field's list. */
export interface Turn {
  readonly slot: Slot;
  readonly shown: Shown;
  /** Undefined for the whole field. */
  readonly index: number | undefined;
}

/** `fields`, with the elements among them replaced by their turns, where the first of them stood. */
export function inTurns(
  fields: readonly Field[],
  arrange: NonNullable<Sequence['arrange']>,
  show: (field: Field) => Shown,
): (Field | Turn)[] {
  const elements = fields.filter(takesTurns);
  const waiting = new Map(
    elements.map((it) => [it.slot.key, turnsOf(it.slot, show(it)).reverse()]),
  );
  const counts = new Map(Array.from(waiting, ([key, { length }]) => [key, length]));
  return fields.flatMap((field): (Field | Turn)[] => {
    if (field === elements[0])
      return arrange(counts).flatMap((key) => waiting.get(key)?.pop() ?? []);
    return takesTurns(field) ? [] : [field];
  });
}

function takesTurns({ slot }: Field): boolean {
  return slot.role === 'element' && !slot.isWild;
}

function turnsOf(slot: Slot, shown: Shown): Turn[] {
  const { data } = shown;
  const isWritten = (it: unknown): boolean =>
    it !== undefined && (it !== null || slot.layout.mapping.nulls === 'nil');
  if (isList(data) && slot.isUnwrapped) {
    return data.flatMap((item, index) => (isWritten(item) ? [{ slot, shown, index }] : []));
  }
  return isWritten(data) ? [{ slot, shown, index: undefined }] : [];
}

// Writes the fields that make no element of their own: attributes, text, and nodes at a wildcard.
import { hasOwnRoot, isNode } from '../builder/node.js';
import { isList } from '../checks.js';
import type { Shown } from '../view/shown.js';
import type { Viewer } from '../view/viewer.js';
import { within } from '../xml/error.js';
import type { Slot } from './slot.js';
import { isScalar, type SlotWriter } from './slot-writer.js';
import { slotForBranch } from './slots.js';

export function writeInline(out: SlotWriter, viewer: Viewer, given: Slot, field: Shown): void {
  const { data } = field;
  if (data === null || data === undefined) return;
  const slot = slotForBranch(given, data);
  if (slot.role === 'attribute') out.attribute(slot, data);
  else if (isList(data)) writeMixed(out, slot, viewer.itemsOf(slot, field));
  else out.text(slot, data);
}

function writeMixed(out: SlotWriter, slot: Slot, parts: readonly unknown[]): void {
  // Numbers or booleans with no text among them would run together, so that list is refused.
  const hasText = parts.some((part) => typeof part === 'string' || isNode(part));
  if (!hasText && parts.some(isScalar)) out.text(slot, parts);
  for (const [index, part] of parts.entries()) {
    try {
      if (part !== null && part !== undefined) out.text(slot, part);
    } catch (error) {
      throw within(index, error);
    }
  }
}

/** At a wildcard, builder elements stand under their own names, and the key is not written. */
export function writeIfNodes(out: SlotWriter, viewer: Viewer, slot: Slot, field: Shown): boolean {
  const parts = isList(field.data) ? viewer.itemsOf(slot, field) : [field.data];
  if (parts.length === 0 || !parts.every(hasOwnRoot)) return false;
  for (const node of parts) out.node(node);
  return true;
}

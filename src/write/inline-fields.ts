// The fields that make no element of their own: attributes, text, and nodes at a wildcard.
import { types } from 'node:util';
import { hasOwnRoot, isNode } from '../builder/node.js';
import type { XmlNode } from '../builder/types.js';
import { isList } from '../checks.js';
import { ATTRIBUTES_KEY } from '../mapping/lossless.js';
import { xmlFormOf } from '../view/built-in.js';
import type { Shown } from '../view/shown.js';
import type { Source } from '../view/source.js';
import type { Trail } from '../view/trail.js';
import type { Viewer } from '../view/viewer.js';
import { within } from '../xml/error.js';
import { hexOf, spacedList } from './formats.js';
import type { Layout } from './layout.js';
import { isNil, writeOpenAttributes, writeOpenElement } from './lossless.js';
import type { Slot } from './slot.js';
import { isScalar, type SlotWriter } from './slot-writer.js';
import { slotForBranch } from './slots.js';

/** Writes an attribute, or an element's own text. */
export function writeInline(
  out: SlotWriter,
  viewer: Viewer,
  slot: Slot,
  value: unknown,
  source: Source | undefined,
): void {
  const isFixed = !slot.changesValue && !slot.layout.dependsOnValue;
  if (!(isFixed && isScalar(value) && viewer.isFinal(value, slot.key, source))) {
    writeShown(out, viewer, slot, viewer.show(slot, slot.key, value, source));
  } else if (slot.role === 'attribute') {
    out.attribute(slot, value);
  } else {
    out.text(slot, value);
  }
}

function writeShown(out: SlotWriter, viewer: Viewer, given: Slot, field: Shown): void {
  if (field.data === null || field.data === undefined) return;
  const slot = slotForBranch(given, field.data);
  if (slot.role === 'attribute') {
    out.attribute(slot, spelledData(viewer, slot, field));
    return;
  }
  for (const [index, piece] of piecesOfText(viewer, slot, field).entries()) {
    try {
      if (piece !== null && piece !== undefined) out.text(slot, piece);
    } catch (error) {
      throw isList(field.data) && piece !== field.data ? within(index, error) : error;
    }
  }
}

/** Writes `xmlAttributes` or `xsiNil`. A fragment has no element to carry them. */
export function addToStartTag(
  out: SlotWriter,
  { mapping }: Layout,
  key: string,
  data: unknown,
): void {
  const open = key === ATTRIBUTES_KEY ? mapping.lossless?.attributes : undefined;
  if (!out.xml.isInElement) return;
  if (open !== undefined) writeOpenAttributes(out.xml, open, mapping.xmlns, data);
  else if (isNil(data)) out.markNil();
}

/** Writes one piece of text, one builder node, or one entry of `xmlElements`. */
export function writePiece(
  out: SlotWriter,
  trail: Trail,
  owner: Layout,
  slot: Slot,
  piece: unknown,
): void {
  if (slot.role !== 'lossless') out.text(slot, piece);
  else writeOpenElement(out.xml, trail, piece, owner.mapping.lossless?.elements?.admits);
}

/** The texts and builder nodes of a text field, which may be a list of them. */
export function piecesOfText(viewer: Viewer, slot: Slot, field: Shown): unknown[] {
  const data = spelledData(viewer, slot, field);
  const pieces = isList(data) ? viewer.itemsOf(slot, field) : [data];
  // Numbers or booleans with no text among them would run together, so that list is left to fail.
  const hasText = pieces.some((piece) => typeof piece === 'string' || isNode(piece));
  if (!hasText && pieces.some(isScalar)) return [data];
  return pieces;
}

/** At a wildcard, builder elements stand under their own names, and the key is not written. */
export function nodesAtWildcard(viewer: Viewer, slot: Slot, field: Shown): XmlNode[] | undefined {
  const parts = isList(field.data) ? viewer.itemsOf(slot, field) : [field.data];
  return parts.length > 0 && parts.every(hasOwnRoot) ? parts : undefined;
}

/** The data, or its text where the schema's type spells bytes as hex, or a list with spaces. */
export function spelledData(viewer: Viewer, slot: Slot, shown: Shown): unknown {
  const { data, original } = shown;
  const { spelling, listItem } = slot.layout.spelled ?? {};
  const { list, mayRepeat } = slot.layout.mapping;
  // For an element that repeats, the list is that of the elements.
  if (listItem !== undefined && isList(data) && list !== true && mayRepeat !== true) {
    return spacedList(viewer.itemsOf(slot, shown), listItem);
  }
  const isHex = spelling === 'hexBinary' && types.isUint8Array(original);
  // The data is something else where a filter has hidden or changed the bytes.
  return isHex && xmlFormOf(original) === data ? hexOf(original) : data;
}

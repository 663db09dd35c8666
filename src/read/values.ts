// The value of an element that has ended.
import { NIL_KEY, ORDER_KEY } from '../mapping/lossless.js';
import { TEXT_KEY } from '../mapping/model.js';
import { ServerFault, within } from '../xml/error.js';
import { isBlank } from '../xml/whitespace.js';
import type { Frame } from './frame.js';
import type { Member } from './members.js';
import { misfit, strayText } from './misfits.js';
import type { Target } from './place.js';
import { readScalar } from './scalars.js';

export function valueOf(frame: Frame): unknown {
  const { place, text } = frame;
  if (frame.isNil) return nilOf(frame);
  if (place.readAs !== undefined && hasOnlyText(frame)) return readScalar(text, place);
  if (place.kind === 'list') return listOf(frame);
  if (isUntypedText(frame)) return text;
  addText(frame);
  return untypedListOf(frame) ?? objectOf(frame);
}

/** Reads an attribute, or the text of an object. */
export function addScalar(frame: Frame, target: Target, text: string): void {
  const { key, place } = target;
  try {
    const { refusal } = place.mapping;
    if (refusal !== undefined) throw new ServerFault('XML_INVALID_VALUE', refusal);
    if (place.readAs === undefined && place.kind !== 'open') throw strayText(text, place);
    frame.addField(target, readScalar(text, place));
  } catch (error) {
    throw within(key, error);
  }
}

export function strayTextIn({ place, target, parent }: Frame, text: string): Error {
  const list = place.kind === 'list' ? target : parent?.place.kind === 'list' && parent.target;
  return strayText(text, place, list !== false && list.key !== '' && list.joining === 'once');
}

function hasOnlyText({ childCount, fields }: Frame): boolean {
  return childCount === 0 && fields === undefined;
}

/** It has fields only where its mapping keeps the attributes of a nil element. */
function nilOf({ place, childCount, text, fields }: Frame): object | null {
  if (childCount > 0 || !isBlank(text)) throw misfit('An element with xsi:nil cannot have content');
  return fields !== undefined && place.mapping.hasNilKey === true
    ? { ...fields, [NIL_KEY]: true }
    : null;
}

function listOf(frame: Frame): unknown[] {
  if (!isBlank(frame.text)) throw strayTextIn(frame, frame.text);
  return frame.items ?? [];
}

/** An empty element is an object only if its mapping has fields. */
function isUntypedText(frame: Frame): boolean {
  const { place, text } = frame;
  if (place.kind !== 'open' || !hasOnlyText(frame) || place.members.text !== undefined) {
    return false;
  }
  return !place.members.areListed || !isBlank(text);
}

/** With no type, an element is a list if all its children are named as the writer names items. */
function untypedListOf({ namedItemCount, childCount, fields, repeated }: Frame): unknown {
  if (namedItemCount === 0 || namedItemCount < childCount) return undefined;
  const values = Object.values(fields ?? {});
  if (values.length !== 1) return undefined;
  return repeated === undefined ? values : values[0];
}

function objectOf({ place, order, fields = {} }: Frame): Record<string, unknown> {
  if (order !== undefined && place.mapping.sequence?.check(order) === true) {
    fields[ORDER_KEY] = order;
  }
  for (const { key, isList } of place.members.implied) {
    if (!Object.hasOwn(fields, key)) fields[key] = isList ? [] : null;
  }
  return fields;
}

/** Puts the text of an object under its key. */
function addText(frame: Frame): void {
  const member = frame.place.members.text;
  if (member !== undefined) addMappedText(frame, member);
  else if (!isBlank(frame.text)) addUnmappedText(frame);
}

function addMappedText(frame: Frame, member: Member): void {
  const { place, text, pieces, childCount } = frame;
  const target = place.targetOf(member);
  if (pieces !== undefined) {
    if (pieces.length > 0) frame.addField(target, pieces);
    return;
  }
  const isMixed = target.place.kind === 'list';
  // Whitespace is data only where it is all the content, and '' only where no element could stand.
  const isAllContent =
    childCount === 0 && (text === '' ? place.members.elements.size === 0 : !isMixed);
  if (isBlank(text) && !isAllContent) return;
  if (isMixed) frame.addField(target, text === '' ? [] : [text]);
  else addScalar(frame, target, text);
}

/** Text that no field is mapped to goes to the key `value`. */
function addUnmappedText(frame: Frame): void {
  const { place, text } = frame;
  const { byKey, areListed } = place.members;
  const member = byKey.get(TEXT_KEY);
  const unmapped = areListed ? place.unmapped : 'keep';
  if (unmapped === 'throw' || (member === undefined && place.kind !== 'open')) {
    throw strayTextIn(frame, text);
  }
  const isSkipped = member === undefined ? unmapped === 'omit' : member.role === 'ignored';
  if (!isSkipped) addScalar(frame, place.targetOfKey(TEXT_KEY), text);
}

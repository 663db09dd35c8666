// The children of an element whose type has a wildcard.
import { type ChildSorter, ELEMENTS_KEY } from '../mapping/lossless.js';
import { VARIANT_KEY } from '../mapping/model.js';
import { Fault } from '../xml/error.js';
import type { Cursor, RecordedElement, Tag } from '../xml/parser/cursor.js';
import { foreignElementOf, nameOf } from './foreign-elements.js';
import type { Frame } from './frame.js';
import { memberOfElement, targetOfMember } from './matching.js';
import { notAllowed } from './misfits.js';
import type { Place, Target } from './place.js';
import { readScalar } from './scalars.js';

/** A sorter follows the content model, so it must not hear again of a child that was waited for. */
const lastSorted = new WeakMap<
  Frame,
  { sort: ChildSorter; index: number; key: string | undefined }
>();

/** The key that the content model gives the next child of `parent`. Undefined if it allows no such child. */
export function sortedKeyOf(tag: Tag, parent: Frame): string | undefined {
  const { childCount, place } = parent;
  const sorter = place.mapping.wildcard?.sorter;
  if (sorter === undefined) return undefined;
  let sorted = lastSorted.get(parent);
  if (sorted?.index !== childCount) {
    const sort = sorted?.sort ?? sorter();
    lastSorted.set(parent, (sorted = { sort, index: childCount, key: sort(tag.uri, tag.local) }));
  }
  return sorted.key;
}

/** Under `lossless`. Undefined for a child that goes to `xmlElements`, and while the cursor waits. */
export function targetOfSortedChild(tag: Tag, parent: Frame, cursor: Cursor): Target | undefined {
  const { place } = parent;
  const key = sortedKeyOf(tag, parent);
  if (key === ELEMENTS_KEY) {
    const element = cursor.element(tag);
    if (element === undefined) return undefined;
    parent.order?.push(key);
    parent.addField({ key, joining: 'as item', place }, foreignElementOf(element, cursor.scope));
    return undefined;
  }
  const { members, unmapped } = place;
  const member =
    key === undefined ? memberOfElement(tag, parent, cursor.scope) : members.byKey.get(key);
  if (member !== undefined) return targetOfMember(member, place);
  if (unmapped === 'omit') return undefined;
  throw notAllowed(nameOf(tag), members.elements.keys());
}

/**
 * Whether a child that a validator has let pass at a wildcard is about to fill a field. Nothing has
 * checked it against that field's type, so in a validated document it must not.
 */
export function posesAsField(tag: Tag, target: Target | undefined, parent: Frame): boolean {
  if (sortedKeyOf(tag, parent) !== ELEMENTS_KEY || target === undefined) return false;
  return target.key === VARIANT_KEY || parent.place.members.byKey.has(target.key);
}

/**
 * For a child that has the local name of a global element, but not its namespace. It may be a slip of
 * the sender, or be something else that the wildcard allows. So it has that type only if it fits it.
 */
export function targetOfNamesake(
  tag: Tag,
  target: Target,
  parent: Frame,
  cursor: Cursor,
): Target | undefined {
  const element = cursor.element(tag);
  if (element === undefined) return undefined;
  return fits(element, target.place) ? target : { ...target, place: parent.place.untyped };
}

function fits({ attributes, content }: RecordedElement, place: Place): boolean {
  const { members, mapping } = place;
  const children = content.filter((it) => typeof it !== 'string');
  const knowsAttributes =
    mapping.skipsUnknownAttributes === true ||
    attributes.every(({ local, uri }) => uri !== '' || members.attributes.has(local));
  const knowsChildren =
    mapping.wildcard !== undefined || children.every(({ local }) => members.elements.has(local));
  if (!knowsAttributes || !knowsChildren || place.kind !== 'scalar') {
    return knowsAttributes && knowsChildren;
  }
  try {
    readScalar(content.filter((it) => typeof it === 'string').join(''), place);
    return true;
  } catch (error) {
    if (error instanceof Fault) return false;
    throw error;
  }
}

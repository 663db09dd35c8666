// Where a child element goes. Each function here gives undefined for an element that is skipped,
// and also when it has made the cursor wait.
import { ENTRY, nameOfItems } from '../options/naming.js';
import type { Cursor, Tag } from '../xml/parser/cursor.js';
import { keyAttributeOf } from './entries.js';
import type { Frame } from './frame.js';
import {
  isForeign,
  isSurelyOwn,
  isWildNamesake,
  keyOf,
  memberOfElement,
  targetOfMember,
  targetOfUnmapped,
} from './matching.js';
import type { Member } from './members.js';
import { notAllowed, strayElement } from './misfits.js';
import { posesAsField, targetOfNamesake, targetOfSortedChild } from './open-children.js';
import type { Target } from './place.js';
import { sharedNames } from './sibling-names.js';

const MOST_REMEMBERED = 100;

export function targetOfChild(tag: Tag, parent: Frame, cursor: Cursor): Target | undefined {
  const { kind, rules, isUntyped, lastChildren } = parent.place;
  if (kind === 'list') return targetOfItem(tag, parent, cursor);
  if (isUntyped && isPlain(tag, parent)) return targetOfUntyped(tag, parent);
  // Most objects have the children of the one before, and comparing a name is cheaper than hashing it.
  const last = lastChildren[parent.childCount];
  if (last !== undefined && last.name.local === tag.local) {
    if (isSurelyOwn(tag, last.name, last.target.place, parent)) return last.target;
  }
  if (kind === 'scalar') throw strayElement(tag.local);
  const target = targetOfField(tag, parent, cursor);
  if (rules.isValidated && posesAsField(tag, target, parent)) return undefined;
  if (target === undefined) return undefined;
  if (rules.naming.keyName) parent.names.claim(target.key, tag.local);
  else if (parent.childCount < MOST_REMEMBERED) remember(tag, parent);
  return target;
}

/** Whether no rule about names can give a child another key than its local name. */
function isPlain({ prefix, local }: Tag, { place, hasNames }: Frame): boolean {
  return prefix === '' && local !== ENTRY.local && !hasNames && !place.rules.naming.keyName;
}

/** The children of an element with no type have none either. */
function targetOfUntyped({ local }: Tag, parent: Frame): Target {
  if (local === untypedItemNameIn(parent)) parent.namedItemCount++;
  return { key: local, joining: 'may repeat', place: parent.place };
}

/** Notes the member of a child if no other member has its local name. */
function remember({ local }: Tag, { place, childCount }: Frame): void {
  if (place.members.prefixed.size > 0) return;
  if (local === ENTRY.local || place.mapping.wildcard !== undefined) return;
  const [member, rival] = place.members.elements.get(local) ?? [];
  if (member?.name === undefined || member.role === 'ignored' || rival !== undefined) return;
  place.lastChildren[childCount] = { name: member.name, target: place.targetOf(member) };
}

/**
 * Each child of a list is an item, unless it lacks the items' name and a sibling has it.
 * @param reach How many characters ahead such a sibling is looked for.
 */
export function targetOfItem(
  tag: Tag,
  list: Frame,
  cursor: Cursor,
  reach?: number,
): Target | undefined {
  const { item, itemNames, unmapped } = list.place;
  if (itemNames === undefined) return item;
  if (itemNames.includes(tag.local)) {
    list.namedItemCount++;
    return item;
  }
  if (list.namedItemCount === 0) {
    const hasNamedItem = (list.names.hasNamedItem ??= cursor
      .siblings(tag, reach)
      ?.some((it) => typeof it !== 'string' && itemNames.includes(it.local)));
    if (hasNamedItem !== true) return cursor.isWaiting ? undefined : item;
  }
  if (unmapped === 'omit') return undefined;
  throw notAllowed(tag.local, itemNames);
}

function targetOfField(tag: Tag, parent: Frame, cursor: Cursor): Target | undefined {
  const { place } = parent;
  const { wildcard, lossless } = place.mapping;
  if (lossless?.elements) return targetOfSortedChild(tag, parent, cursor);
  const keyAttribute = keyAttributeOf(tag, place, cursor);
  if (cursor.isWaiting) return undefined;
  const member = keyAttribute ? undefined : memberOfElement(tag, parent, cursor.scope);
  if (member !== undefined && hasRightTo(member, tag, parent, cursor)) {
    const target = targetOfMember(member, place);
    const isNamesake = target && wildcard && isWildNamesake(tag, member, parent, cursor.scope);
    return isNamesake ? targetOfNamesake(tag, target, parent, cursor) : target;
  }
  if (wildcard !== undefined && tag.uri !== parent.tag.uri) return undefined;
  if (keyAttribute === undefined) return targetOfUnknown(tag, member, parent, cursor);

  const key = keyAttribute.value;
  const known = place.members.byKey.get(key);
  const target = known
    ? targetOfMember(known, place)
    : targetOfUnmapped(key, key, place, 'elements');
  return target && { ...target, keyAttribute };
}

/** @param lost The member that has the element's local name, and belongs to a sibling. */
function targetOfUnknown(
  tag: Tag,
  lost: Member | undefined,
  parent: Frame,
  cursor: Cursor,
): Target | undefined {
  const { place } = parent;
  const bareKey = keyOf(tag.local, place);
  const member = place.members.byKey.get(bareKey);
  const keepsPrefix =
    lost !== undefined ||
    (member ? !hasRightTo(member, tag, parent, cursor) : !mayBorrow(bareKey, tag, parent, cursor));
  if (cursor.isWaiting) return undefined;
  if (keepsPrefix && tag.prefix !== '') {
    const [name, key] = [`${tag.prefix}:${tag.local}`, `${tag.prefix}:${bareKey}`];
    return targetOfUnmapped(name, key, place, 'elements');
  }
  if (tag.local !== untypedItemNameIn(parent)) {
    return targetOfUnmapped(tag.local, bareKey, place, 'elements');
  }
  parent.namedItemCount++;
  return { key: bareKey, joining: 'may repeat', place: place.item.place };
}

/**
 * A foreign element stands for a member only if no sibling in another namespace has its local name.
 * The member's type decides how the element is read, so this has to be known beforehand.
 */
function hasRightTo(member: Member, tag: Tag, parent: Frame, cursor: Cursor): boolean {
  if (!isForeign(tag, member, parent, cursor.scope)) return true;
  const { names } = parent;
  if (names.shared === undefined) {
    const siblings = parent.has(member.key) ? undefined : cursor.siblings(tag);
    if (siblings === undefined) return false;
    names.shared = sharedNames(siblings);
    names.earlierKeys = new Set(Object.keys(parent.fields ?? {}));
  }
  return !names.shared.has(tag.local) && names.earlierKeys?.has(member.key) !== true;
}

/**
 * The same rule for a key with no type. Here there is no need to look ahead, which would record most
 * of a SOAP message: a foreign element takes the key, and its value is moved if a namesake comes.
 */
function mayBorrow(key: string, tag: Tag, parent: Frame, { scope }: Cursor): boolean {
  const needsToBorrow = isForeign(tag, undefined, parent, scope);
  if (!needsToBorrow && !parent.has(key)) return true;
  const borrowed = (parent.names.borrowedKeys ??= new Map<string, Tag | 'shared'>());
  const holder = borrowed.get(key);
  if (holder === undefined) {
    if (parent.has(key)) return !needsToBorrow;
    borrowed.set(key, tag);
    return true;
  }
  if (holder !== 'shared') {
    if (holder.uri === tag.uri) return true;
    parent.renameField(key, `${holder.prefix}:${key}`);
    borrowed.set(key, 'shared');
  }
  return !needsToBorrow;
}

/** The name that the writer would give the items, if this element with no type were a list. */
function untypedItemNameIn({ place, tag, target, parent }: Frame): string | undefined {
  if (place.kind !== 'open' || place.mapping.list === false) return undefined;
  const { naming } = place.rules;
  if (parent === undefined) return naming.strayItem.local;
  if (target.key === '' && target.keyAttribute === undefined) return tag.local;
  if (tag.local === ENTRY.local && target.key !== tag.local) return naming.strayItem.local;
  if (naming.lists === 'unwrapped') return undefined;
  return nameOfItems(target.key, place.mapping, naming)?.local ?? tag.local;
}

// Which field a name in the document stands for.
import { show } from '../checks.js';
import { keyOfName } from '../options/naming.js';
import { Fault, ServerFault } from '../xml/error.js';
import type { Name } from '../xml/names.js';
import { type Scope, XML_URI, XSI } from '../xml/namespaces.js';
import type { Tag } from '../xml/parser/cursor.js';
import type { Frame } from './frame.js';
import type { Member, Members } from './members.js';
import { notAllowed } from './misfits.js';
import type { Place, Target } from './place.js';
import type { ReadSettings, RootName } from './settings.js';

const LONGEST_URI_SHOWN = 200;

/** What a prefix of the mapping means at `place`, which is inside `parent`. */
function mappedUri(prefix: string, place: Place, parent: Frame | undefined): string | undefined {
  let uri = prefix === 'xml' ? XML_URI : place.xmlns?.get(prefix);
  for (let frame = parent; uri === undefined && frame !== undefined; frame = frame.parent) {
    uri = frame.place.xmlns?.get(prefix);
  }
  return uri;
}

/**
 * The namespace of a member's name. A prefix that the mapping does not declare, as in the key
 * `'itunes:title'` of a schema, means what it means in the document.
 * @param ifNone For a name with no prefix, where the mapping has no default namespace.
 */
function uriOf(member: Member, owner: Frame, scope: Scope, ifNone: string): string | undefined {
  const prefix = member.name?.prefix ?? '';
  const uri = mappedUri(prefix, owner.place.targetOf(member).place, owner);
  if (uri !== undefined || prefix === '') return uri ?? ifNone;
  return scope.uriOf(prefix) ?? (prefix === XSI.prefix ? XSI.uri : undefined);
}

/** The member that a child element stands for. Its namespace counts only where there is a choice. */
export function memberOfElement(tag: Tag, parent: Frame, scope: Scope): Member | undefined {
  const { members, mapping } = parent.place;
  const prefixed = tag.prefix === '' ? undefined : memberOfPrefixed(tag, members);
  if (prefixed !== undefined) return prefixed;
  const named = members.elements.get(tag.local);
  if (named === undefined || (named.length === 1 && mapping.wildcard === undefined)) {
    return named?.[0];
  }
  const [first, second] = named.filter((it) => uriOf(it, parent, scope, '') === tag.uri);
  if (second !== undefined) {
    const reason = `The mapping gives ${show(first?.key)} and ${show(second.key)} one name`;
    throw new ServerFault('XML_INVALID_NAME', reason);
  }
  if (first !== undefined || (tag.uri !== '' && tag.uri !== parent.tag.uri)) return first;
  // A sender who has only the namespace of a known element wrong has not sent a foreign one.
  if (named.length === 1) return named[0];
  return named.find((it) => uriOf(it, parent, scope, tag.uri) === tag.uri);
}

function memberOfPrefixed({ prefix, local }: Tag, { prefixed }: Members): Member | undefined {
  return prefixed.size === 0 ? undefined : prefixed.get(`${prefix}:${local}`);
}

/** The one of `named` that is in this namespace. No default namespace holds for an attribute. */
export function attributeIn(
  uri: string,
  named: readonly Member[],
  owner: Frame,
  scope: Scope,
): Member | undefined {
  return named.find((it) => (it.name?.prefix ? uriOf(it, owner, scope, '') : '') === uri);
}

/**
 * Whether an element is outside the namespace that its member has, or else its parent. It then gets
 * the member's key only if no sibling with the same local name has a better right to it.
 */
export function isForeign(
  tag: Tag,
  member: Member | undefined,
  parent: Frame,
  scope: Scope,
): boolean {
  // An element with no prefix has no other key to take than its local name.
  if (tag.prefix === '' && (!member?.name?.prefix || member.key === tag.local)) return false;
  if (memberOfPrefixed(tag, parent.place.members) !== undefined) return false;
  const { uri } = parent.tag;
  return tag.uri !== (member === undefined ? uri : uriOf(member, parent, scope, uri));
}

/** For the end of an error's message. Empty unless the element is foreign to the field that it is read as. */
export function hintForForeign({ tag, target, parent }: Frame, scope: Scope): string {
  const member = parent?.place.members.byKey.get(target.key);
  if (parent === undefined || member?.name?.prefix !== '') return '';
  if (!isForeign(tag, member, parent, scope)) return '';
  const name = show(`${tag.prefix}:${tag.local}`);
  return `; but if ${name} is not your field ${show(member.key)}, add the key ${name} to your schema`;
}

/** A quick test for the usual element, which has no prefix or is in the namespace that its mapping gives. */
export function isSurelyOwn(tag: Tag, { prefix }: Name, place: Place, parent: Frame): boolean {
  return (prefix === '' && tag.prefix === '') || tag.uri === mappedUri(prefix, place, parent);
}

/** Whether a member is one of those that a wildcard adds, and an element has only its local name. */
export function isWildNamesake(tag: Tag, member: Member, parent: Frame, scope: Scope): boolean {
  const isWild = parent.place.mapping.fields?.has(member.key) !== true;
  return isWild && uriOf(member, parent, scope, '') !== tag.uri;
}

/** The key of a name that no mapping knows, with its prefix if it is to keep that. */
export function keyOf(local: string, { rules }: Place, prefix = ''): string {
  const key = keyOfName(local, rules.naming);
  return prefix === '' ? key : `${prefix}:${key}`;
}

/** Undefined for a field that is ignored. */
export function targetOfMember(member: Member, place: Place): Target | undefined {
  return member.role === 'ignored' ? undefined : place.targetOf(member);
}

/** For a name that no mapping gives. Undefined if it is to be skipped. */
export function targetOfUnmapped(
  name: string,
  key: string,
  place: Place,
  among: 'elements' | 'attributes',
): Target | undefined {
  const { members, unmapped, mapping } = place;
  const member = members.byKey.get(key);
  // Where `keyName` has led to a field, the name is as good as mapped.
  if (members.areListed && unmapped !== 'keep' && (member === undefined || key === name)) {
    if (unmapped === 'omit') return undefined;
    const isAllowed = among === 'elements' && mapping.wildcard?.takesKeys === true;
    if (!isAllowed) throw notAllowed(name, members[among].keys());
  }
  // The name becomes the key, so the type of a field with that key has to hold for it.
  return member === undefined ? place.targetOfKey(key) : targetOfMember(member, place);
}

export function requireRoot({ local, uri }: Tag, { rootNames }: ReadSettings): void {
  if (rootNames === undefined) return;
  if (rootNames.some((it) => it.local === local && (it.uri ?? uri) === uri)) return;
  const shown = (name: RootName): string =>
    show(name.local) +
    (name.uri === undefined ? '' : ` in ${name.uri.slice(0, LONGEST_URI_SHOWN) || 'no namespace'}`);
  const given = shown({ local, uri: rootNames[0]?.uri === undefined ? undefined : uri });
  const wanted = [...new Set(rootNames.map(shown))].join(' or ');
  throw new Fault('XML_INVALID_NAME', `The root is ${given}, and must be ${wanted}`);
}

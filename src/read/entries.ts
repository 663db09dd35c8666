// A key that is no XML name is written as `<entry key="…">`. A schema may have an `entry` of its own.
import { ENTRY, ENTRY_KEY } from '../options/naming.js';
import { isLocalName } from '../xml/names.js';
import type { Cursor, RecordedElement, Tag } from '../xml/parser/cursor.js';
import type { Attribute } from '../xml/parser/parser.js';
import { isBlank } from '../xml/whitespace.js';
import type { Members } from './members.js';
import type { Place } from './place.js';

/** The attribute that gives a child of `place` its key, if it is such an entry. The cursor may wait. */
export function keyAttributeOf(tag: Tag, place: Place, cursor: Cursor): Attribute | undefined {
  if (tag.local !== ENTRY.local) return undefined;
  const key = tag.attributes.find(({ local, uri }) => local === ENTRY_KEY.local && uri === '');
  const own = place.members.elements.get(ENTRY.local);
  if (key === undefined || own === undefined) return key;
  const field = place.members.byKey.get(key.value);
  if (field !== undefined && field.name === undefined) return key;
  // An unknown key would be refused here, so the element can only be the schema's own `entry`.
  if (field === undefined && place.unmapped === 'throw') return undefined;

  const declared = own
    .map((member) => place.targetOf(member).place.members)
    .find((it) => it.attributes.has(ENTRY_KEY.local) || it.elements.has(ENTRY_KEY.local));
  if (declared === undefined) return key;
  // The schema's own `entry` has a `key` too. We write no entry for a key that is a name.
  if (isLocalName(key.value)) return undefined;
  const element = cursor.element(tag);
  return element === undefined || fits(element, declared) ? undefined : key;
}

/** Whether all that the element holds is a field of the declared `entry`. */
function fits({ content }: RecordedElement, { elements, attributes, text }: Members): boolean {
  const held = content.filter((it) => typeof it !== 'string' || !isBlank(it));
  if (held.length === 0) return attributes.has(ENTRY_KEY.local);
  return held.every((it) => (typeof it === 'string' ? text !== undefined : elements.has(it.local)));
}

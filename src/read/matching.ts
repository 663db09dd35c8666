// Which member a name in the document stands for, where its local name alone does not settle that.
import { show } from '../checks.js';
import type { Member } from './members.js';
import { ENTRY_KEY, unmappedKey } from '../options/naming.js';
import type { Place } from './place.js';
import type { ReadSettings } from './settings.js';
import { Fault, within } from '../xml/error.js';
import { XML_URI } from '../xml/namespaces.js';
import type { Attribute } from '../xml/parser/parser.js';
import type { Frame } from './frame.js';

const LONGEST_URI_SHOWN = 200;

/** What a prefix of the mapping means at `place`, which is inside the `open` elements. */
function mappedUri(prefix: string, place: Place, open: readonly Frame[]): string | undefined {
  let uri = prefix === 'xml' ? XML_URI : place.uriOf(prefix);
  for (let index = open.length - 1; uri === undefined && index >= 0; index--) {
    uri = open[index]?.place.uriOf(prefix);
  }
  return uri;
}

/** The one of `named` that is in this namespace. */
export function elementIn(
  uri: string,
  named: readonly Member[],
  open: readonly Frame[],
): Member | undefined {
  const [first, second] = named.filter(
    ({ name, place }) => (mappedUri(name?.prefix ?? '', place, open) ?? '') === uri,
  );
  if (second !== undefined) {
    const reason = `The mapping gives ${show(first?.key)} and ${show(second.key)} one name`;
    throw new Fault('XML_INVALID_NAME', reason);
  }
  // A sender who has only the namespace of a known element wrong has not sent a foreign one.
  const isSlip = named.length === 1 && (uri === '' || uri === open.at(-1)?.uri);
  return first ?? (isSlip ? named[0] : undefined);
}

/** As `elementIn`. No default namespace holds for an attribute. */
export function attributeIn(
  uri: string,
  named: readonly Member[],
  open: readonly Frame[],
): Member | undefined {
  return named.find(
    ({ name, place }) => (name?.prefix ? mappedUri(name.prefix, place, open) : '') === uri,
  );
}

/** The member for a name that no mapping gives. Undefined if it is to be passed over. */
export function unnamed(
  { members, unmapped }: Place,
  name: string,
  among: 'elements' | 'attributes',
  isAllowed = false,
): Member | undefined {
  if (members.areListed && unmapped === 'omit') return undefined;
  if (members.areListed && unmapped === 'throw' && !isAllowed) {
    throw within(name, unmappedKey(name, members[among].keys()));
  }
  // The name becomes the key, so the type of a field with that key has to hold for it.
  return members.byKey.get(name) ?? members.other(name);
}

/** The attribute that makes an `entry` stand for a key, unless a mapping says that it is data. */
export function keyOfEntry(
  attributes: readonly Attribute[],
  named: readonly Member[] | undefined,
): Attribute | undefined {
  if (named?.some(({ place }) => place.members.attributes.has(ENTRY_KEY.local))) return undefined;
  return attributes.find(({ local, uri }) => local === ENTRY_KEY.local && uri === '');
}

export function requireRoot(local: string, uri: string, { root, rootName }: ReadSettings): void {
  if (rootName === undefined) return;
  const expected = mappedUri(rootName.prefix, root, []);
  if (local === rootName.local && (expected ?? uri) === uri) return;
  const inNamespace = (it: string): string =>
    expected === undefined ? '' : ` in ${it.slice(0, LONGEST_URI_SHOWN) || 'no namespace'}`;
  const given = show(local) + inNamespace(uri);
  const wanted = show(rootName.local) + inNamespace(expected ?? '');
  throw new Fault('XML_INVALID_NAME', `The root is ${given}, and must be ${wanted}`);
}

// Reads the attributes of an element that has just been opened.
import { VARIANT_KEY } from '../mapping/model.js';
import { unknownVariant } from '../options/naming.js';
import { booleanOf } from '../xml/booleans.js';
import { type Scope, XML_URI, XSI } from '../xml/namespaces.js';
import type { Attribute } from '../xml/parser/parser.js';
import { nameOf } from './foreign-elements.js';
import type { Frame } from './frame.js';
import { attributeIn, keyOf, targetOfMember, targetOfUnmapped } from './matching.js';
import { notAllowed, strayAttribute } from './misfits.js';
import { keeperOf } from './open-attributes.js';
import type { Target } from './place.js';
import { sharedNames } from './sibling-names.js';
import { addScalar } from './values.js';

export function readAttributes(frame: Frame, scope: Scope): void {
  const { attributes } = frame.tag;
  const hasPrefixes = attributes.some(({ prefix }) => prefix !== '');
  if (hasPrefixes) readXsiAttributes(frame, scope);
  if (frame.isNil && frame.place.mapping.hasNilKey !== true) return;
  const shared = hasPrefixes && attributes.length > 1 ? sharedNames(attributes) : undefined;
  for (const attribute of attributes) {
    if (attribute === frame.target.keyAttribute) continue;
    const hasNamesake = shared?.has(attribute.local) === true;
    const target = targetOfAttribute(attribute, hasNamesake, frame, scope);
    if (target === undefined) continue;
    if (frame.place.rules.naming.keyName) frame.names.claim(target.key, attribute.local);
    const keeper = target.place.mapping.holdsPrefixes === true ? keeperOf(frame, scope) : undefined;
    addScalar(frame, target, keeper?.withPrefixes(attribute.value) ?? attribute.value);
  }
}

/** `xsi:nil` and `xsi:type` decide how the rest of the element is read. */
export function readXsiAttributes(frame: Frame, scope: Scope): void {
  for (const { uri, local, value } of frame.tag.attributes) {
    if (uri !== XSI.uri) continue;
    if (local === 'nil') frame.isNil = booleanOf(value.trim()) === true;
    if (local === 'type') applyVariant(frame, value.trim(), scope);
  }
}

function applyVariant(frame: Frame, typeName: string, scope: Scope): void {
  const { place } = frame;
  const { variants, variantNameOf } = place.mapping;
  if (variants === undefined) return;
  const colon = typeName.indexOf(':');
  const local = typeName.slice(colon + 1);
  const uri = scope.uriOf(typeName.slice(0, Math.max(colon, 0))) ?? '';
  const name = variantNameOf === undefined ? local : variantNameOf(uri, local);
  const variant = name === undefined ? undefined : place.variant(name);
  if (variant !== undefined) {
    frame.place = variant;
    frame.addField({ key: VARIANT_KEY, joining: 'once', place }, name);
  } else if (place.readAs === undefined && place.members.areListed) {
    throw unknownVariant(local, place.mapping);
  }
}

/** Undefined if the attribute is no data, or has gone to `xmlAttributes`. */
function targetOfAttribute(
  attribute: Attribute,
  hasNamesake: boolean,
  frame: Frame,
  scope: Scope,
): Target | undefined {
  const { local, prefix, uri } = attribute;
  const { place } = frame;
  const { members, kind, unmapped } = place;
  const skipsUnknown = uri === XSI.uri || place.mapping.skipsUnknownAttributes === true;
  const named = members.attributes.get(local);
  const isSure = named?.length === 1 && !skipsUnknown && !hasNamesake;
  const member = isSure ? named[0] : named && attributeIn(uri, named, frame, scope);
  if (member !== undefined) return targetOfMember(member, place);

  if (uri === XSI.uri || (members.constants.has(local) && named === undefined)) return undefined;
  const keeper = skipsUnknown ? keeperOf(frame, scope) : undefined;
  if (keeper?.keep(attribute) === false && unmapped !== 'omit') {
    throw notAllowed(nameOf(attribute), members.attributes.keys());
  }
  if (skipsUnknown || members.constants.has(local)) return undefined;
  if (kind === 'scalar' || kind === 'list') {
    if (unmapped === 'omit' || (uri === XML_URI && unmapped === 'keep')) return undefined;
    throw strayAttribute(local, place);
  }
  if (uri === XML_URI && unmapped === 'keep' && place.readAs && !members.areListed) {
    return undefined;
  }
  const kept = hasNamesake ? prefix : '';
  const name = kept === '' ? local : `${kept}:${local}`;
  return targetOfUnmapped(name, keyOf(local, place, kept), place, 'attributes');
}

// The errors for content that does not fit its mapping. Each names the option that would help.
import { show } from '../checks.js';
import { NO_MAPPING } from '../mapping/model.js';
import { unmappedKey } from '../options/naming.js';
import { Fault, within } from '../xml/error.js';
import { branchesOf } from './members.js';
import type { Place, Target } from './place.js';

const UNWRAP =
  "if the list is one element that repeats, set lists: 'unwrapped', or wrapped: false for its field";
const OMIT = "unmapped: 'omit' would skip it";

export function misfit(reason: string, remedy?: string): Fault {
  return new Fault('XML_INVALID_VALUE', remedy === undefined ? reason : `${reason}; ${remedy}`);
}

export function comesTwice({ key, place }: Target, parent: Place): Fault {
  const [field = NO_MAPPING] = parent.members.byKey.get(key)?.layers ?? [];
  const names = new Set(branchesOf(field).flatMap(({ name }) => name?.local ?? []));
  let remedy =
    "if it is a list, give it an array type, and set lists: 'unwrapped' or wrapped: false";
  if (place.kind === 'list') remedy = UNWRAP;
  else if (names.size > 1) remedy = `send only one of ${[...names].map(show).join(', ')}`;
  return misfit(`${show(key)} comes twice, and has room for one value`, remedy);
}

export function itemsOfTwoNames(one: string, other: string): Fault {
  return misfit(
    `${show(one)} and ${show(other)} are taken for the items of a list, ` +
      'but items that are only text must share one name',
    `${UNWRAP}; if the items do have several names, give a function as its item`,
  );
}

export function fieldAsItem(local: string): Fault {
  return misfit(
    `${show(local)} is a field of the list's items, but stands where an item belongs`,
    UNWRAP,
  );
}

/** @param mayBeUnwrapped Whether a repeated element may have been taken for the wrapper of a list. */
export function strayText(text: string, { kind }: Place, mayBeUnwrapped = false): Fault {
  const expected = kind === 'list' ? 'a list' : 'an object';
  const reason = `The text ${show(text.trim())} stands where ${expected} belongs`;
  return misfit(reason, mayBeUnwrapped ? UNWRAP : undefined);
}

export function strayElement(local: string): unknown {
  return within(local, misfit(`The element ${show(local)} stands where text belongs`));
}

export function strayAttribute(local: string, { kind, unmapped }: Place): unknown {
  if (unmapped === 'throw') return notAllowed(local, []);
  const reason = `The attribute ${show(local)} has no place on`;
  if (kind === 'list') return misfit(`${reason} a list`, `${OMIT}, and ${UNWRAP}`);
  return misfit(`${reason} a single value`, OMIT);
}

export function notAllowed(name: string, allowed: Iterable<string>): unknown {
  const { code, message } = unmappedKey(name, allowed);
  return within(name, new Fault(code, `${message}; ${OMIT}`));
}

import { show } from '../checks.js';
import { TEXT_KEY } from '../mapping/model.js';
import { makeRoomFor } from './keys.js';
import type { Member } from './members.js';
import type { Place } from './place.js';
import { Fault, type Step, within } from '../xml/error.js';
import { readScalar } from './scalars.js';

/** How a value joins its object. Where there is no type, a key that `may repeat` becomes a list. */
export type Joining = 'once' | 'may repeat' | 'as item';

export function isBlank(text: string): boolean {
  return text === '' || !/[^ \t\r\n]/.test(text);
}

export function misfit(reason: string): Fault {
  return new Fault('XML_INVALID_VALUE', reason);
}

export function joiningOf({ isUnwrappedList, place, role }: Member): Joining {
  if (isUnwrappedList) return 'as item';
  return place.kind === 'open' && role === 'element' && place.readAs === undefined
    ? 'may repeat'
    : 'once';
}

/** An open element, and the value that it is becoming. There is one for each level, used again. */
export class Frame {
  /** Its key in its parent. Unused in a list. */
  key = '';
  joining: Joining = 'once';
  local = '';
  /** Known only where its place has a wildcard. */
  uri = '';
  /** Of its start tag. */
  line = 0;
  column = 0;
  text = '';
  isNil = false;
  childCount = 0;
  /** How many of its children have the name that an untyped list's items would have. */
  lookalikeCount = 0;
  /** The keys of its children as they came, where its place has a sequence. */
  sequence: string[] | undefined = undefined;
  private fields: Record<string, unknown> | undefined = undefined;
  private items: unknown[] | undefined = undefined;
  /** The keys that have become lists by repeating. */
  private repeated: Set<string> | undefined = undefined;

  constructor(public place: Place) {}

  restart(place: Place, local: string, key: string, joining: Joining): void {
    this.place = place;
    this.local = local;
    this.key = key;
    this.joining = joining;
    this.text = '';
    this.isNil = false;
    this.childCount = this.lookalikeCount = 0;
    this.fields = this.items = this.repeated = this.sequence = undefined;
  }

  /** The steps of a path from here to an open child. */
  stepsTo({ key, joining }: Frame): Step[] {
    if (this.place.kind === 'list') return [this.items?.length ?? 0];
    const { fields = {} } = this;
    if (joining === 'once') return [key];
    if (!Object.hasOwn(fields, key)) return joining === 'as item' ? [key, 0] : [key];
    const isList = joining === 'as item' || this.repeated?.has(key) === true;
    return [key, isList ? (fields[key] as unknown[]).length : 1];
  }

  addItem(value: unknown): void {
    (this.items ??= []).push(value);
  }

  addField(key: string, value: unknown, joining: Joining): void {
    const fields = (this.fields ??= {});
    if (!Object.hasOwn(fields, key)) {
      // The second is what Fastify refuses in JSON.
      if (key === '__proto__' || (key === 'prototype' && this.key === 'constructor')) {
        throw new Fault('XML_INVALID_NAME', `The key ${key} is refused`);
      }
      makeRoomFor(key, fields);
      fields[key] = joining === 'as item' ? [value] : value;
    } else if (joining === 'once') {
      throw misfit(`${show(key)} comes twice, and has room for one value`);
    } else if (joining === 'as item' || this.repeated?.has(key) === true) {
      (fields[key] as unknown[]).push(value);
    } else {
      fields[key] = [fields[key], value];
      (this.repeated ??= new Set()).add(key);
    }
  }

  /** Reads an attribute or text. */
  addScalar(key: string, text: string, member: Member): void {
    try {
      const { place } = member;
      if (place.mapping.refusal !== undefined) throw misfit(place.mapping.refusal);
      if (place.readAs === undefined && place.kind !== 'open') throw textMisfit(text, place);
      const mayBeSeveral = member.isUnwrappedList || member.name === undefined;
      const joining = mayBeSeveral ? joiningOf(member) : 'once';
      this.addField(key, readScalar(text, place), joining);
    } catch (error) {
      throw within(key, error);
    }
  }

  /** The value, now that the element has ended. */
  finish(): unknown {
    const { place, text } = this;
    if (this.isNil) {
      if (this.childCount > 0 || !isBlank(text)) {
        throw misfit('An element with xsi:nil cannot have content');
      }
      return null;
    }
    const isTextAlone = this.childCount === 0 && this.fields === undefined;
    if (isTextAlone && place.readAs !== undefined) return readScalar(text, place);
    if (place.kind !== 'list') return this.finishObject(isTextAlone);
    if (!isBlank(text)) throw textMisfit(text, place);
    return this.items ?? [];
  }

  private finishObject(isTextAlone: boolean): unknown {
    const { place, text, childCount } = this;
    const { members } = place;
    const hasText = !isBlank(text);
    if (members.text !== undefined) {
      const isAllText =
        childCount === 0 &&
        (text === '' ? members.elements.size === 0 : members.text.place.kind !== 'list');
      if (hasText || isAllText) this.addText(members.text);
    } else if (place.kind === 'open' && isTextAlone && (hasText || !members.areListed)) {
      return text;
    } else if (hasText) {
      this.addUnmappedText(isTextAlone);
    }

    const fields = this.fields ?? {};
    if (this.lookalikeCount > 0 && this.lookalikeCount === childCount) {
      const [key = '', ...others] = Object.keys(fields);
      if (others.length === 0) return this.repeated === undefined ? [fields[key]] : fields[key];
    }
    if (this.sequence !== undefined) place.mapping.sequence?.check(this.sequence);
    for (const { key, whenMissing } of members.implied) {
      if (!Object.hasOwn(fields, key)) fields[key] = whenMissing === 'null' ? null : [];
    }
    return fields;
  }

  private addText(member: Member): void {
    // Mixed content is a list.
    if (member.place.kind === 'list') {
      this.addField(member.key, this.text === '' ? [] : [this.text], 'once');
    } else {
      this.addScalar(member.key, this.text, member);
    }
  }

  private addUnmappedText(isTextAlone: boolean): void {
    const { place, text } = this;
    const { byKey, areListed } = place.members;
    const known = byKey.get(TEXT_KEY);
    const isOpen = place.kind === 'open' && (!areListed || place.unmapped !== 'throw');
    if (!isOpen && (isTextAlone || known === undefined || place.unmapped === 'throw')) {
      throw textMisfit(text, place);
    }
    if (known === undefined && areListed && place.unmapped === 'omit') return;
    if (known?.role !== 'ignored') {
      this.addScalar(TEXT_KEY, text, known ?? place.members.other(TEXT_KEY));
    }
  }
}

function textMisfit(text: string, { kind }: Place): Fault {
  return misfit(
    `The text ${show(text.trim())} stands where ${kind === 'list' ? 'a list' : 'an object'} belongs`,
  );
}

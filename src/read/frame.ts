import type { Step } from '../xml/error.js';
import type { Tag } from '../xml/parser/cursor.js';
import { isBlank } from '../xml/whitespace.js';
import { makeRoomFor, refusedKey } from './keys.js';
import { comesTwice, fieldAsItem, itemsOfTwoNames } from './misfits.js';
import type { Place, Target } from './place.js';
import { SiblingNames } from './sibling-names.js';

/** An open element, and what has been gathered for its value. */
export class Frame {
  /** That of the target, until an `xsi:type` replaces it. */
  place: Place;
  text = '';
  isNil = false;
  childCount = 0;
  /** How many children have the name that the items of a list would have here. */
  namedItemCount = 0;
  /** The keys of its children and its text as they came, where its place has a sequence. */
  order: string[] | undefined = undefined;
  /** In mixed content under `lossless`: the texts that its children stand between. */
  pieces: string[] | undefined = undefined;
  fields: Record<string, unknown> | undefined = undefined;
  items: unknown[] | undefined = undefined;
  /** The keys that have become lists by repeating. */
  repeated: Set<string> | undefined = undefined;
  /** In a list, the name of the first item that was only text. */
  private textItemName: string | undefined = undefined;
  private knownNames: SiblingNames | undefined = undefined;

  constructor(
    readonly parent: Frame | undefined,
    readonly tag: Tag,
    readonly target: Target,
  ) {
    this.place = target.place;
  }

  /** What is known of the names of its children. Most elements never need it. */
  get names(): SiblingNames {
    return (this.knownNames ??= new SiblingNames());
  }

  get hasNames(): boolean {
    return this.knownNames !== undefined;
  }

  has(key: string): boolean {
    return this.fields !== undefined && Object.hasOwn(this.fields, key);
  }

  /** Notes where a text stands among the children. The parser may report one text in several parts. */
  noteText(order: string[], text: string): void {
    const { pieces } = this;
    const key = this.place.members.text?.key;
    if (key === undefined || (pieces === undefined ? isBlank(text) : text === '')) return;
    const isNew = order.at(-1) !== key;
    if (isNew) order.push(key);
    pieces?.push(isNew ? text : `${pieces.pop() ?? ''}${text}`);
  }

  addChild(child: Frame, value: unknown): void {
    if (this.place.kind !== 'list') {
      this.addField(child.target, value);
      return;
    }
    this.checkItem(child, value);
    if (this.items === undefined) this.items = [value];
    else this.items.push(value);
  }

  addField(target: Target, value: unknown): void {
    const { key, joining } = target;
    const fields = (this.fields ??= {});
    if (!Object.hasOwn(fields, key)) {
      // Fastify's JSON parser refuses constructor.prototype too.
      if (key === '__proto__' || (key === 'prototype' && this.target.key === 'constructor')) {
        throw refusedKey(key);
      }
      makeRoomFor(key, fields);
      fields[key] = joining === 'as item' ? [value] : value;
    } else if (joining === 'once') {
      throw comesTwice(target, this.place);
    } else if (this.holdsList(target)) {
      (fields[key] as unknown[]).push(value);
    } else {
      fields[key] = [fields[key], value];
      (this.repeated ??= new Set()).add(key);
    }
  }

  renameField(key: string, newKey: string): void {
    if (this.fields === undefined || !this.has(key)) return;
    this.addField({ key: newKey, joining: 'once', place: this.place }, this.fields[key]);
    Reflect.deleteProperty(this.fields, key);
    if (this.repeated?.delete(key) === true) this.repeated.add(newKey);
  }

  /** The steps of a path from here to an open child. */
  stepsTo({ target }: Frame): Step[] {
    if (this.place.kind === 'list') return [this.items?.length ?? 0];
    const { key, joining } = target;
    if (joining === 'once') return [key];
    if (!this.has(key)) return joining === 'as item' ? [key, 0] : [key];
    return [key, this.holdsList(target) ? (this.fields?.[key] as unknown[]).length : 1];
  }

  /** A list drops the names of its items, so it must not take what are really the fields of an object. */
  protected checkItem(item: Frame, value: unknown): void {
    const { local } = item.tag;
    if (item.fields !== undefined && this.isFieldOfItem(item)) throw fieldAsItem(local);
    if (typeof value === 'object' || local === (this.textItemName ??= local)) return;
    if (typeof this.place.mapping.item === 'function') return;
    if (this.place.itemNames?.includes(local) !== true) {
      throw itemsOfTwoNames(this.textItemName, local);
    }
  }

  /** Whether this element is really one item, and what was read as its item is one of its fields. */
  private isFieldOfItem({ tag: { local }, place, fields = {} }: Frame): boolean {
    const member = place.members.elements.get(local)?.[0];
    if (member === undefined || this.target.key === '' || local === this.tag.local) return false;
    if (this.place.itemNames?.includes(local) === true) return false;
    const keys = Object.keys(fields);
    const ofField = place.targetOf(member).place.members.byKey;
    return !keys.some((it) => place.members.byKey.has(it)) && keys.some((it) => ofField.has(it));
  }

  private holdsList({ key, joining }: Target): boolean {
    if (joining === 'as item') return Array.isArray(this.fields?.[key]);
    return this.repeated?.has(key) === true;
  }
}

// How much of an original value its JSON shows.
import { isList, isObject, isPlainObject } from '../checks.js';
import { parentOf } from '../mapping/classes.js';
import { instanceBehind, provenanceOf } from './classes.js';
import { jsonViewOf, type Key } from './json-view.js';
import { originalsOf } from './pairing.js';
import type { Replacements } from './replacements.js';

/** What a resolver gets. */
export interface VisiblePart {
  readonly value: unknown;
  /** Whether it holds an object that has an instance's class, and only some of its fields. */
  readonly hasStandIn: boolean;
}

/** Lasts for one conversion. */
export class Comparison {
  /** One difference deep down is one of every value around it, and is found only once. */
  private readonly differences = new WeakMap<object, unknown>();
  private standInCount = 0;

  constructor(private readonly replacements: Replacements | undefined) {}

  /** Whether `data` is all of `original`, and nothing else that only looks the same. */
  showsWhole(data: unknown, original: unknown, key: Key): boolean {
    if (this.replacements?.isDoubtful(original) === true) return false;
    return this.isSame(data, instanceBehind(original), key);
  }

  /** Whether two values have the same JSON, key order aside. */
  isSame(data: unknown, original: unknown, key: Key): boolean {
    if (data === original) return true;
    if (isObject(data) && isObject(original) && this.differences.get(data) === original) {
      return false;
    }
    const isSame = this.compare(data, original, key);
    if (!isSame && isObject(data)) this.differences.set(data, original);
    return isSame;
  }

  /** What `data` shows, with the original of each part that it shows whole. */
  visiblePartOf(data: unknown, original: unknown, key: Key): VisiblePart {
    const countBefore = this.standInCount;
    const value = this.trimmed(data, original, key);
    return { value, hasStandIn: this.standInCount > countBefore };
  }

  private trimmed(data: unknown, given: unknown, key: Key): unknown {
    const { replacements } = this;
    const original = replacements === undefined ? given : replacements.successorOf(given);
    if (original !== undefined && this.showsWhole(data, original, key)) {
      return instanceBehind(original);
    }
    const shown = jsonViewOf(data, key);
    if (!isObject(shown)) return shown;
    const json = jsonViewOf(original, key);
    const holder = replacements?.resultOf(given) ?? json;
    if (isList(shown)) {
      const originals = shown === holder ? shown : originalsOf(shown, isList(holder) ? holder : []);
      return shown.map((item, index) => this.trimmed(item, originals[index], index));
    }
    const members = new Map(isObject(holder) && !isList(holder) ? Object.entries(holder) : []);
    const entries = Object.entries(shown)
      .filter(([name, member]) => jsonViewOf(member, name) !== undefined)
      .map(([name, member]) => [name, this.trimmed(member, members.get(name), name)] as const);
    const fields = Object.fromEntries(entries);
    // An instance whose JSON is its own fields keeps its methods and its mapping.
    const keepsClass = json === original && isObject(json) && !isList(json) && !isPlainObject(json);
    const standIn: unknown = keepsClass
      ? Object.setPrototypeOf(fields, parentOf(json))
      : provenanceOf(original)?.standIn?.(fields);
    if (standIn !== undefined) this.standInCount++;
    return standIn ?? fields;
  }

  private compare(data: unknown, original: unknown, key: Key): boolean {
    const left = jsonViewOf(data, key);
    const right = jsonViewOf(original, key);
    if (!isObject(left) || !isObject(right)) {
      // A schema may write a BigInt as a number, and JSON has null for a hole in a list.
      if (typeof original === 'bigint' && typeof left === 'number') return String(left) === right;
      return typeof key === 'number' ? (left ?? null) === (right ?? null) : left === right;
    }
    if (isList(left) || isList(right)) {
      return isList(left) && isList(right) && this.sameItems(left, right);
    }

    const leftFields = new Map(Object.entries(left));
    const rightFields = new Map(Object.entries(right));
    for (const name of new Set([...leftFields.keys(), ...rightFields.keys()])) {
      if (!this.isSame(leftFields.get(name), rightFields.get(name), name)) return false;
    }
    return true;
  }

  private sameItems(left: readonly unknown[], right: readonly unknown[]): boolean {
    if (left.length !== right.length) return false;
    for (let index = 0; index < left.length; index++) {
      if (!this.isSame(left[index], right[index], index)) return false;
    }
    return true;
  }
}

// How much of an original value its JSON shows.
import { isList, isObject, isPlainObject } from '../checks.js';
import { parentOf } from '../mapping/classes.js';
import { jsonViewOf } from './json-view.js';

type Key = string | number;

/** Lasts for one conversion. */
export class Comparison {
  /** One difference deep down is one of every value around it, and is found only once. */
  private readonly differences = new WeakMap<object, unknown>();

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
  trimmed(data: unknown, original: unknown, key: Key): unknown {
    if (this.isSame(data, original, key)) return original;
    const shown = jsonViewOf(data, key);
    if (!isObject(shown)) return shown;
    const json = jsonViewOf(original, key);
    const members = new Map(isObject(json) ? Object.entries(json) : []);
    if (isList(shown)) {
      return shown.map((item, index) => this.trimmed(item, members.get(String(index)), index));
    }
    const entries = Object.entries(shown)
      .filter(([name, member]) => jsonViewOf(member, name) !== undefined)
      .map(([name, member]) => [name, this.trimmed(member, members.get(name), name)] as const);
    const copy = Object.fromEntries(entries);
    // An instance whose JSON is its own fields keeps its methods and its mapping.
    const keepsClass = json === original && isObject(json) && !isList(json) && !isPlainObject(json);
    return keepsClass ? Object.setPrototypeOf(copy, parentOf(json)) : copy;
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

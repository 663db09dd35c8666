// Finds the original of each item in a list that a filter may have shortened, sorted or copied.
// Position alone proves nothing, so items are told apart by the scalars that they show.
import { isList, isObject } from '../checks.js';
import { type Fields, jsonViewOf, type Key } from './json-view.js';
import { memberOf } from './originals.js';

/** How many levels of an item are looked at. Each nested list is paired too, so this bounds the work. */
const DEPTH = 5;
const MOST_CANDIDATES = 32;

/** Each is a path within an item and the scalar there, numbered since a list may repeat it. */
type Scalars = ReadonlySet<string>;

/** The original of each item, or undefined where that is not certain. */
export function originalsOf(
  items: readonly unknown[],
  originals: readonly unknown[],
): readonly unknown[] {
  if (originals.length === 0) return originals;
  const hasSameLength = items.length === originals.length;
  if (hasSameLength && (items.length === 1 || isTrimmedEvenly(items, originals))) return originals;

  const lineup = new Lineup(items, originals);
  if (hasSameLength && lineup.isInOrder()) return lineup.originalsInPlace();
  return Array.from(items, (_, index) => lineup.onlyOriginalOf(index));
}

/** The usual case, which is quick to see: each item is its original, less as many fields as the rest. */
function isTrimmedEvenly(items: readonly unknown[], originals: readonly unknown[]): boolean {
  const first = countOmitted(items[0], originals[0], 0, DEPTH);
  return items.every((item, index) => countOmitted(item, originals[index], index, DEPTH) === first);
}

/** How many fields of the JSON of `original` an item lacks. NaN if it differs in any other way. */
function countOmitted(item: unknown, original: unknown, key: Key, depth: number): number {
  if (item === original || depth === 0) return 0;
  const part = viewOf(item, key);
  if (part === undefined) return 1;
  const whole = viewOf(original, key);
  // A schema may turn 1 into '1'.
  if (!isObject(part)) return !isObject(whole) && textOf(part) === textOf(whole) ? 0 : NaN;
  if (!isObject(whole) || isList(part) !== isList(whole)) return NaN;
  let count = 0;
  if (isList(part) && isList(whole)) {
    if (part.length !== whole.length) return NaN;
    for (const [at, it] of part.entries()) count += countOmitted(it, whole[at], at, depth - 1);
    return count;
  }
  const names = Object.keys(part);
  for (const name of names) {
    count += countOmitted((part as Fields)[name], memberOf(whole, name), name, depth - 1);
  }
  return count + Object.keys(whole).length - names.length;
}

/** The items of a list beside the originals that they may come from. */
class Lineup {
  private readonly shown: readonly Scalars[];
  private readonly held: readonly Scalars[];
  /** For each scalar, the indexes of the originals that have it. */
  private readonly holders = new Map<string, number[]>();

  constructor(
    items: readonly unknown[],
    private readonly originals: readonly unknown[],
  ) {
    // An original may lead to far more than its item shows, so only the items' paths are followed.
    const paths = new Set<string>();
    const notePath = (path: string): boolean => paths.add(path).size > 0;
    const isShown = (path: string): boolean => paths.has(path);
    this.shown = Array.from(items, (it, index) => scalarsOf(it, index, notePath));
    this.held = Array.from(originals, (it, index) => scalarsOf(it, index, isShown));
    for (const [index, scalars] of this.held.entries()) {
      for (const scalar of scalars) {
        const holders = this.holders.get(scalar) ?? [];
        if (holders.push(index) === 1) this.holders.set(scalar, holders);
      }
    }
  }

  /** One item may resemble no original at all: if the rest are in place, it has replaced its own. */
  isInOrder(): boolean {
    const [doubtful, ...more] = [...this.shown.keys()].filter((index) => !this.isUnmoved(index));
    return doubtful === undefined || (more.length === 0 && !this.candidatesFor(doubtful));
  }

  /**
   * The original at each item's index. There is none for an item that could as well come from an
   * original whose own item differs from it: the filter may have moved the two, and hidden the other.
   */
  originalsInPlace(): readonly unknown[] {
    const changed = [...this.shown.keys()].filter((it) => !isSame(this.shown[it], this.held[it]));
    return this.originals.map((original, index) => {
      if (!this.fits(index, index)) return original;
      const candidates = this.candidatesFor(index) ?? changed;
      const rivals = candidates.length < changed.length ? candidates : changed;
      const isRival = (it: number): boolean =>
        this.fits(index, it) &&
        !isSame(this.shown[it], this.held[it]) &&
        !isSame(this.shown[it], this.shown[index]);
      return rivals.length > MOST_CANDIDATES || rivals.some(isRival) ? undefined : original;
    });
  }

  /** The original that has all that the item shows, if there is exactly one. */
  onlyOriginalOf(index: number): unknown {
    const candidates = this.candidatesFor(index) ?? [];
    const [first = -1] = candidates;
    // Equal strings or numbers are one original, however often they come.
    const isPrimitive = !isObject(this.originals[first]);
    if (candidates.length > MOST_CANDIDATES && !isPrimitive) return undefined;
    const matches = candidates
      .slice(0, MOST_CANDIDATES)
      .filter((it) => this.fits(index, it))
      .map((it) => this.originals[it]);
    return new Set(matches).size === 1 ? matches[0] : undefined;
  }

  /** A filter may have masked some of an item's values, so it is enough that no other fits better. */
  private isUnmoved(index: number): boolean {
    const own = this.countShared(index, index);
    if (own === this.shown[index]?.size) return true;
    const rivals = this.candidatesFor(index) ?? [...this.held.slice(0, MOST_CANDIDATES).keys()];
    return rivals.slice(0, MOST_CANDIDATES).every((rival) => {
      const shared = this.countShared(index, rival);
      return shared === own ? this.classOf(rival) === this.classOf(index) : shared < own;
    });
  }

  /** The originals that have the item's rarest scalar. Undefined if none has any of its scalars. */
  private candidatesFor(index: number): readonly number[] | undefined {
    let fewest: readonly number[] | undefined;
    for (const scalar of this.shown[index] ?? []) {
      const holders = this.holders.get(scalar);
      if (holders !== undefined && holders.length < (fewest?.length ?? Infinity)) fewest = holders;
    }
    return fewest;
  }

  private fits(item: number, original: number): boolean {
    return this.countShared(item, original) === this.shown[item]?.size;
  }

  private countShared(item: number, original: number): number {
    let count = 0;
    for (const scalar of this.shown[item] ?? []) if (this.held[original]?.has(scalar)) count++;
    return count;
  }

  private classOf(index: number): unknown {
    const original = this.originals[index];
    return isObject(original) ? Object.getPrototypeOf(original) : undefined;
  }
}

function scalarsOf(item: unknown, index: number, follows: (path: string) => boolean): Scalars {
  const scalars = new Set<string>();
  const counts = new Map<string, number>();
  const collect = (value: unknown, key: Key, path: string, depth: number): void => {
    if (depth === 0 || !follows(path)) return;
    const view = viewOf(value, key);
    if (isList(view)) {
      // A nested list may be filtered too, so its indexes are no part of a path.
      view.forEach((it, at) => collect(it, at, `${path}[]`, depth - 1));
    } else if (isObject(view)) {
      for (const name of Object.keys(view)) {
        collect(memberOf(view, name), name, `${path}.${name}`, depth - 1);
      }
    } else if (view !== undefined) {
      const scalar = `${path}=${textOf(view)}`;
      const count = (counts.get(scalar) ?? 0) + 1;
      counts.set(scalar, count);
      scalars.add(`${count}${scalar}`);
    }
  };
  collect(item, index, '', DEPTH);
  return scalars;
}

function isSame(one: Scalars | undefined, other: Scalars | undefined): boolean {
  return one?.size === other?.size && [...(one ?? [])].every((scalar) => other?.has(scalar));
}

/** The response may have done without this `toJSON`, so its failure is no error. */
function viewOf(value: unknown, key: Key): unknown {
  try {
    return jsonViewOf(value, key);
  } catch {
    return undefined;
  }
}

/** JSON has null for a hole in a list. */
function textOf(scalar: unknown): string {
  return String((scalar as string | number | boolean | null | undefined) ?? null);
}

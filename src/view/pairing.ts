// Finds the original of each item in a list that a filter may have shortened, sorted or copied.
// Position alone proves nothing, so items are told apart by the scalars that they show.
import { isList, isObject } from '../checks.js';
import { jsonViewOf } from './json-view.js';
import { memberOf } from './originals.js';

/** How many levels of an item are looked at. Each nested list is paired too, so this bounds the work. */
const DEPTH = 5;
const MOST_CANDIDATES = 32;

/** Each is a path within an item, and the scalar there. */
type Scalars = ReadonlySet<string>;

/** The original of each item, or undefined where that is not certain. */
export function originalsOf(
  items: readonly unknown[],
  originals: readonly unknown[],
): readonly unknown[] {
  if (originals.length === 0) return originals;
  const hasSameLength = items.length === originals.length;
  const fitsItsPlace = (item: unknown, index: number): boolean =>
    isPartOf(item, originals[index], index, DEPTH);
  if (hasSameLength && (items.length === 1 || items.every(fitsItsPlace))) return originals;

  const lineup = new Lineup(items, originals);
  if (hasSameLength && lineup.isInOrder()) return originals;
  return Array.from(items, (_, index) => lineup.onlyOriginalOf(index));
}

/** Whether the JSON of `original` has each scalar of `item`. A schema may turn 1 into '1'. */
function isPartOf(item: unknown, original: unknown, key: string | number, depth: number): boolean {
  if (item === original || depth === 0) return true;
  const part = viewOf(item, key);
  if (part === undefined) return true;
  const whole = viewOf(original, key);
  if (!isObject(part)) return !isObject(whole) && textOf(part) === textOf(whole);
  if (!isObject(whole)) return false;
  if (isList(part)) {
    return isList(whole) && part.every((it, index) => isPartOf(it, whole[index], index, depth - 1));
  }
  return Object.keys(part).every((name) =>
    isPartOf(memberOf(part, name), memberOf(whole, name), name, depth - 1),
  );
}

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
    this.shown = Array.from(items, (it, index) =>
      scalarsOf(it, index, (path) => paths.add(path).size > 0),
    );
    this.held = Array.from(originals, (it, index) =>
      scalarsOf(it, index, (path) => paths.has(path)),
    );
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

  /** A filter may have masked some of an item's values, so it is enough that no other fits better. */
  private isUnmoved(index: number): boolean {
    const own = this.countShared(index, index);
    if (own === this.shown[index]?.size) return true;
    const rivals =
      this.candidatesFor(index) ?? Array.from(this.held.slice(0, MOST_CANDIDATES).keys());
    return rivals.slice(0, MOST_CANDIDATES).every((rival) => {
      const shared = this.countShared(index, rival);
      return shared === own ? this.classOf(rival) === this.classOf(index) : shared < own;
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
      .filter((it) => this.countShared(index, it) === this.shown[index]?.size)
      .map((it) => this.originals[it]);
    return new Set(matches).size === 1 ? matches[0] : undefined;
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
  const collect = (value: unknown, key: string | number, path: string, depth: number): void => {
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
      scalars.add(`${path}=${textOf(view)}`);
    }
  };
  collect(item, index, '', DEPTH);
  return scalars;
}

/** The response may have done without this `toJSON`, so its failure is no error. */
function viewOf(value: unknown, key: string | number): unknown {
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

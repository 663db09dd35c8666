// Two objects can have the same JSON and differ in private fields, so the JSON text cannot tell
// whether a filter has swapped one for the other. Where we can watch the filter run, we note it here.
import { isList, isObject } from '../checks.js';
import { MemberLog } from './member-log.js';
import { isInstance, memberOf } from './originals.js';

export type Replacer = (this: unknown, key: string, value: unknown) => unknown;

/** An object that the serializer has met, and the one that it is a member of. */
interface Visit {
  readonly given: object;
  readonly parent: Visit | undefined;
}

/** What a filter has put in the place of the app's objects, in one response or one row. */
export class Replacements {
  /** For each object, the one whose members were serialized for it. Undefined if there were several. */
  private readonly results = new Map<unknown, object | undefined>();
  /** By what the filter got, and by its result. */
  private readonly visits = new Map<unknown, Visit>();
  private readonly replaced = new Set<unknown>();
  /** The objects that were replaced, all that hold one, and those that were found behind a copy. */
  private readonly changed = new Set<unknown>();
  /** The plain objects and arrays that the filter has made, of which nobody knows the origin. */
  private readonly made = new Set<unknown>();
  private readonly toJsonResults = new MemberLog();

  /** Ask this first, once the filter has run: only then is it known what it has swapped in place. */
  get isEmpty(): boolean {
    for (const { holder, before, gone } of this.toJsonResults.takeSwaps()) {
      for (const member of gone) this.changed.add(member);
      this.noteChanged(this.visits.get(holder));
      this.noteMade(holder, before);
    }
    return this.changed.size === 0;
  }

  /** Returns a replacer that does just what `replacer` does, and notes it. */
  watching(replacer: Replacer): Replacer {
    const note = this.note.bind(this);
    const { toJsonResults } = this;
    return function watched(key, value) {
      if (!isObject(value)) return replacer.call(this, key, value);
      const member = memberOf(this, isList(this) ? Number(key) : key);
      const given = isObject(member) ? member : value;
      if (given !== value) toJsonResults.add(value);
      const result = replacer.call(this, key, value);
      if (isObject(result)) note(given, value, result, this);
      return result;
    };
  }

  /** @param value What the filter got, which is `given` after its `toJSON`. */
  note(given: object, value: object, result: object, holder?: unknown): void {
    const isReplaced = result !== value && (isInstance(given) || !isAlike(value, result));
    const members = isReplaced ? atPathsOf(value, result) : result;
    // An object that stands in two places may have been replaced in different ways.
    const known = this.results.has(given) ? this.results.get(given) : members;
    const isUntouched = !isReplaced && !this.replaced.has(given);
    const isClear = isUntouched || (known && members && isAlike(known, members));
    this.results.set(given, isClear ? members : undefined);

    const visit = { given, parent: this.visits.get(holder) };
    this.visits.set(value, visit).set(result, visit);
    if (!isReplaced) return;
    this.replaced.add(given);
    this.noteChanged(visit);
    this.noteMade(result, new Set(Object.values(value)));
  }

  /** The object whose members the JSON has in the place of `given`, if that is known. */
  resultOf(given: unknown): object | undefined {
    return this.results.get(given);
  }

  /** The instance that has taken the place of `given`, or else `given`. */
  successorOf(given: unknown): unknown {
    const result = this.results.get(given);
    return this.replaced.has(given) && isInstance(result) ? result : given;
  }

  /** Whether the JSON may look like an object's own and yet come, in some part, from another. */
  isDoubtful(original: unknown): boolean {
    return this.changed.has(original);
  }

  /** Notes that `original` was only found at the path of `serialized`, a member of `holder`. */
  noteGuess(original: unknown, serialized: unknown, holder: unknown): void {
    const isBehindCopy = this.made.has(serialized) || this.made.has(holder);
    if (isBehindCopy && isObject(original)) this.changed.add(original);
  }

  private noteChanged(visit: Visit | undefined): void {
    for (let it = visit; it !== undefined; it = it.parent) this.changed.add(it.given);
  }

  private noteMade(result: object, kept: ReadonlySet<unknown>): void {
    for (const member of Object.values(result)) {
      if (!isObject(member) || isInstance(member) || kept.has(member)) continue;
      if (this.made.size < this.made.add(member).size) this.noteMade(member, kept);
    }
  }
}

/** A filter that wraps a value or renames its keys gives no classes at the new paths. */
function atPathsOf(value: object, result: object): object | undefined {
  if (isInstance(result)) return result;
  if (isList(result) || isList(value)) return isList(result) && isList(value) ? result : undefined;
  return Object.fromEntries(Object.entries(result).filter(([key]) => key in value));
}

/** Whether one object is only a shallow copy of the other. */
function isAlike(one: object, other: object): boolean {
  if (Object.getPrototypeOf(one) !== Object.getPrototypeOf(other)) return false;
  if (isInstance(one)) return one === other;
  const entries = Object.entries(one);
  const isKept = ([key, member]: [string, unknown]): boolean =>
    Object.is(member, (other as Record<string, unknown>)[key]);
  return entries.length === Object.keys(other).length && entries.every(isKept);
}

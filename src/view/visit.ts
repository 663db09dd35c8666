import { isList, isObject, isPlainObject } from '../checks.js';
import { type Mapping, NO_MAPPING, type Resolve } from '../mapping/model.js';
import type { ResolverContext } from '../mapping/types.js';
import { Fault } from '../xml/error.js';
import { memberOf, withoutReference } from './built-in.js';

/** Above this level, a stack overflow comes from the user's own code. */
const DEEP = 200;

/**
 * One value on the way down. Its data comes from the JSON view, and its class from the original
 * value at the same path, so there are up to three versions of it. Mostly they are one object.
 */
export class Visit {
  /** What is written: `value` after `toJSON` or a resolver. */
  view: unknown;
  /** `held` after `toJSON`. */
  heldView: unknown;
  classMapping: Mapping = NO_MAPPING;
  resolvedBy: Resolve | undefined = undefined;
  /** The original that `resolvedBy` was given. */
  replaced: unknown = undefined;
  /** Whether members have no other original than themselves. */
  isOwnOriginal = true;
  readonly depth: number;

  /**
   * @param value As the parent's view has it: perhaps filtered, perhaps parsed from JSON text.
   * @param held What JSON.stringify met here. It differs from `value` only in parsed JSON.
   * @param original What the original body has here, before any parent's `toJSON`.
   */
  constructor(
    readonly parent: Visit | undefined,
    readonly key: string | number,
    readonly value: unknown,
    public held: unknown,
    public original: unknown,
  ) {
    this.view = value;
    this.heldView = held;
    this.depth = parent === undefined ? 1 : parent.depth + 1;
  }

  child(key: string | number, value: unknown): Visit {
    if (this.isOwnOriginal) return new Visit(this, key, value, value, value);
    const held = this.heldView === this.view ? value : memberOf(this.heldView, key);
    const mayBeFlattened = held !== null && this.original !== this.heldView && !isInstance(held);
    const original = mayBeFlattened ? memberOf(withoutReference(this.original), key) : undefined;
    return new Visit(this, key, value, held, original ?? held);
  }

  /** Whether a scalar of the view stands for nothing else in the original. */
  hasAsOriginal(key: string | number, scalar: unknown): boolean {
    if (this.isOwnOriginal) return true;
    const { original, heldView, view } = this;
    if (!isObject(original) || (heldView !== original && heldView !== view)) return false;
    return (original as Record<string, unknown>)[key] === scalar;
  }

  /** From here on, a resolver's result is the data and its own original. */
  replace(result: unknown, resolver: Resolve): void {
    this.resolvedBy = resolver;
    this.replaced = this.original;
    this.view = this.held = this.heldView = this.original = result;
  }

  /** The list's, for an item. */
  get context(): ResolverContext {
    const { parent, key } = this;
    if (parent === undefined) return { key: '', owner: undefined };
    if (typeof key === 'number') return parent.context;
    const owner = isObject(parent.original) ? parent.original : parent.view;
    return { key, owner: withoutReference(owner) as object };
  }

  /** Comes before the members of a list or object. */
  checkNesting(maxDepth: number): void {
    if (this.depth > maxDepth) {
      throw new Fault('XML_TOO_DEEP', `The value is nested deeper than maxDepth (${maxDepth})`);
    }
    for (let above = this.parent; above !== undefined; above = above.parent) {
      if (above.view === this.view || (above.value === this.value && this.repeats(above))) {
        throw new Fault('XML_CYCLE', 'The value contains itself', this.stepsToFirstRepeat());
      }
    }
  }

  /** Under a raised `maxDepth`, the call stack may end first. */
  explain(error: unknown): unknown {
    const isOverflow = error instanceof RangeError && error.message.includes('call stack');
    if (!isOverflow || this.depth < DEEP) return error;
    return new Fault('XML_TOO_DEEP', 'The value is nested deeper than the call stack allows');
  }

  /** A `toJSON` may answer by key, so the same value is a cycle only under the same key. */
  private repeats(above: Visit): boolean {
    return above.key === this.key && above.resolvedBy === this.resolvedBy;
  }

  private stepsToFirstRepeat(): number {
    const values = [this.value];
    for (let above = this.parent; above !== undefined; above = above.parent) {
      values.push(above.value);
    }
    values.reverse();
    const first = values.findIndex((value, index) => values.indexOf(value) < index);
    return first < 0 ? Infinity : first;
  }
}

export function isInstance(value: unknown): value is object {
  return isObject(value) && !isPlainObject(value) && !isPlainList(value);
}

function isPlainList(value: object): boolean {
  // Array.prototype is itself a list, in any realm; the prototype of a subclass is not.
  return isList(value) && isList(Object.getPrototypeOf(value));
}

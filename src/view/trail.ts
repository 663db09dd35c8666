import { isList, isObject } from '../checks.js';
import type { Resolve } from '../mapping/model.js';
import { Fault } from '../xml/error.js';
import { instanceBehind } from './classes.js';
import { withoutReference } from './originals.js';
import { Shown } from './shown.js';

/** A cycle goes on for ever, so none is looked for until a walk is deeper than most data. */
const UNWATCHED_DEPTH = 8;

/** Above this level, a stack overflow comes from the user's own code. */
const DEEP = 200;

/** The lists and objects that a walk is inside, outermost first. Each is itself, or a `Shown`. */
export class Trail {
  private depth = 0;
  private readonly entries: object[] = [];
  private readonly unwatchedDepth: number;

  constructor(private readonly maxDepth: number) {
    this.unwatchedDepth = Math.min(maxDepth, UNWATCHED_DEPTH);
  }

  enter(entry: object): void {
    this.entries[this.depth++] = entry;
    if (this.depth > this.unwatchedDepth) this.watch(entry);
  }

  leave(): void {
    this.depth--;
  }

  /** The original of the innermost object. */
  get owner(): object | undefined {
    for (let index = this.depth - 1; index >= 0; index--) {
      const entry = this.entries[index] as object;
      if (isList(dataOf(entry))) continue;
      const original =
        entry instanceof Shown && isObject(entry.original) ? entry.original : dataOf(entry);
      return instanceBehind(withoutReference(original)) as object;
    }
    return undefined;
  }

  /** A resolver that wraps its value would otherwise meet it again without end. */
  isInsideResultOf(resolver: Resolve, value: unknown): boolean {
    for (let index = 0; index < this.depth; index++) {
      const entry = this.entries[index];
      if (!(entry instanceof Shown) || entry.resolved?.by !== resolver) continue;
      if (!isObject(value) || entry.resolved.from === value) return true;
    }
    return false;
  }

  /** A cycle may reach a limit before it is noticed. Under a raised `maxDepth`, the stack may end. */
  explain(error: unknown): unknown {
    if (error instanceof Fault) {
      const isFresh = error.code === 'XML_TOO_LARGE' && error.stepsOutward.length === 0;
      return (isFresh ? this.cycle() : undefined) ?? error;
    }
    const isOverflow = error instanceof RangeError && error.message.includes('call stack');
    if (!isOverflow || this.depth < DEEP) return error;
    return new Fault('XML_TOO_DEEP', 'The value is nested deeper than the call stack allows');
  }

  /** One comparison, with the entry at the last power of two, finds a cycle of any length (Brent). */
  private watch(entry: object): void {
    const { depth, maxDepth } = this;
    const isTooDeep = depth > maxDepth;
    const landmark = this.entries[(1 << (31 - Math.clz32(depth - 1))) - 1] as object;
    if (!isTooDeep && !repeats(entry, landmark)) return;
    throw (
      this.cycle(Math.min(depth, maxDepth)) ??
      new Fault('XML_TOO_DEEP', `The value is nested deeper than maxDepth (${maxDepth})`)
    );
  }

  private cycle(depth = this.depth): Fault | undefined {
    const entries = this.entries.slice(0, depth);
    const end = entries.findIndex(
      (entry, index) => entries.findIndex((it) => repeats(entry, it)) < index,
    );
    if (end < 0) return undefined;
    const values = entries.slice(0, end).map((it) => (it instanceof Shown ? it.value : it));
    const firstRepeat = values.findIndex((value, index) => values.indexOf(value) < index);
    return new Fault('XML_CYCLE', 'The value contains itself', firstRepeat < 0 ? end : firstRepeat);
  }
}

function dataOf(entry: object): unknown {
  return entry instanceof Shown ? entry.data : entry;
}

/** A `toJSON` may answer by key, so the same value is a cycle only under the same key. */
function repeats(entry: object, above: object): boolean {
  if (dataOf(entry) === dataOf(above)) return true;
  if (!(entry instanceof Shown && above instanceof Shown)) return false;
  const isSameResolver = entry.resolved?.by === above.resolved?.by;
  return entry.value === above.value && entry.key === above.key && isSameResolver;
}

import { isList, isObject } from '../checks.js';
import type { Resolve } from '../mapping/model.js';
import { Fault } from '../xml/error.js';
import { withoutReference } from './originals.js';
import { type Resolution, Shown } from './shown.js';

/** A cycle goes on for ever, so none is looked for until a walk is deeper than most data. */
const UNWATCHED_DEPTH = 8;

/** Above this level, a stack overflow comes from the user's own code. */
const DEEP = 200;

/** The lists and objects that a walk is inside, outermost first. Each is itself, or a `Shown`. */
export class Trail {
  private depth = 0;
  private readonly entries: object[] = [];
  private readonly unwatchedDepth: number;
  private resolving: Map<Resolve, Set<unknown>> | undefined = undefined;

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

  get isInside(): boolean {
    return this.depth > 0;
  }

  /** The original of the innermost object. */
  get owner(): object | undefined {
    for (let index = this.depth - 1; index >= 0; index--) {
      const entry = this.entries[index] as object;
      if (isList(dataOf(entry))) continue;
      const original =
        entry instanceof Shown && isObject(entry.original) ? entry.original : dataOf(entry);
      return withoutReference(original) as object;
    }
    return undefined;
  }

  enterResult({ resolver, subject }: Resolution): void {
    this.resolving ??= new Map();
    this.resolving.set(resolver, (this.resolving.get(resolver) ?? new Set()).add(subject));
  }

  leaveResult({ resolver, subject }: Resolution): void {
    this.resolving?.get(resolver)?.delete(subject);
  }

  /** A resolver that wraps its value would otherwise meet it again without end. */
  isInsideResultOf(resolver: Resolve, subject: unknown): boolean {
    const subjects = this.resolving?.get(resolver);
    return (
      subjects !== undefined && (isObject(subject) ? subjects.has(subject) : subjects.size > 0)
    );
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
    const givens = entries.slice(0, end).map((it) => (it instanceof Shown ? it.given : it));
    const firstRepeat = givens.findIndex((given, index) => givens.indexOf(given) < index);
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
  const isSameResolver = entry.resolution?.resolver === above.resolution?.resolver;
  return entry.given === above.given && entry.key === above.key && isSameResolver;
}

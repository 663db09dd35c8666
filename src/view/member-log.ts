// A `toJSON` returns a new object at each call, so what a replacer does to that object in place
// leaves no trace in the app's own. It shows only against the members that the object had before.
import { isList, isObject } from '../checks.js';
import { memberOf } from './originals.js';

type Members = ReadonlyMap<string | number, object>;

/** An object in which others have taken the place of some members. */
export interface Swap {
  readonly holder: object;
  readonly before: ReadonlySet<object>;
  readonly gone: readonly object[];
}

export class MemberLog {
  private readonly members = new Map<object, Members>();

  /** Remembers the members of `root` and of all within it, as far as the next `toJSON`. */
  add(root: object): void {
    const holders = [root];
    for (const holder of holders) {
      if (this.members.has(holder)) continue;
      const members = objectsIn(holder);
      if (members.size === 0) continue;
      this.members.set(holder, members);
      for (const member of members.values()) if (!('toJSON' in member)) holders.push(member);
    }
  }

  /** Returns what has been swapped since it was added, and empties the log. */
  takeSwaps(): Swap[] {
    const swaps: Swap[] = [];
    for (const [holder, before] of this.members) {
      const now = objectsIn(holder);
      // A deleted or masked member shows in the JSON text, and a moved one is not hidden.
      const displaced = [...before].filter(([key, member]) => (now.get(key) ?? member) !== member);
      if (displaced.length === 0) continue;
      const kept = new Set(now.values());
      const gone = [...before.values()].filter((member) => !kept.has(member));
      if (gone.length > 0) swaps.push({ holder, before: new Set(before.values()), gone });
    }
    this.members.clear();
    return swaps;
  }
}

function objectsIn(holder: object): Members {
  const members = new Map<string | number, object>();
  if (ArrayBuffer.isView(holder)) return members;
  for (const key of isList(holder) ? holder.keys() : Object.keys(holder)) {
    const member = memberOf(holder, key, false);
    if (isObject(member)) members.set(key, member);
  }
  return members;
}

import { types } from 'node:util';
import { isList, isObject } from '../../checks.js';

/** What one object holds. The items of a list have undefined for a key. */
export interface Contents {
  readonly keys: (string | undefined)[];
  readonly values: unknown[];
}

/** Ends the entries of one object on the tape. */
const END = Symbol('end');

/**
 * Remembers what each object in a value held, so that later changes to it can be found. Every body
 * pays for this and few are edited, so it is one flat array: a Map of copies took a fifth of the
 * time of parsing.
 */
export class Snapshot {
  /** For each object: the object, each key followed by its value, and `END`. */
  private readonly tape: unknown[] = [];
  private starts: Map<unknown, number> | undefined = undefined;

  /** @param isTree False if an object may be in the value twice, or inside itself. */
  constructor(
    readonly value: unknown,
    isTree: boolean,
  ) {
    const { tape } = this;
    const seen = isTree ? undefined : new Set<object>();
    const waiting = [value];
    const note = (key: string | undefined, inner: unknown): boolean => {
      tape.push(key, inner);
      if (isObject(inner)) waiting.push(inner);
      return true;
    };
    while (waiting.length > 0) {
      const object = waiting.pop();
      if (!isObject(object) || seen?.has(object) === true) continue;
      seen?.add(object);
      tape.push(object);
      everyEntry(object, note);
      tape.push(END);
    }
  }

  /** True if `current` is the value itself, and nothing in it has been touched. */
  isIntact(current: unknown): boolean {
    const { tape } = this;
    let at = 0;
    const matches = (key: string | undefined, inner: unknown): boolean =>
      tape[at++] === key && tape[at++] === inner;
    while (at < tape.length) {
      if (!everyEntry(tape[at++] as object, matches) || tape[at++] !== END) return false;
    }
    return current === this.value;
  }

  /** @param object One that was part of the value. */
  of(object: object): Contents {
    const { tape } = this;
    this.starts ??= this.findStarts();
    const contents: Contents = { keys: [], values: [] };
    for (let at = this.starts.get(object) as number; tape[at] !== END; at += 2) {
      contents.keys.push(tape[at] as string | undefined);
      contents.values.push(tape[at + 1]);
    }
    return contents;
  }

  private findStarts(): Map<unknown, number> {
    const { tape } = this;
    const starts = new Map<unknown, number>();
    for (let at = 0; at < tape.length; at = tape.indexOf(END, at) + 1) starts.set(tape[at], at + 1);
    return starts;
  }
}

export function contentsOf(object: object): Contents {
  const contents: Contents = { keys: [], values: [] };
  everyEntry(object, (key, value) => {
    contents.keys.push(key);
    contents.values.push(value);
    return true;
  });
  return contents;
}

function everyEntry(
  object: object,
  visit: (key: string | undefined, value: unknown) => boolean,
): boolean {
  const items = isList(object) ? object : stateOf(object);
  if (items !== undefined) {
    for (const item of items) if (!visit(undefined, item)) return false;
    return true;
  }
  for (const key in object) if (!visit(key, (object as Record<string, unknown>)[key])) return false;
  return true;
}

/** The state of a built-in object, which `afterRead` may have made. */
function stateOf(object: object): unknown[] | undefined {
  if (Object.getPrototypeOf(object) === Object.prototype) return undefined;
  if (types.isDate(object)) return [object.getTime()];
  if (types.isMap(object) || types.isSet(object)) return [...object.entries()].flat();
  return types.isUint8Array(object) ? [Buffer.from(object).toString('latin1')] : undefined;
}

export function haveSameKeys(one: Contents, other: Contents): boolean {
  return (
    one.keys.length === other.keys.length && one.keys.every((key, at) => key === other.keys[at])
  );
}

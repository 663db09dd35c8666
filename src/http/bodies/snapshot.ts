import { types } from 'node:util';
import { isList, isObject } from '../../checks.js';

/** What one object holds. A list has no keys. */
export interface Contents {
  readonly keys: readonly string[] | undefined;
  readonly values: readonly unknown[];
}

/** Remembers what each object in a value held, so that later changes to it can be found. */
export class Snapshot {
  private readonly contents = new Map<object, Contents>();

  constructor(readonly value: unknown) {
    const waiting = [value];
    while (waiting.length > 0) {
      const object = waiting.pop();
      if (!isObject(object) || this.contents.has(object)) continue;
      const contents = contentsOf(object);
      this.contents.set(object, contents);
      for (const inner of contents.values) if (isObject(inner)) waiting.push(inner);
    }
  }

  /** True if `current` is the value itself, and nothing in it has been touched. */
  isIntact(current: unknown): boolean {
    if (current !== this.value) return false;
    for (const [object, contents] of this.contents) if (!stillHolds(object, contents)) return false;
    return true;
  }

  /** @param object One that was part of the value. */
  of(object: object): Contents {
    return this.contents.get(object) as Contents;
  }
}

/** Most bodies are never edited, so this copies nothing for a list or an object with keys. */
function stillHolds(object: object, { keys, values }: Contents): boolean {
  if (keys === undefined) {
    const now = isList(object) ? object : contentsOf(object).values;
    return now.length === values.length && values.every((value, at) => value === now[at]);
  }
  let at = 0;
  for (const key in object) {
    if (key !== keys[at] || (object as Record<string, unknown>)[key] !== values[at++]) return false;
  }
  return at === keys.length;
}

export function contentsOf(object: object): Contents {
  if (isList(object)) return { keys: undefined, values: object.slice() };
  const values = Object.getPrototypeOf(object) === Object.prototype ? undefined : stateOf(object);
  return values === undefined
    ? { keys: Object.keys(object), values: Object.values(object) }
    : { keys: undefined, values };
}

/** The state of a built-in object, which `afterRead` may have made. */
function stateOf(object: object): unknown[] | undefined {
  if (types.isDate(object)) return [object.getTime()];
  if (types.isMap(object) || types.isSet(object)) return [...object.entries()].flat();
  return types.isUint8Array(object) ? [Buffer.from(object).toString('latin1')] : undefined;
}

// What is worked out for writing is kept for the next conversion. Data can add to it without end,
// through its keys and its nesting, so all caches share one bound and are emptied together.
import { isObject } from '../checks.js';

const MOST_ENTRIES = 8192;
/** A long key counts as several entries. */
const CHARS_PER_ENTRY = 64;

interface Table<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

const caches: { clear(): void }[] = [];
let entryCount = 0;
let generation = 0;

/** Goes up each time that the caches are emptied. */
export function currentGeneration(): number {
  return generation;
}

/** Values by an owner and a key. It keeps no owner alive, and no key that is an object. */
export class Cache<Owner extends object, Key extends object | string, Value> {
  private tables = new WeakMap<Owner, Table<Key, Value>>();

  constructor() {
    caches.push(this);
  }

  get(owner: Owner, key: Key, create: () => Value): Value {
    return this.tables.get(owner)?.get(key) ?? this.add(owner, key, create());
  }

  clear(): void {
    this.tables = new WeakMap();
  }

  private add(owner: Owner, key: Key, value: Value): Value {
    let table = this.tables.get(owner);
    if (table === undefined) {
      table = isObject(key) ? new WeakMap<Key & object, Value>() : new Map<Key, Value>();
      this.tables.set(owner, table);
    }
    table.set(key, value);
    entryCount += typeof key === 'string' ? 1 + Math.floor(key.length / CHARS_PER_ENTRY) : 1;
    if (entryCount >= MOST_ENTRIES) {
      for (const cache of caches) cache.clear();
      entryCount = 0;
      generation++;
    }
    return value;
  }
}

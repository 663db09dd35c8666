import { isList, isObject, isPlainObject } from '../checks.js';
import { MODEL, type WithModel } from '../mapping/model.js';

/** Checked options as they were, to tell whether those of a later call say the same. */
export class Snapshot {
  private readonly keys: readonly string[];
  private readonly values: readonly unknown[];
  private readonly isList: boolean;
  private readonly model: unknown;

  constructor(options: unknown) {
    const entries = Object.entries(options ?? {}) as [string, unknown][];
    this.isList = isList(options);
    this.model = (options as WithModel | undefined)?.[MODEL];
    this.keys = entries.map(([key]) => key);
    this.values = entries.map(([key, value]) =>
      mayChange(key, value) ? new Snapshot(value) : value,
    );
  }

  matches(options: unknown): boolean {
    if (options === undefined) return this.keys.length === 0;
    if (!(this.isList ? isList(options) : isPlainObject(options))) return false;
    const given = options as Readonly<Record<string, unknown>>;
    let count = 0;
    for (const key in given) {
      const kept = this.values[count];
      const value = given[key];
      if (this.keys[count++] !== key) return false;
      const isSame =
        kept instanceof Snapshot ? isObject(value) && kept.matches(value) : kept === value;
      if (!isSame) return false;
    }
    return count === this.keys.length && (options as WithModel)[MODEL] === this.model;
  }
}

/** `fields` and `schema` count by identity, as do nodes and resolvers, which are frozen. */
function mayChange(key: string, value: unknown): boolean {
  return isObject(value) && key !== 'fields' && key !== 'schema' && !Object.isFrozen(value);
}

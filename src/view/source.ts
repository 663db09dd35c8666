import { isList, isObject } from '../checks.js';
import { allDefinitions } from '../mapping/classes.js';
import { provenanceOf } from './classes.js';
import type { Key } from './json-view.js';
import { isInstance, itemsOf, memberOf, withoutReference } from './originals.js';
import { originalsOf } from './pairing.js';

/**
 * Where the members of a list or object find their originals. There are two places to look, since a
 * `toJSON` may return instances that its object does not hold, or plain copies of those that it does.
 */
export class Source {
  private readonly serialized: unknown;
  private readonly original: unknown;

  /**
   * @param data The list or object that is written.
   * @param holder The object whose members JSON.stringify read. It is `data` itself, unless that
   * was parsed from JSON text.
   * @param original What the app's own value has at this path.
   * @param mindsOrder False if a wrong original can do no harm, which saves matching the items.
   */
  constructor(
    private readonly data: unknown,
    readonly holder: unknown,
    original: unknown,
    mindsOrder: boolean,
  ) {
    const lineUp = (list: unknown): unknown => {
      if (!isList(data) || list === data) return list;
      const items = itemsOf(list);
      return mindsOrder || items.length !== data.length ? originalsOf(data, items) : items;
    };
    this.serialized = lineUp(holder);
    const addsNothing =
      original === holder || (isList(this.serialized) && this.serialized.every(isOwnOriginal));
    this.original = addsNothing ? this.serialized : lineUp(withoutReference(original));
  }

  /** What the serializer was given at `key`, where the data has `value`. */
  serializedAt(key: Key, value: unknown): unknown {
    return this.serialized === this.data ? value : memberOf(this.serialized, key);
  }

  /** Looks behind a `toJSON` that may have made `serialized` as a copy of an instance. */
  originalAt(key: Key, serialized: unknown, mayBeResolved: boolean): unknown {
    if (this.original === this.serialized || isOwnOriginal(serialized)) return serialized;
    // Behind a scalar, only a resolver or a class has a use for the original.
    const readsGetters = isObject(serialized) || mayBeResolved || allDefinitions.someShapesScalars;
    return memberOf(this.original, key, readsGetters) ?? serialized;
  }
}

function isOwnOriginal(value: unknown): boolean {
  return value === null || isInstance(value) || provenanceOf(value) !== undefined;
}

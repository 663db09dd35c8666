import { isObject } from '../checks.js';
import { allDefinitions } from '../mapping/classes.js';
import { type Mapping, NO_MAPPING, type Resolve } from '../mapping/model.js';
import { isInstance, memberOf, withoutReference } from './originals.js';

export interface Resolution {
  readonly resolver: Resolve;
  readonly subject: unknown;
}

/**
 * A value that is not simply its own JSON: it has a `toJSON`, a resolver or a built-in form, or it
 * comes out of a filter. Ordinary values need none of these.
 *
 * What is written comes from `data`. The original is there for its class, and for its members'.
 */
export class Shown {
  /** What is written. */
  data: unknown;
  /** The original after its `toJSON`, which may hold instances that the original does not. */
  originalJson: unknown;
  classMapping: Mapping = NO_MAPPING;
  resolution: Resolution | undefined = undefined;

  /**
   * @param given As the parent's data has it. The same one under the same key is a cycle.
   * @param original What the app's own value has at this path.
   */
  constructor(
    readonly key: string | number,
    readonly given: unknown,
    public original: unknown,
  ) {
    this.data = given;
    this.originalJson = original;
  }

  /** This, unless the members of its data are their own originals. */
  get asSource(): this | undefined {
    return this.data === this.original ? undefined : this;
  }

  /** What JSON.stringify met at `key`, where the data has `member`. */
  metAt(key: string | number, member: unknown): unknown {
    return this.originalJson === this.data ? member : memberOf(this.originalJson, key);
  }

  /** Looks behind a `toJSON` that may have flattened an instance to what was `met`. */
  originalAt(key: string | number, met: unknown, mayBeResolved: boolean): unknown {
    if (met === null || this.original === this.originalJson || isInstance(met)) return met;
    // Behind a scalar, only a resolver or a class has a use for the original.
    const readsGetters = isObject(met) || mayBeResolved || allDefinitions.someShapesScalars;
    return memberOf(withoutReference(this.original), key, readsGetters) ?? met;
  }
}

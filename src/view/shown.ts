import { type Mapping, NO_MAPPING, type Resolve } from '../mapping/model.js';
import type { Key } from './json-view.js';
import type { Source } from './source.js';

/**
 * What is written for a value that is not simply its own JSON: one that has a `toJSON`, a resolver
 * or a built-in form, or that comes out of a filter.
 */
export class Shown {
  /** What is written. */
  data: unknown;
  classMapping: Mapping = NO_MAPPING;
  /** For the members of `data`. Undefined if they are their own originals. */
  source: Source | undefined = undefined;
  /** The resolver that made `data`, and the value that it ran for. */
  resolved: { readonly by: Resolve; readonly from: unknown } | undefined = undefined;

  /**
   * @param value As the parent's data has it, before its own `toJSON` or resolver.
   * @param original What the app's own value has at this path. It gives the class, and no data.
   */
  constructor(
    readonly key: Key,
    readonly value: unknown,
    public original: unknown,
  ) {
    this.data = value;
  }
}

import { isList, isObject } from '../checks.js';
import { jsonViewOf, type Key } from './json-view.js';

/**
 * Makes plain JSON data of values, and copies each object only once. An `item` function gets such a
 * copy of each item, so in a tree of items each level would otherwise copy all that is below it.
 */
export class JsonCopies {
  private readonly known = new Map<object, { readonly key: Key; readonly copy: unknown }>();

  /** Undefined for what JSON leaves out. */
  of(value: unknown, key: Key): unknown {
    if (!isObject(value)) return this.copy(jsonViewOf(value, key));
    const known = this.known.get(value);
    // A `toJSON` may answer by key.
    if (known !== undefined && (known.key === key || !('toJSON' in value))) return known.copy;
    const copy = this.copy(jsonViewOf(value, key));
    this.known.set(value, { key, copy });
    return copy;
  }

  private copy(view: unknown): unknown {
    if (!isObject(view)) return Object.is(view, -0) ? 0 : view;
    if (isList(view)) return Array.from(view, (item, index) => this.of(item, index) ?? null);
    const entries = Object.entries(view).map(([key, it]) => [key, this.of(it, key)] as const);
    return Object.fromEntries(entries.filter(([, copy]) => copy !== undefined));
  }
}

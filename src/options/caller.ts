// From the arguments of toXml and its kin to settings.
import { isObject } from '../checks.js';
import { aName } from '../xml/names.js';
import { type CheckedOptions, someOptions, type XmlOptions } from './options.js';
import { Snapshot } from './snapshot.js';

interface Call<Prepared> {
  readonly root: unknown;
  readonly options: Snapshot;
  readonly prepared: Prepared;
}

const MOST_RECENT_CALLS = 16;

/** A public function's arguments. Checking and preparing them takes longer than a small document. */
export class Caller<Prepared> {
  private readonly recentCalls: Call<Prepared>[] = [];

  constructor(
    private readonly name: string,
    private readonly prepare: (options: CheckedOptions, place: string) => Prepared,
  ) {}

  /** For `(root, options)` or `(options)`. */
  settingsFor(second: unknown, third: unknown): Prepared {
    const hasRoot = !isObject(second) || third !== undefined;
    const root = hasRoot ? second : undefined;
    const options = hasRoot ? third : second;

    const { recentCalls } = this;
    for (const call of recentCalls) {
      if (call.root === root && call.options.matches(options)) return call.prepared;
    }
    const prepared = this.check(root, options);
    // A formatter is the caller's own object, which no snapshot can vouch for.
    if (isObject((options as XmlOptions | undefined)?.format)) return prepared;
    recentCalls.unshift({ root, options: new Snapshot(options), prepared });
    recentCalls.length = Math.min(recentCalls.length, MOST_RECENT_CALLS);
    return prepared;
  }

  private check(root: unknown, given: unknown): Prepared {
    const place = `${this.name} options`;
    const options = someOptions(given, place);
    if (root === undefined) return this.prepare(options, place);
    return this.prepare({ ...options, root: aName(root, `${this.name} root`) }, place);
  }
}

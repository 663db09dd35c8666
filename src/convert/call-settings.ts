// From the arguments of toXml and its kin to settings.
import { checkOptions, isObject, isPlainObject } from '../checks.js';
import { requireDistinctAttributes } from '../mapping/conflicts.js';
import { charsetOf, UTF_8 } from '../xml/encoding.js';
import { aName } from '../xml/names.js';
import { OPTION_CHECKS } from './options.js';
import { type Settings, settingsOf } from './settings.js';

export interface Caller {
  readonly name: string;
  /** A string only declares its encoding. */
  readonly writesBytes: boolean;
}

interface Call {
  readonly caller: Caller;
  readonly root: unknown;
  readonly options: readonly (readonly [string, unknown])[];
  readonly settings: Settings;
}

// Checking options and preparing the root take longer than writing a small document.
const MOST_RECENT_CALLS = 16;
const recentCalls: Call[] = [];

export function settingsForCall(caller: Caller, second: unknown, third: unknown): Settings {
  const hasRoot = !isObject(second) || third !== undefined;
  const root = hasRoot ? second : undefined;
  const options = hasRoot ? third : second;
  if (options !== undefined && !isPlainObject(options)) return prepare(caller, root, options);

  for (const call of recentCalls) {
    if (call.caller === caller && call.root === root && hasSame(options, call))
      return call.settings;
  }
  const settings = prepare(caller, root, options);
  const entries = Object.entries(options ?? {});
  // Any other object could be changed before the next call.
  if (entries.every(([key, value]) => key === 'fields' || !isObject(value))) {
    recentCalls.unshift({ caller, root, options: entries, settings });
    recentCalls.length = Math.min(recentCalls.length, MOST_RECENT_CALLS);
  }
  return settings;
}

function hasSame(options: Readonly<Record<string, unknown>> | undefined, call: Call): boolean {
  let count = 0;
  for (const key in options) {
    const entry = call.options[count++];
    if (entry?.[0] !== key || entry[1] !== options[key]) return false;
  }
  return count === call.options.length;
}

function prepare({ name, writesBytes }: Caller, root: unknown, given: unknown): Settings {
  const place = `${name} options`;
  const options = checkOptions(OPTION_CHECKS, given, place);
  requireDistinctAttributes(options, place);
  const charset = writesBytes ? charsetOf(options.encoding, `${place}.encoding`) : UTF_8;
  const rooted = root === undefined ? options : { ...options, root: aName(root, `${name} root`) };
  return settingsOf(rooted, { charset, isResponse: false });
}

// From the arguments of toXml and its kin to settings.
import { checkOptions, isObject } from '../checks.js';
import { requireDistinctAttributes } from '../mapping/conflicts.js';
import { charsetOf, UTF_8 } from '../xml/encoding.js';
import { aName } from '../xml/names.js';
import { OPTION_CHECKS, type XmlOptions } from './options.js';
import { type Settings, settingsOf } from './settings.js';
import { Snapshot } from './snapshot.js';

export interface Caller {
  readonly name: string;
  /** A string only declares its encoding. */
  readonly writesBytes: boolean;
}

interface Call {
  readonly caller: Caller;
  readonly root: unknown;
  readonly options: Snapshot;
  readonly settings: Settings;
}

// Checking options and preparing the root take longer than writing a small document.
const MOST_RECENT_CALLS = 16;
const recentCalls: Call[] = [];

export function settingsForCall(caller: Caller, second: unknown, third: unknown): Settings {
  const hasRoot = !isObject(second) || third !== undefined;
  const root = hasRoot ? second : undefined;
  const options = hasRoot ? third : second;

  for (const call of recentCalls) {
    if (call.caller === caller && call.root === root && call.options.matches(options)) {
      return call.settings;
    }
  }
  const settings = prepare(caller, root, options);
  // A formatter is the caller's own object, which no snapshot can vouch for.
  if (isObject((options as XmlOptions | undefined)?.format)) return settings;
  recentCalls.unshift({ caller, root, options: new Snapshot(options), settings });
  recentCalls.length = Math.min(recentCalls.length, MOST_RECENT_CALLS);
  return settings;
}

function prepare({ name, writesBytes }: Caller, root: unknown, given: unknown): Settings {
  const place = `${name} options`;
  const options = checkOptions(OPTION_CHECKS, given, place);
  requireDistinctAttributes(options, place);
  const charset = writesBytes ? charsetOf(options.encoding, `${place}.encoding`) : UTF_8;
  const rooted = root === undefined ? options : { ...options, root: aName(root, `${name} root`) };
  return settingsOf(rooted, { charset, isResponse: false });
}

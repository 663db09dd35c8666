import { inspect, types } from 'node:util';
import { distance } from 'fastest-levenshtein';

/** Turns what a caller gave at `place` into its checked form, or throws a TypeError. */
export type Check<T> = (given: unknown, place: string) => T;

export type Checks<T> = { readonly [K in keyof T]-?: Check<Exclude<T[K], undefined>> };

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

export function isList(value: unknown): value is readonly unknown[] {
  return Array.isArray(value);
}

/** Also true of a plain object from another realm, as under Jest. */
export function isPlainObject(value: unknown): value is Readonly<Record<string, unknown>> {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return (
    prototype === Object.prototype ||
    prototype === null ||
    Object.getPrototypeOf(prototype) === null
  );
}

/** A value, short enough for an error message. */
export function show(value: unknown): string {
  return inspect(value, { depth: 0, maxStringLength: 60, maxArrayLength: 4, breakLength: 200 });
}

const MOST_NAMES_SHOWN = 100;

/** The names that would do, short enough for an error message. */
export function showNames(names: readonly string[]): string {
  const more = names.length - MOST_NAMES_SHOWN;
  return names.slice(0, MOST_NAMES_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

export function refuse(place: string, expected: string, given: unknown): never {
  throw new TypeError(`${place} must be ${expected}, not ${show(given)}`);
}

/** Checks each key of an options object. A key set to undefined counts as not given. */
export function checkOptions<T>(checks: Checks<T>, given: unknown, place: string): T {
  const checked: Partial<T> = {};
  if (given === undefined) return checked as T;
  for (const [name, value] of Object.entries(aRecord(given, place))) {
    if (!Object.hasOwn(checks, name)) {
      throw unknownOption(name, Object.keys(checks), place);
    }
    const key = name as keyof T;
    if (value !== undefined) checked[key] = checks[key](value, `${place}.${name}`);
  }
  for (const key of Object.getOwnPropertySymbols(given) as (keyof T)[]) {
    if (Object.hasOwn(checks, key)) checked[key] = checks[key]((given as T)[key], place);
  }
  return checked as T;
}

function unknownOption(name: string, known: readonly string[], place: string): TypeError {
  const meant = nearestName(name, known);
  const hint = meant === undefined ? '' : ` did you mean ${show(meant)}? In all,`;
  return new TypeError(
    `${place} has an unknown option ${show(name)};${hint} it takes ${known.join(', ')}`,
  );
}

/** The known name that `name` may be a misspelling of. Two swapped letters count as two edits. */
function nearestName(name: string, known: readonly string[]): string | undefined {
  const editsTo = (other: string): number => distance(name.toLowerCase(), other.toLowerCase());
  return known
    .filter((other) => editsTo(other) <= Math.min(2, name.length / 2))
    .sort((one, other) => editsTo(one) - editsTo(other))[0];
}

export function aRecord(given: unknown, place: string): Readonly<Record<string, unknown>> {
  return isPlainObject(given) ? given : refuse(place, 'a plain object', given);
}

export function aBoolean(given: unknown, place: string): boolean {
  return typeof given === 'boolean' ? given : refuse(place, 'true or false', given);
}

export function aString(given: unknown, place: string): string {
  return typeof given === 'string' ? given : refuse(place, 'a string', given);
}

export function anything(given: unknown): unknown {
  return given;
}

export function aLimit(given: unknown, place: string): number {
  const isLimit =
    typeof given === 'number' && given > 0 && (Number.isInteger(given) || given === Infinity);
  return isLimit ? given : refuse(place, 'a positive integer', given);
}

/** What the function takes and returns cannot be checked here, so its results are `unknown`. */
export function aFunction(given: unknown, place: string): (...args: unknown[]) => unknown {
  if (typeof given !== 'function') refuse(place, 'a function', given);
  return given as (...args: unknown[]) => unknown;
}

export function oneOf<const T extends string>(...choices: T[]): Check<T> {
  return (given, place) =>
    choices.find((choice) => choice === given) ??
    refuse(place, `one of ${choices.map(show).join(', ')}`, given);
}

export function listOf<T>(check: Check<T>): Check<T[]> {
  return (given, place) =>
    isList(given)
      ? Array.from(given, (item, index) => check(item, `${place}[${index}]`))
      : refuse(place, 'a list', given);
}

/** For what the user's own function has returned, where nothing can wait for it. */
export function notAPromise(result: unknown, option: string): unknown {
  if (!types.isPromise(result)) return result;
  result.catch(() => undefined);
  throw new TypeError(`${option} cannot be async: do what needs waiting in the handler`);
}

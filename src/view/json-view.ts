// What JSON.stringify sees of a value, without making the text.
import { types } from 'node:util';
import { isList, isObject } from '../checks.js';
import { parseJson } from './parse-json.js';

/** An item's index, or a field's key. */
export type Key = string | number;

export type Fields = Readonly<Record<string, unknown>>;

const { isRawJSON } = JSON as { isRawJSON?: (value: unknown) => boolean };

export function isRawJson(value: unknown): value is { rawJSON: string } {
  return isRawJSON?.(value) === true;
}

export function afterToJson(value: unknown, key: Key): unknown {
  if (!isObject(value) && typeof value !== 'bigint' && typeof value !== 'function') return value;
  const { toJSON } = value as { toJSON?: unknown };
  return typeof toJSON === 'function' ? toJSON.call(value, String(key)) : value;
}

/** Null, a string, a finite number, a boolean, an object, or undefined for what JSON leaves out. */
export function jsonViewOf(value: unknown, key: Key): unknown {
  return normalize(afterToJson(value, key));
}

/** The JSON view of what `toJSON` has returned. A BigInt becomes its digits. */
export function normalize(value: unknown): unknown {
  switch (typeof value) {
    case 'object':
      if (value === null || isList(value)) return value;
      if (isRawJson(value)) return parseJson(value.rawJSON);
      return types.isBoxedPrimitive(value) ? unboxed(value) : value;
    case 'number':
      return Number.isFinite(value) ? value : null;
    case 'bigint':
      return String(value);
    case 'function':
    case 'symbol':
      return undefined;
    default:
      return value;
  }
}

/** JSON asks a String for its text and a Number for its number, and a subclass may mask either. */
function unboxed(box: object): unknown {
  if (types.isStringObject(box)) return String(box);
  if (types.isNumberObject(box)) return normalize(Number(box));
  if (types.isBooleanObject(box)) return Boolean.prototype.valueOf.call(box);
  return types.isSymbolObject(box) ? box : String(BigInt.prototype.valueOf.call(box));
}

/** What a client would parse from the JSON of `value`. A BigInt, which has no JSON, is its digits. */
export function jsonDataOf(value: unknown, key: Key): unknown {
  const text = jsonTextOf({ toJSON: () => afterToJson(value, key) });
  return text === undefined ? undefined : parseJson(text);
}

function jsonTextOf(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch (error) {
    // A replacer triples the time, so it is the second try.
    if (!(error instanceof TypeError && error.message.includes('BigInt'))) throw error;
    return JSON.stringify(value, (_key, it: unknown) => (typeof it === 'bigint' ? String(it) : it));
  }
}

/** Whether JSON.stringify failed for a cycle, or for nesting too deep. */
export function isEndless(jsonError: unknown): boolean {
  return /circular structure|cyclic structure|call stack/.test(String(jsonError));
}

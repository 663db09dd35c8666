// What JSON.stringify sees of a value, without making the text.
import { types } from 'node:util';
import { isList, isObject } from '../checks.js';
import { parseJson } from './parse-json.js';

const { isRawJSON } = JSON as { isRawJSON?: (value: unknown) => value is { rawJSON: string } };

export function afterToJson(value: unknown, key: string | number): unknown {
  if (!isObject(value) && typeof value !== 'bigint' && typeof value !== 'function') return value;
  const { toJSON } = value as { toJSON?: unknown };
  return typeof toJSON === 'function' ? toJSON.call(value, String(key)) : value;
}

/** Null, a string, a finite number, a boolean, an object, or undefined for what JSON leaves out. */
export function jsonViewOf(value: unknown, key: string | number): unknown {
  return normalize(afterToJson(value, key));
}

/** The JSON view of what `toJSON` has returned. A BigInt becomes its digits. */
export function normalize(value: unknown): unknown {
  switch (typeof value) {
    case 'object':
      if (value === null || isList(value)) return value;
      if (isRawJSON?.(value) === true) return parseJson(value.rawJSON);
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

/** Whether two values have the same JSON, key order aside. */
export function sameJson(one: unknown, other: unknown, key: string | number): boolean {
  if (one === other) return true;
  const left = jsonViewOf(one, key);
  const right = jsonViewOf(other, key);
  if (!isObject(left) || !isObject(right)) {
    // A schema may write a BigInt as a number, and JSON has null for a hole in a list.
    if (typeof other === 'bigint' && typeof left === 'number') return String(left) === right;
    return typeof key === 'number' ? (left ?? null) === (right ?? null) : left === right;
  }
  if (isList(left) || isList(right)) return isList(left) && isList(right) && sameItems(left, right);

  const leftFields = new Map(Object.entries(left));
  const rightFields = new Map(Object.entries(right));
  for (const name of new Set([...leftFields.keys(), ...rightFields.keys()])) {
    if (!sameJson(leftFields.get(name), rightFields.get(name), name)) return false;
  }
  return true;
}

function sameItems(left: readonly unknown[], right: readonly unknown[]): boolean {
  if (left.length !== right.length) return false;
  for (let index = 0; index < left.length; index++) {
    if (!sameJson(left[index], right[index], index)) return false;
  }
  return true;
}

// Reads members of the app's own values, to learn their classes, without starting a lazy query.
import { types } from 'node:util';
import { isList, isObject, isPlainObject } from '../checks.js';
import type { Key } from './json-view.js';

type Getter = (this: object) => unknown;

const { __lookupGetter__: lookUpGetter } = Object.prototype as {
  __lookupGetter__: (this: object, key: Key) => Getter | undefined;
};

/** Whether each getter gives promises. Reading such a one starts work, as a lazy relation's does. */
const givesPromises = new WeakMap<Getter, boolean>();

/** Returns a member of an original value, or undefined if its getter is lazy or throws. */
export function memberOf(holder: unknown, key: Key, readsGetters = true): unknown {
  if (!isObject(holder)) return undefined;
  if (holder instanceof Map) return asData(holder.get(key));
  // An object that was made of a list, such as one by id, does not have the list's indexes.
  if (typeof key === 'string' && isList(holder) && /^\d/.test(key)) return undefined;
  const getter = lookUpGetter.call(holder, key);
  if (getter === undefined) return asData((holder as Record<string, unknown>)[key]);
  return readsGetters ? asData(read(getter, holder)) : undefined;
}

/** The items of a list, or of an object that has a list's indexes, as MikroORM's Collection does. */
export function itemsOf(holder: unknown): readonly unknown[] {
  if (isList(holder)) return holder;
  const items: unknown[] = [];
  while (items.length < Number(memberOf(holder, 'length'))) {
    const item = memberOf(holder, items.length);
    if (!isObject(item)) return [];
    items.push(item);
  }
  return items;
}

function asData(member: unknown): unknown {
  return typeof member === 'function' ? undefined : member;
}

function read(getter: Getter, holder: object): unknown {
  if (isLazy(getter)) return undefined;
  try {
    const member = getter.call(holder);
    if (!isObject(member) || typeof (member as { then?: unknown }).then !== 'function') {
      return member;
    }
    givesPromises.set(getter, true);
    if (types.isPromise(member)) member.catch(() => undefined);
  } catch {
    // The JSON did without this getter, so the XML can.
  }
  return undefined;
}

/**
 * The getter's source code is checked first, since even one call can end the process: TypeORM's getter chains a
 * promise of its own to the query, and nobody can handle that one's rejection.
 */
function isLazy(getter: Getter): boolean {
  let verdict = givesPromises.get(getter);
  if (verdict === undefined) {
    verdict = /\bPromise\.(resolve|reject)\(|\bnew Promise\(/.test(String(getter));
    givesPromises.set(getter, verdict);
  }
  return verdict;
}

/** The entity behind a MikroORM Reference, which has the entity's JSON but not its class. */
export function withoutReference(value: unknown): unknown {
  if (!isObject(value)) return value;
  // By its members, since a bundler renames the class.
  const { unwrap } = value as { unwrap?: unknown };
  const isReference = typeof unwrap === 'function' && 'isInitialized' in value && 'entity' in value;
  return isReference ? unwrap.call(value) : value;
}

export function isInstance(value: unknown): value is object {
  return isObject(value) && !isPlainObject(value) && !isPlainList(value);
}

function isPlainList(value: object): boolean {
  // Array.prototype is itself a list, in any realm; the prototype of a subclass is not.
  return isList(value) && isList(Object.getPrototypeOf(value));
}

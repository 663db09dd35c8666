import { Fault } from '../xml/error.js';

const HIGHEST_INDEX = 2 ** 32 - 2;

export function refusedKey(key: string): Fault {
  return new Fault('XML_INVALID_NAME', `The key ${key} is refused`);
}

/**
 * Call this before adding a key that came from a document. V8 keeps keys such as `'1000'` in an
 * array that is as long as the key is large, so a few bytes of XML could take many kilobytes. Once
 * an object has had a huge index, V8 keeps all of its indexes in a hash table.
 */
export function makeRoomFor(key: string, object: Record<string, unknown>): void {
  const first = key.charCodeAt(0);
  if (first > 0x39 || !(first >= 0x30) || Object.hasOwn(object, HIGHEST_INDEX)) return;
  object[HIGHEST_INDEX] = undefined;
  Reflect.deleteProperty(object, HIGHEST_INDEX);
}

/** An object whose keys came from a document. */
export function objectOf(entries: Iterable<readonly [string, unknown]>): Record<string, unknown> {
  const object: Record<string, unknown> = {};
  for (const [key, value] of entries) {
    makeRoomFor(key, object);
    if (key !== '__proto__') object[key] = value;
  }
  return object;
}

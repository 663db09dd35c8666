// Notes the class of each object in a serializer's copy. No data is taken from the originals.
import { types } from 'node:util';
import { isList, isObject, isPlainObject } from '../checks.js';
import { underJsonKeys } from '../mapping/class-types.js';
import { classMappingOf, parentOf } from '../mapping/classes.js';
import type { Mapping } from '../mapping/model.js';
import { noteProvenance } from '../view/classes.js';
import { isInstance, memberOf } from '../view/originals.js';
import { declaredTypeOf, NEST_HINTS } from './class-hints.js';

interface Renaming {
  readonly base: Mapping;
  readonly mapping: Mapping;
  /** By their keys in JSON. */
  readonly properties: ReadonlyMap<string, string>;
}

const renamings = new WeakMap<object, Renaming>();

function renamingOf(prototype: object): Renaming {
  const base = classMappingOf(prototype);
  let known = renamings.get(prototype);
  if (known?.base !== base) {
    const keyOf = (property: string): string => NEST_HINTS.keyOf(prototype, property);
    const properties = new Map(
      Array.from(NEST_HINTS.propertiesOf(prototype), (it) => [keyOf(it), it]),
    );
    renamings.set(prototype, (known = { base, mapping: underJsonKeys(base, keyOf), properties }));
  }
  return known;
}

/**
 * @param declared The class that the serializer took a plain original for.
 * @param renames False under `ignoreDecorators`.
 */
export function noteClasses(
  copy: unknown,
  original: unknown,
  declared: unknown,
  renames: boolean,
): void {
  if (isList(copy)) {
    const items = types.isSet(original) ? [...original] : original;
    for (const [index, item] of copy.entries()) {
      noteClasses(item, memberOf(items, index), declared, renames);
    }
    return;
  }
  if (!isPlainObject(copy)) return;
  const isMap = types.isMap(original);
  const prototype = isMap ? undefined : prototypeFor(original, declared);
  const renaming = prototype && renames ? renamingOf(prototype) : undefined;
  if (prototype !== undefined) {
    const instance =
      isInstance(original) && parentOf(original) === prototype ? original : undefined;
    const mapping = renaming?.mapping ?? classMappingOf(prototype);
    // A class's `value` has methods to call, which only an instance has.
    noteProvenance(copy, {
      mapping: instance === undefined ? withoutValue(mapping) : mapping,
      instance,
    });
  }
  for (const [key, member] of Object.entries(copy)) {
    if (!isObject(member)) continue;
    const property = renaming?.properties.get(key) ?? key;
    const type = isMap
      ? declared
      : prototype && declaredTypeOf(prototype, property, isObject(original) ? original : copy);
    noteClasses(member, memberOf(original, property) ?? memberOf(original, key), type, renames);
  }
}

/** An instance keeps its own class, unless it was turned into the declared one. */
function prototypeFor(original: unknown, declared: unknown): object | undefined {
  const isDeclared =
    typeof declared === 'function' && declared !== Object && !(original instanceof declared);
  if (isDeclared) return declared.prototype as object;
  return isInstance(original) ? (parentOf(original) ?? undefined) : undefined;
}

const valueless = new WeakMap<Mapping, Mapping>();

function withoutValue(mapping: Mapping): Mapping {
  const { value, ...rest } = mapping;
  if (value !== undefined && !valueless.has(mapping)) valueless.set(mapping, rest);
  return valueless.get(mapping) ?? mapping;
}

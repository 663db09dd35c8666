// The mapping of each class: what was defined for it, over what it inherits.
import { isObject, refuse } from '../checks.js';
import { aClassMapping } from './compile.js';
import { requireDistinctAttributes } from './conflicts.js';
import { type Mapping, merge, NO_MAPPING } from './model.js';
import type { XmlClass, XmlClassMapping } from './types.js';

// Compiled standard decorators get a metadata object only where this symbol exists.
(Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');

/** By prototype, or by metadata object: a standard decorator on a field never sees its class. */
const definitions = new WeakMap<object, Mapping>();
let byPrototype = new WeakMap<object, Mapping>();

/** What holds of all definitions so far. `count` tells a cache of class mappings when it is old. */
export const allDefinitions = { count: 0, someShapesScalars: false };

/**
 * Gives a class and its subclasses an XML shape. It never changes their JSON.
 * @example defineXml(Post, { root: 'post', fields: { id: { as: 'attribute' } } })
 */
export function defineXml<T>(type: XmlClass<T>, mapping: NoInfer<XmlClassMapping<T>>): void {
  const prototype = prototypeOfClass(type, 'The first argument of defineXml');
  define(prototype, mapping, (type as { name: string }).name, classMappingOf(prototype));
}

export function prototypeOfClass(type: unknown, place: string, expected = 'a class'): object {
  const prototype: unknown = typeof type === 'function' ? type.prototype : undefined;
  return isObject(prototype) ? prototype : refuse(place, expected, type);
}

/** Adds to what is defined for `holder`. `known` is what else its class has by now. */
export function define(holder: object, literal: unknown, className: string, known: Mapping): void {
  const definition = merge(definitionOf(holder), aClassMapping(literal, className));
  requireDistinctAttributes(merge(known, definition), className);
  definitions.set(holder, definition);
  byPrototype = new WeakMap();
  allDefinitions.count++;
  allDefinitions.someShapesScalars ||= shapesScalars(definition);
}

/** Whether a class would change the field of an instance whose JSON is a scalar. */
function shapesScalars({ value, xmlns, attributes, type, fields }: Mapping): boolean {
  const hasTypedText = [...(fields?.values() ?? [])].some(
    (field) => field.as === 'text' && field.type !== undefined,
  );
  return (value ?? xmlns ?? attributes ?? type) !== undefined || hasTypedText;
}

export function classMappingOf(prototype: object | null): Mapping {
  if (prototype === null) return NO_MAPPING;
  let mapping = byPrototype.get(prototype);
  if (mapping === undefined) {
    const own = merge(definitionOf(ownMetadataOf(prototype)), definitionOf(prototype));
    mapping = withGetters(merge(classMappingOf(parentOf(prototype)), own), prototype);
    byPrototype.set(prototype, mapping);
  }
  return mapping;
}

export function parentOf(object: object): object | null {
  return Object.getPrototypeOf(object) as object | null;
}

function definitionOf(holder: unknown): Mapping {
  return (isObject(holder) ? definitions.get(holder) : undefined) ?? NO_MAPPING;
}

function ownMetadataOf(prototype: object): unknown {
  const type: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  if (typeof type !== 'function') return undefined;
  return Object.getOwnPropertyDescriptor(type, Symbol.metadata)?.value;
}

function withGetters(mapping: Mapping, prototype: object): Mapping {
  const getters = [...(mapping.fields?.keys() ?? [])].filter((key) => isGetter(prototype, key));
  return getters.length === 0 ? mapping : { ...mapping, getters };
}

function isGetter(prototype: object | null, key: string): boolean {
  if (prototype === null || prototype === Object.prototype) return false;
  const descriptor = Object.getOwnPropertyDescriptor(prototype, key);
  return descriptor === undefined ? isGetter(parentOf(prototype), key) : 'get' in descriptor;
}

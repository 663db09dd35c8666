// Which class a value has, and whether JSON takes it just as it is.
import { isObject } from '../checks.js';
import { allDefinitions, classMappingOf, parentOf } from '../mapping/classes.js';
import { type Mapping, NO_MAPPING } from '../mapping/model.js';
import { isRawJson } from './json-view.js';

/** The class that a serializer's plain copy was made from. */
export interface Provenance {
  /** The class's mapping, with its fields under the keys that the copy has. */
  readonly mapping: Mapping;
  readonly instance: object | undefined;
  /** Makes an instance of the class from some of the copy's fields. */
  readonly standIn?: ((fields: Record<string, unknown>) => object) | undefined;
}

/** It is made for the first copy, so that an app with no such serializer looks nothing up. */
let provenances: WeakMap<object, Provenance> | undefined;

/** Leaves the copy itself alone: code that inspects it must find nothing new. */
export function noteProvenance(copy: object, provenance: Provenance): void {
  (provenances ??= new WeakMap()).set(copy, provenance);
}

export function provenanceOf(value: unknown): Provenance | undefined {
  return isObject(value) ? provenances?.get(value) : undefined;
}

export function instanceBehind(value: unknown): unknown {
  return provenanceOf(value)?.instance ?? value;
}

export function mappingOfValue(value: unknown): Mapping {
  if (!isObject(value)) return NO_MAPPING;
  return provenanceOf(value)?.mapping ?? classMappingOf(parentOf(value));
}

let ordinaryClasses = new WeakMap<object, Mapping | false>();
let definitionCount = 0;

/** A function of its own for speed: V8 answers both questions from a list's hidden class alone. */
export function isStockList(list: readonly unknown[]): boolean {
  return (
    (list as { toJSON?: unknown }).toJSON === undefined &&
    Object.getPrototypeOf(list) === Array.prototype
  );
}

/** Returns the class mapping of an object whose own fields are its JSON, and undefined for any other. */
export function ordinaryMappingOf(value: object): Mapping | undefined {
  if ((value as { toJSON?: unknown }).toJSON !== undefined) return undefined;
  const prototype = parentOf(value);
  if (prototype === Object.prototype && provenances === undefined) return NO_MAPPING;
  return ordinaryMappingByClass(value, prototype);
}

function ordinaryMappingByClass(value: object, prototype: object | null): Mapping | undefined {
  if (prototype === null) return isRawJson(value) ? undefined : NO_MAPPING;
  if (prototype === Object.prototype) {
    const mapping = provenances?.get(value)?.mapping ?? NO_MAPPING;
    return mapping.value === undefined ? mapping : undefined;
  }
  if (definitionCount !== allDefinitions.count) {
    definitionCount = allDefinitions.count;
    ordinaryClasses = new WeakMap();
  }
  let known = ordinaryClasses.get(prototype);
  if (known === undefined) {
    const mapping = classMappingOf(prototype);
    // Maps, Sets, bytes and boxed primitives all have another tag.
    const isObjectLike = Object.prototype.toString.call(value) === '[object Object]';
    known = isObjectLike && mapping.value === undefined && mapping;
    ordinaryClasses.set(prototype, known);
  }
  return known === false ? undefined : known;
}

const DATE = Date.prototype as unknown as Record<string, unknown>;
const [STOCK_TO_JSON, STOCK_TO_ISO] = ['toJSON', 'toISOString'].map((name) =>
  String(DATE[name]).replace(/\s/g, '') === `function${name}(){[nativecode]}` ? DATE[name] : null,
);

/** Whether `value` is a Date whose JSON nobody has changed, and whose class has no mapping. */
export function isStockDate(value: object): value is Date {
  const { toJSON, toISOString } = value as Record<string, unknown>;
  if (toJSON !== STOCK_TO_JSON || toISOString !== STOCK_TO_ISO) return false;
  return parentOf(value) === DATE && classMappingOf(DATE) === NO_MAPPING;
}

// What a class says about the types of its fields.
import { classMappingOf, prototypeOfClass } from './classes.js';
import { A_LIST, type Mapping, mappingOf, NO_MAPPING } from './model.js';
import { remembered } from './remembered.js';

const BUILT_IN = new Map<unknown, Mapping>([
  [String, { type: 'string' }],
  [Number, { type: 'number' }],
  [BigInt, { type: 'integer' }],
  [Boolean, { type: 'boolean' }],
  [Date, { type: 'dateTime' }],
  [Buffer, { type: 'string' }],
  [Array, A_LIST],
  [Set, A_LIST],
  [Map, { type: 'object' }],
  // What TypeScript notes for a union, an interface or a function.
  ...[Object, Promise, Function].map((type) => [type, NO_MAPPING] as const),
]);

const byType = new WeakMap<object, Mapping>();

/** The mapping of a field that is declared as `type`, which may be `Number` and the like. */
export function mappingOfType(type: unknown): Mapping {
  if (typeof type !== 'function') return NO_MAPPING;
  return BUILT_IN.get(type) ?? remembered(byType, type, () => ({ type: () => type }));
}

/** Gives each class its mapping with types, and keeps it until the class is defined anew. */
export class ClassTypes {
  private readonly byPrototype = new WeakMap<object, { base: Mapping; typed: Mapping }>();

  /** A class's mapping, with a type for each field whose type is known. */
  of(type: unknown): Mapping {
    const builtIn = BUILT_IN.get(type);
    if (builtIn !== undefined) return builtIn;
    const prototype = prototypeOfClass(type, 'What the function given as a type returns');
    const base = classMappingOf(prototype);
    let known = this.byPrototype.get(prototype);
    if (known?.base !== base) {
      this.byPrototype.set(prototype, (known = { base, typed: this.typed(prototype) }));
    }
    return known.typed;
  }

  /** A framework that knows more about its classes than TypeScript notes overrides this. */
  protected typed(prototype: object): Mapping {
    const base = classMappingOf(prototype);
    const fields = Array.from(
      base.fields ?? [],
      ([key, field]) => [key, mappingOf({ ...designMappingOf(prototype, key), ...field })] as const,
    );
    return withTypedFields(prototype, base, new Map(fields));
  }
}

/** The types that TypeScript itself notes. */
export const CLASS_TYPES = new ClassTypes();

/** The mapping `base` of a class, with these fields in place of its own. */
export function withTypedFields(
  prototype: object,
  base: Mapping,
  fields: ReadonlyMap<string, Mapping>,
): Mapping {
  // A class such as Decimal is text in JSON.
  const mayBeText = base.value !== undefined || 'toJSON' in prototype;
  return mappingOf({
    ...base,
    ...(mayBeText ? { readAs: fields.size === 0 ? ['string'] : undefined } : { type: 'object' }),
    typeName: prototype.constructor.name || undefined,
    fields: fields.size === 0 ? undefined : fields,
    getters: undefined,
    // TypeScript's metadata cannot be listed, only asked for by key.
    others: (key) => designMappingOf(prototype, key),
  });
}

/** Known under `emitDecoratorMetadata` with reflect-metadata, for a field with any decorator. */
export function designMappingOf(prototype: object, property: string): Mapping {
  const reflect = Reflect as { getMetadata?: (name: string, on: object, key: string) => unknown };
  return mappingOfType(reflect.getMetadata?.('design:type', prototype, property));
}

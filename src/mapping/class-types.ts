// What a class says about the types of its fields, for reading.
import { classMappingOf, prototypeOfClass } from './classes.js';
import { A_LIST, type Mapping, mappingOf, NO_MAPPING } from './model.js';

/** What another library's decorators know about a class. */
export interface ClassHints {
  /** The properties that they are on. */
  propertiesOf(prototype: object): Iterable<string>;
  /** The key that a property has in JSON. */
  keyOf(prototype: object, property: string): string;
  /** Comes before TypeScript's type, but for whether that is a list. */
  typeOf(prototype: object, property: string): Mapping | undefined;
}

const NO_HINTS: ClassHints = {
  propertiesOf: () => [],
  keyOf: (_, it) => it,
  typeOf: () => undefined,
};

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
  const mapping = BUILT_IN.get(type) ?? byType.get(type) ?? { type: () => type };
  byType.set(type, mapping);
  return mapping;
}

/** `mapping` with its fields under the keys that they have in JSON. */
export function underJsonKeys(mapping: Mapping, keyOf: (property: string) => string): Mapping {
  const fields =
    mapping.fields && new Map(Array.from(mapping.fields, ([key, it]) => [keyOf(key), it]));
  return mappingOf({ ...mapping, fields, order: mapping.order?.map(keyOf), getters: undefined });
}

export class ClassTypes {
  private readonly byPrototype = new WeakMap<object, { base: Mapping; typed: Mapping }>();

  constructor(private readonly hints = NO_HINTS) {}

  /** A class's mapping, with a type for each field whose type is known. */
  of(type: unknown): Mapping {
    const builtIn = BUILT_IN.get(type);
    if (builtIn !== undefined) return builtIn;
    const prototype = prototypeOfClass(type, 'What the function given as a type returns');
    const base = classMappingOf(prototype);
    let known = this.byPrototype.get(prototype);
    if (known?.base !== base) {
      this.byPrototype.set(prototype, (known = { base, typed: this.typed(prototype, base) }));
    }
    return known.typed;
  }

  private typed(prototype: object, base: Mapping): Mapping {
    const { hints } = this;
    const properties = new Set([...(base.fields?.keys() ?? []), ...hints.propertiesOf(prototype)]);
    const entries = Array.from(properties, (property) => {
      const field = base.fields?.get(property);
      const declared = designMappingOf(prototype, property);
      const typed = { ...declared, ...hints.typeOf(prototype, property), ...field };
      return [property, mappingOf(typed)] as const;
    });
    // A class such as Decimal is text in JSON.
    const mayBeText = base.value !== undefined || 'toJSON' in prototype;
    const mapping: Mapping = {
      ...base,
      ...(mayBeText
        ? { readAs: entries.length === 0 ? ['string'] : undefined }
        : { type: 'object' }),
      fields: entries.length === 0 ? undefined : new Map(entries),
      // Metadata cannot be listed, only asked for by key.
      others: (key) => designMappingOf(prototype, key),
    };
    return underJsonKeys(mapping, (property) => hints.keyOf(prototype, property));
  }
}

/** Known under `emitDecoratorMetadata` with reflect-metadata, for a field with any decorator. */
function designMappingOf(prototype: object, property: string): Mapping {
  const reflect = Reflect as { getMetadata?: (name: string, on: object, key: string) => unknown };
  return mappingOfType(reflect.getMetadata?.('design:type', prototype, property));
}

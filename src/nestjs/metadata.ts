// What the decorators of class-transformer and class-validator have noted about a DTO.
import {
  type Discriminator,
  defaultMetadataStorage as transformer,
  type Rule,
} from 'class-transformer/cjs/storage.js';
import { parentOf } from '../mapping/classes.js';
import { type Mapping, mappingOf } from '../mapping/model.js';

export interface Validation extends Rule {
  /** Such as `isInt`. */
  readonly name?: string | undefined;
  readonly each?: boolean | undefined;
  /** The decorator's arguments. */
  readonly constraints?: readonly unknown[] | undefined;
}

/** By class. */
function allValidations(): ReadonlyMap<unknown, readonly Validation[]> {
  // class-validator keeps its storage here, so it need not be installed.
  const { classValidatorMetadataStorage: storage } = globalThis as {
    classValidatorMetadataStorage?: {
      validationMetadatas: ReadonlyMap<unknown, readonly Validation[]> | readonly Validation[];
    };
  };
  const all = storage?.validationMetadatas ?? [];
  if ('get' in all) return all;
  // Before version 0.14, it keeps one list.
  const byClass = new Map<unknown, Validation[]>();
  for (const it of all) byClass.set(it.target, [...(byClass.get(it.target) ?? []), it]);
  return byClass;
}

const TRANSFORMER_RULES = [
  transformer._typeMetadatas,
  transformer._exposeMetadatas,
  transformer._excludeMetadatas,
  transformer._transformMetadatas,
];

/** The rules of both libraries for all classes. Each table has the oldest class first. */
export function allRules(): Rule[] {
  return [
    ...[...allValidations().values()].flat(),
    ...TRANSFORMER_RULES.flatMap((table) => [...table.values()].flatMap(rulesIn)),
  ];
}

function rulesIn(byProperty: ReadonlyMap<string, Rule | readonly Rule[]> | undefined): Rule[] {
  return [...(byProperty?.values() ?? [])].flat();
}

/** The class of `prototype` and the classes that it extends, the furthest first. */
export function lineageOf(prototype: object | null): unknown[] {
  return prototype === null ? [] : [...lineageOf(parentOf(prototype)), prototype.constructor];
}

export function validationsOf(prototype: object): Validation[] {
  const all = allValidations();
  return lineageOf(prototype).flatMap((type) => all.get(type) ?? []);
}

/** The properties that have a validator, `@Expose` or `@Type`. */
export function decoratedPropertiesOf(prototype: object): string[] {
  const transformed = [transformer._exposeMetadatas, transformer._typeMetadatas].flatMap((table) =>
    lineageOf(prototype).flatMap((type) => rulesIn(table.get(type))),
  );
  return [...validationsOf(prototype), ...transformed].flatMap((it) => it.propertyName ?? []);
}

/** The key that a property has in JSON, which `@Expose({ name })` changes. */
export function jsonKeyOf({ constructor }: object, property: string): string {
  return transformer.findExposeMetadata(constructor, property)?.options?.name ?? property;
}

/** `mapping` with its fields under the keys that they have in JSON. */
export function underJsonKeys(mapping: Mapping, prototype: object): Mapping {
  const keyOf = (property: string): string => jsonKeyOf(prototype, property);
  const fields =
    mapping.fields && new Map(Array.from(mapping.fields, ([key, it]) => [keyOf(key), it]));
  return mappingOf({ ...mapping, fields, order: mapping.order?.map(keyOf), getters: undefined });
}

/**
 * The class that `@Type` gives a property of `object`. Undefined if there is no `@Type`, or if its
 * function fails.
 */
export function declaredTypeOf(
  prototype: object,
  property: string,
  object: () => unknown,
): unknown {
  const rule = transformer.findTypeMetadata(prototype.constructor, property);
  try {
    return rule?.typeFunction?.({
      property,
      get object() {
        return object();
      },
      get newObject() {
        return object();
      },
    });
  } catch {
    // ValidationPipe calls the function again, with the real data, and reports what it throws.
    return undefined;
  }
}

/** Whether the function in a property's `@Type` looks at the data to pick a class. */
export function typeDependsOnData(prototype: object, property: string): boolean {
  let hasLooked = false;
  declaredTypeOf(prototype, property, () => {
    hasLooked = true;
    return {};
  });
  return hasLooked;
}

export function discriminatorOf(prototype: object, property: string): Discriminator | undefined {
  const given = transformer.findTypeMetadata(prototype.constructor, property)?.options
    ?.discriminator;
  return given?.property && given.subTypes ? (given as Discriminator) : undefined;
}

/** What a new instance holds before any data is put into it: the defaults of its fields. */
export function defaultsOf({ constructor }: object): ReadonlyMap<string, unknown> {
  try {
    return new Map(Object.entries(new (constructor as new () => object)()));
  } catch {
    // Such a class needs arguments, so ValidationPipe cannot make it either.
    return new Map();
  }
}

// Splits a schema whose branches one mapping cannot describe into a schema for each branch.
import { isObject } from '../../checks.js';
import { type Mapping, NO_MAPPING } from '../../mapping/model.js';
import type { Dialect } from './dialect.js';
import {
  allowsKind,
  type FlatSchema,
  type FlatUnion,
  type Kind,
  type Narrowing,
} from './flat-schema.js';
import { flatten } from './flatten.js';
import { targetOf } from './references.js';
import { Shape } from './samples.js';
import { childrenOf, type Located, type Schema, step } from './schemas.js';

export interface Alternatives {
  /**
   * What differs among them. Only objects have a merged mapping that will do for a value whose
   * branch is not certain.
   */
  readonly by: 'tag' | 'kind' | 'object' | 'subtype';
  readonly narrowings: readonly Narrowing[];
}

/** The alternatives of several unions on one value multiply, so any further ones stay merged. */
const MOST_UNIONS_SPLIT = 3;

/** Of the kinds that an element may be, the first is taken. An item looks like a single value. */
const SCALAR_FIRST: readonly Kind[] = ['scalar', 'list', 'object'];
const LIST_FIRST: readonly Kind[] = ['list', 'scalar', 'object'];

/**
 * Undefined where the merged schema will do. Each alternative may split again.
 * @param isUnwrapped Whether a list here would have no element of its own.
 */
export function alternativesOf(
  flat: FlatSchema,
  dialect: Dialect,
  isUnwrapped: boolean,
): Alternatives | undefined {
  const { unions, types, narrowing } = flat;
  const tagged = unions.find(({ differsInTag }) => differsInTag);
  if (tagged !== undefined) return { by: 'tag', narrowings: branchesOf(tagged, narrowing) };
  if (mixesKinds(flat, dialect, isUnwrapped)) {
    const kinds = (isUnwrapped ? LIST_FIRST : SCALAR_FIRST).filter((kind) =>
      allowsKind(types, kind),
    );
    const all = flat.isOpen ? ([...kinds, 'any'] as const) : kinds;
    return { by: 'kind', narrowings: all.map((kind) => ({ ...narrowing, kind })) };
  }
  if (
    flat.isList ||
    flat.isOpen ||
    Object.keys(narrowing.picks ?? {}).length >= MOST_UNIONS_SPLIT
  ) {
    return undefined;
  }
  const ofObjects = unions.find((union) => countObjects(union) > 1);
  if (ofObjects !== undefined) {
    return { by: 'object', narrowings: branchesOf(ofObjects, narrowing) };
  }
  const narrowings = subtypesOf(flat, dialect).map((subtype) => ({ ...narrowing, subtype }));
  return narrowings.length > 1 ? { by: 'subtype', narrowings } : undefined;
}

/** The schema of one alternative. It allows only the values of a discriminator that name it. */
export function narrowed(
  { terms }: FlatSchema,
  narrowing: Narrowing,
  dialect: Dialect,
): FlatSchema {
  const flat = flatten(terms, dialect, narrowing);
  const { discriminating, namedType, properties } = flat;
  if (discriminating === undefined || namedType === undefined) return flat;
  const { discriminator } = discriminating.schema;
  // In Swagger 2.0, the discriminator is only the name of the property.
  const key = isObject(discriminator) ? step(discriminator, 'propertyName') : discriminator;
  if (typeof key !== 'string' || !properties.has(key)) return flat;
  if (alternativesOf(flat, dialect, false) !== undefined) return flat;

  const mapped = mappedTypesOf(discriminating, dialect)
    .filter(([, { schema }]) => schema === namedType.schema)
    .map(([value]) => value);
  const names = mapped.length > 0 ? mapped : [namedType.component];
  const own = properties.get(key) ?? [];
  const { types } = flatten(own, dialect);
  // A property that lists a single value, or that is no string, already says all there is to say.
  if (types.size > 0 && (!types.has('string') || types.get('string')?.length === 1)) return flat;
  properties.set(key, [{ schema: { enum: names }, at: discriminating.at, bases: [] }, ...own]);
  return flat;
}

/** A translated alternative of `whole`, ready to be held against values and elements. */
export function shapeOfBranch(
  { types, isList, items, narrowing: { kind } }: FlatSchema,
  mapping: Mapping,
  whole: FlatSchema,
  dialect: Dialect,
): Shape {
  if (isList) {
    return new Shape(
      mapping,
      types,
      new Shape(mapping.items ?? NO_MAPPING, flatten(items, dialect).types),
    );
  }
  // "One or many" can also be written as a repeated element.
  const mayRepeat =
    kind !== undefined &&
    kind !== 'any' &&
    whole.items.length > 0 &&
    allowsKind(flatten(whole.items, dialect).types, kind);
  const nullable = kind === 'scalar' && (whole.isNullable || whole.isOpen);
  return new Shape(
    { ...mapping, ...(mayRepeat && { mayRepeat }), ...(nullable && { nullable }) },
    types,
  );
}

/** Where the text alone, or the list alone, can stand for the other kinds, no choice is needed. */
function mixesKinds(flat: FlatSchema, dialect: Dialect, isUnwrapped: boolean): boolean {
  const { types, isList, items } = flat;
  const isObjectToo = types.has('object');
  if (isList && isUnwrapped) return isObjectToo && !flatten(items, dialect).types.has('object');
  if (flat.isOpen) return (isList || isObjectToo) && flat.narrowing.kind === undefined;
  // An empty element would be read as a null number, and not as an empty list or object.
  const takesEmptyForNull = allowsKind(types, 'scalar') && !types.has('string');
  return (isList && isObjectToo) || ((isList || isObjectToo) && takesEmptyForNull);
}

function branchesOf({ at, branches }: FlatUnion, narrowing: Narrowing): Narrowing[] {
  return branches.flatMap((branch, index) =>
    branch === undefined ? [] : { ...narrowing, picks: { ...narrowing.picks, [at]: index } },
  );
}

function countObjects({ branches }: FlatUnion): number {
  return branches.reduce((count, branch) => {
    const own = branch !== undefined && branch.properties.size + branch.others.length > 0 ? 1 : 0;
    return count + Math.max(own, ...(branch?.unions.map(countObjects) ?? []));
  }, 0);
}

/** The schema's own component and all that extend it, if a discriminator tells them apart. */
function subtypesOf(
  { discriminating, namedType, narrowing }: FlatSchema,
  dialect: Dialect,
): Located[] {
  if (discriminating === undefined || namedType === undefined) return [];
  if (narrowing.subtype !== undefined) return [];
  const family = new Map([[namedType.schema, namedType]]);
  if (discriminating.schema === namedType.schema) {
    for (const [, mapped] of mappedTypesOf(discriminating, dialect)) {
      family.set(mapped.schema, mapped);
    }
  }
  const heirs = heirsIn(dialect);
  for (const base of family.keys()) {
    for (const heir of heirs.get(base) ?? []) family.set(heir.schema, heir);
  }
  return [...family.values()];
}

/** The schemas that a discriminator's `mapping` gives, by the value that stands for each. */
function mappedTypesOf(located: Located, { shared, components }: Dialect): [string, Located][] {
  const mapping = step(located.schema.discriminator, 'mapping') ?? {};
  return Object.entries(mapping).flatMap(([value, $ref]: [string, unknown]) => {
    const target =
      targetOf({ ...located, schema: { $ref } }, shared) ??
      [...components.values()].find(({ component }) => component === $ref);
    return target === undefined ? [] : [[value, target]];
  });
}

const knownHeirs = new WeakMap<object, Map<Schema, Located[]>>();

/** For each schema, the components that have it in their `allOf`. */
function heirsIn({ components, shared }: Dialect): ReadonlyMap<Schema, readonly Located[]> {
  const known = knownHeirs.get(components);
  if (known !== undefined) return known;
  const heirs = new Map<Schema, Located[]>();
  for (const heir of components.values()) {
    for (const [, member] of childrenOf(heir, 'allOf')) {
      const { schema } = targetOf(member, shared) ?? member;
      heirs.set(schema, [...(heirs.get(schema) ?? []), heir]);
    }
  }
  knownHeirs.set(components, heirs);
  return heirs;
}

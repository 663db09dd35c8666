// Splits a schema whose branches one mapping cannot describe into a schema for each branch.
import { type Mapping, NO_MAPPING } from '../../mapping/model.js';
import type { Dialect } from './dialect.js';
import { applyDiscriminator, subtypesOf } from './discriminators.js';
import {
  allowsKind,
  type Clashes,
  type FlatSchema,
  type FlatUnion,
  type Kind,
  type Narrowing,
} from './flat-schema.js';
import { flatten } from './flatten.js';
import { Shape } from './samples.js';
import { nameAt, type Surroundings } from './tags.js';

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
    const all = flat.isOpen ? ([...kinds, 'anything'] as const) : kinds;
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

/**
 * The schema of each alternative of `whole`.
 * @param clashes Those among the properties of all branches. They hold in each, unless a discriminator
 *   or the element's name tells a reader which branch it has.
 */
export function schemasOf(
  { by, narrowings }: Alternatives,
  whole: FlatSchema,
  around: Surroundings,
  clashes: Clashes | undefined,
  dialect: Dialect,
): FlatSchema[] {
  const branches = narrowings.map((it) => narrowed(whole, it, dialect));
  if (clashes === undefined || clashes.size === 0 || by === 'kind') return branches;
  const names = new Set(branches.map((it) => nameAt(it, around, true)));
  if (whole.discriminating !== undefined || names.size === branches.length) return branches;
  return narrowings.map((it) => narrowed(whole, { ...it, clashes }, dialect));
}

/** The schema of one alternative. It allows only the values of a discriminator that name it. */
function narrowed({ terms }: FlatSchema, narrowing: Narrowing, dialect: Dialect): FlatSchema {
  const flat = flatten(terms, dialect, narrowing);
  if (flat.discriminating !== undefined && alternativesOf(flat, dialect, false) === undefined) {
    applyDiscriminator(flat, dialect);
  }
  return flat;
}

/** A translated alternative of `whole`, ready to be held against values and elements. */
export function shapeOfBranch(
  { types, isList, items, defaultFor, narrowing: { kind } }: FlatSchema,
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
    kind !== 'anything' &&
    whole.items.length > 0 &&
    allowsKind(flatten(whole.items, dialect).types, kind);
  const nullable = kind === 'scalar' && (whole.isNullable || whole.isOpen);
  return new Shape(
    { ...mapping, ...(mayRepeat && { mayRepeat }), ...(nullable && { nullable }) },
    types,
    undefined,
    defaultFor,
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

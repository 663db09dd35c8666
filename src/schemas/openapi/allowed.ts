// Which types and values a schema allows, and how that combines under `allOf` and in a union.
import { isList } from '../../checks.js';
import type { Schema } from './schemas.js';

/** For each of JSON Schema's types, the only values allowed, or undefined if all are. */
export type Allowed = ReadonlyMap<string, readonly unknown[] | undefined>;

/** A schema that names no type allows anything. */
export const ANYTHING: Allowed = new Map();

/** What one schema says by itself. Null is left out: it is allowed more loosely than the rest. */
export function allowedBy(schema: Schema): Allowed {
  const values = listedValuesOf(schema);
  const types = [schema.type ?? impliedTypesOf(schema, values?.map(typeOfValue))].flat();
  // Some documents give an element with attributes the type of its text.
  if (schema.properties !== undefined && !types.includes('array')) types.push('object');
  return new Map(
    types
      .filter((type): type is string => typeof type === 'string' && type !== 'null')
      .map((type) => {
        const ofType = values?.filter((it) => typeOfValue(it) === widened(type));
        return [type, ofType?.length === 0 ? undefined : ofType];
      }),
  );
}

export function allowsNull(schema: Schema): boolean {
  const isListed = listedValuesOf(schema)?.includes(null) === true;
  const isMarked = schema.nullable === true || schema['x-nullable'] === true;
  return isMarked || (schema.type === undefined ? isListed : [schema.type].flat().includes('null'));
}

/** OpenAPI 3.0 has no type `null`, so there a branch of nothing but `nullable` stands for it. */
export function allowsOnlyNull(schema: Schema): boolean {
  const hasMembers = (schema.$ref ?? schema.allOf ?? schema.anyOf ?? schema.oneOf) !== undefined;
  return allowsNull(schema) && allowedBy(schema).size === 0 && !hasMembers;
}

/** What both allow. Real documents have parts that contradict each other; then either will do. */
export function allowedByBoth(one: Allowed, other: Allowed): Allowed {
  if (one.size === 0 || other.size === 0) return one.size === 0 ? other : one;
  const both = new Map<string, readonly unknown[] | undefined>();
  for (const [type, values] of one) {
    for (const [otherType, otherValues] of other) {
      if (widened(type) !== widened(otherType)) continue;
      const shared = values?.filter((it) => otherValues?.includes(it) ?? true) ?? otherValues;
      both.set(type === otherType ? type : 'integer', shared?.length === 0 ? otherValues : shared);
    }
  }
  return both.size > 0 ? both : allowedByEither([one, other]);
}

export function allowedByEither(branches: readonly Allowed[]): Allowed {
  if (branches.some(({ size }) => size === 0)) return ANYTHING;
  const either = new Map<string, readonly unknown[] | undefined>();
  for (const [type, values] of branches.flatMap((branch) => [...branch])) {
    const before = either.has(type) ? either.get(type) : [];
    either.set(type, before && values && [...new Set([...before, ...values])]);
  }
  return either;
}

function impliedTypesOf(
  { items, prefixItems, required }: Schema,
  ofValues: string[] | undefined,
): string[] {
  if ((items ?? prefixItems) !== undefined) return [...(ofValues ?? []), 'array'];
  return ofValues ?? (isList(required) ? ['object'] : []);
}

function listedValuesOf(schema: Schema): readonly unknown[] | undefined {
  return 'const' in schema ? [schema.const] : isList(schema.enum) ? schema.enum : undefined;
}

function typeOfValue(value: unknown): string {
  return value === null ? 'null' : isList(value) ? 'array' : typeof value;
}

function widened(type: string): string {
  return type === 'integer' ? 'number' : type;
}

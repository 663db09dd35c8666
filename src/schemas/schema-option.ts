// The option `schema`, in all its forms, as a mapping.
import { isList, isPlainObject, refuse } from '../checks.js';
import { mappingOfType } from '../mapping/class-types.js';
import { aRootMapping } from '../mapping/compile.js';
import { type Mapping, MODEL } from '../mapping/model.js';
import { fromJsonSchema } from './openapi/from-openapi.js';
import type { SharedSchemas } from './openapi/schemas.js';

/** Standard JSON Schema, as zod and ArkType have it. */
interface Standard {
  readonly vendor?: unknown;
  readonly jsonSchema?: { input(options: object): unknown } | undefined;
}

const known = new WeakMap<object, Mapping>();

export function mappingOfSchema(schema: object, place: string): Mapping {
  const mapping = known.get(schema) ?? translate(schema, place);
  known.set(schema, mapping);
  return mapping;
}

function translate(schema: object, place: string): Mapping {
  if (isList(schema) && schema.length === 1 && typeof schema[0] === 'function') {
    return { list: true, items: mappingOfSchema(schema[0], `${place}[0]`) };
  }
  if (typeof schema === 'function' && !('~standard' in schema)) return mappingOfType(schema);
  if (isPlainObject(schema) && (MODEL in schema || schema.nulls === 'nil')) {
    // What fromOpenApi or fromXsd has made.
    const { nulls, ...options } = schema;
    return aRootMapping(options, place);
  }
  const expected = 'a JSON Schema, a schema that gives one (zod 4.2, ArkType), a class or [Class]';
  return mappingOfJsonSchema(schema, {}, place) ?? refuse(place, expected, schema);
}

/** Undefined for what is no JSON Schema and gives none. */
export function mappingOfJsonSchema(
  given: object,
  shared: SharedSchemas,
  place: string,
): Mapping | undefined {
  const schema = '~standard' in given ? jsonSchemaOf(given['~standard'] as Standard) : given;
  return isPlainObject(schema)
    ? aRootMapping(fromJsonSchema(schema, shared, `${place} `), place)
    : undefined;
}

function jsonSchemaOf({ vendor, jsonSchema }: Standard): unknown {
  // A part that JSON Schema cannot describe, such as a Date, is then read with no type.
  const lenient =
    vendor === 'zod'
      ? { unrepresentable: 'any' }
      : { fallback: (it: { base: unknown }) => it.base };
  return jsonSchema?.input({ target: 'draft-2020-12', libraryOptions: lenient });
}

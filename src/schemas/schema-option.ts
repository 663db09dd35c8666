// The option `schema`, in all its forms, as a mapping.
import { isList, isPlainObject, refuse } from '../checks.js';
import { mappingOfType } from '../mapping/class-types.js';
import { aRootMapping } from '../mapping/compile.js';
import { type Mapping, MODEL } from '../mapping/model.js';
import { fromJsonSchema, hasXmlKeyword } from './openapi/from-openapi.js';
import type { SharedSchemas } from './openapi/references.js';
import { jsonSchemaIfAny, jsonSchemaOf } from './openapi/standard-schema.js';

const known = new WeakMap<object, Mapping>();

export function mappingOfSchema(schema: object, place: string): Mapping {
  const mapping = known.get(schema) ?? translate(schema, place);
  known.set(schema, mapping);
  return mapping;
}

/** Where the names of a schema come from. Undefined if it gives only types. */
export function sourceOfShape(schema: object): 'class' | 'options' | 'xml keywords' | undefined {
  if (isClass(schema) || isListOfClass(schema)) return 'class';
  if (isOptions(schema)) return 'options';
  const jsonSchema = jsonSchemaIfAny(schema, 'input');
  return jsonSchema !== undefined && hasXmlKeyword(jsonSchema, {}) ? 'xml keywords' : undefined;
}

function translate(schema: object, place: string): Mapping {
  if (isListOfClass(schema)) {
    return { list: true, items: mappingOfSchema(schema[0], `${place}[0]`) };
  }
  if (isClass(schema)) return mappingOfType(schema);
  if (isOptions(schema)) {
    const { nulls, ...options } = schema as { nulls?: unknown };
    return aRootMapping(options, place);
  }
  const expected = 'a JSON Schema, a schema that gives one (zod 4.2, ArkType), a class or [Class]';
  return mappingOfJsonSchema(schema, undefined, place) ?? refuse(place, expected, schema);
}

/** An ArkType schema is a function too. */
function isClass(schema: object): boolean {
  return typeof schema === 'function' && !('~standard' in schema);
}

function isListOfClass(schema: object): schema is readonly [object] {
  return isList(schema) && schema.length === 1 && typeof schema[0] === 'function';
}

/** True of what `fromOpenApi` or `fromXsd` has made. */
function isOptions(schema: object): boolean {
  return isPlainObject(schema) && (MODEL in schema || schema.nulls === 'nil');
}

/** Undefined for what is no JSON Schema and gives none. */
export function mappingOfJsonSchema(
  given: object,
  shared: SharedSchemas | undefined,
  place: string,
): Mapping | undefined {
  const schema = jsonSchemaOf(given, 'input');
  return schema && aRootMapping(fromJsonSchema(schema, shared, `${place} `), place);
}

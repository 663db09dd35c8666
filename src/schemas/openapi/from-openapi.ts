import { aRecord } from '../../checks.js';
import { MODEL, type WithModel } from '../../mapping/model.js';
import type { XmlMapping } from '../../mapping/types.js';
import { dialectOf } from './dialect.js';
import { holdsXmlKeyword, type SharedSchemas } from './references.js';
import type { Located, Schema } from './schemas.js';
import { jsonSchemaIfAny } from './standard-schema.js';
import { Translation } from './translation.js';
import { type Field, withModel } from './value-types.js';
import { wholeBodyOf } from './whole-body.js';

/** Options for `toXml`, `fromXml`, `xmlResponses`, `xmlBody` or a route. */
export interface OpenApiOptions extends XmlMapping {
  nulls: 'nil';
  item?: string | undefined;
}

type SchemaOptions = Omit<OpenApiOptions, 'nulls'> & WithModel;

/**
 * Turns an OpenAPI schema into options. They write XML as the schema's `xml` keywords say, and read
 * it with the schema's types. They do not filter or validate. If the schema uses something that is
 * not supported, this throws a `TypeError` that gives the place.
 * @param document The OpenAPI or Swagger document that a `$ref` points into.
 * @example xmlResponses(fromOpenApi({ $ref: '#/components/schemas/Pet' }, spec))
 */
export function fromOpenApi(schema: object, document?: object): OpenApiOptions {
  const start = aRecord(schema, 'The schema of fromOpenApi');
  if (document !== undefined) aRecord(document, 'The document of fromOpenApi');
  const located = { schema: start, at: '#', bases: [document, start] };
  return { ...optionsOf(new Translation(dialectOf(document)).root([located])), nulls: 'nil' };
}

/**
 * As `fromOpenApi`, for a framework's response schema, which may be that of a type provider.
 * Undefined if it has no `xml` keyword.
 */
export function fromResponseSchema(
  given: unknown,
  shared: SharedSchemas,
  place: string,
): OpenApiOptions | undefined {
  const schema = jsonSchemaIfAny(given, 'output');
  if (schema === undefined || !hasXmlKeyword(schema, shared)) return undefined;
  return { ...fromJsonSchema(schema, shared, place), nulls: 'nil' };
}

export function hasXmlKeyword(schema: Schema, shared: SharedSchemas): boolean {
  return holdsXmlKeyword(standingAlone(schema, ''), shared);
}

/**
 * A schema's types, and its shape too if it has an `xml` keyword.
 * @param shared Given by a framework. Its validator may know still more schemas, so a `$ref` that
 *   leads nowhere is then no error.
 */
export function fromJsonSchema(
  schema: Schema,
  shared: SharedSchemas | undefined,
  place: string,
): SchemaOptions {
  const located = standingAlone(schema, place);
  const dialect = { ...dialectOf(undefined), ...(shared && { shared, skipsUnknownRefs: true }) };
  const shapes = holdsXmlKeyword(located, dialect.shared);
  return optionsOf(new Translation({ ...dialect, shapes }).root([located]));
}

/** Whether a framework's body schema is a string that says nothing of the document. */
export function isAnyDocument(given: unknown, shared: SharedSchemas): boolean {
  const schema = jsonSchemaIfAny(given, 'input');
  const dialect = { ...dialectOf(undefined), shared, skipsUnknownRefs: true };
  const shapes = schema !== undefined && hasXmlKeyword(schema, shared);
  return (
    schema !== undefined &&
    wholeBodyOf(standingAlone(schema, ''), { ...dialect, shapes }) !== undefined
  );
}

function standingAlone(schema: Schema, place: string): Located {
  const component = typeof schema.$id === 'string' ? schema.$id : undefined;
  return { schema, at: `${place}#`, bases: [schema], component };
}

/** The root's field as options, which have no key for its type. */
export function optionsOf({ name, type, ...field }: Field): SchemaOptions {
  const { [MODEL]: model, ...shape } = withModel(field, { type });
  return { ...(name !== undefined && { root: name }), ...shape, ...(model && { [MODEL]: model }) };
}

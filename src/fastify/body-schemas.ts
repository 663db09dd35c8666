// A route's body schema: the types that it gives XML, and the check that XML must not escape.
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { isObject } from '../checks.js';
import { takesType } from '../http/bodies/content-type.js';
import type { BodyLayer } from '../http/bodies/options.js';
import type { RouteBody } from '../http/bodies/request-body.js';
import {
  isJsonType,
  isXmlData,
  isXmlType,
  JSON_TYPE,
  jsonTwinOf,
  mediaTypeOf,
} from '../http/media-types.js';
import { isAnyDocument } from '../schemas/openapi/from-openapi.js';
import { step } from '../schemas/openapi/schemas.js';
import { mappingOfJsonSchema } from '../schemas/schema-option.js';
import { mediaTypesIn, schemaUnder } from './content.js';
import { nameOf, type RouteDefinition } from './scopes.js';

export class BodySchemas {
  /** The keys of `content`, if the schema has that. */
  private readonly mediaTypes: readonly string[] | undefined;
  private readonly declared: unknown;
  private readonly types = new Map<string | undefined, RouteBody>();
  private lendsValidators = false;

  constructor(
    private readonly scope: FastifyInstance,
    private readonly definition: RouteDefinition,
  ) {
    this.declared = step(definition.schema, 'body');
    this.mediaTypes = mediaTypesIn(this.declared);
  }

  /** Throws for a schema whose `xml` keywords cannot be followed. */
  check(): void {
    for (const type of ['application/xml', ...(this.mediaTypes ?? []).filter(isXmlType)]) {
      this.typesFor(type);
    }
  }

  typesFor(mediaType: string): RouteBody {
    const entry = this.entryFor(mediaType);
    let types = this.types.get(entry);
    if (types === undefined) {
      const given =
        this.mediaTypes === undefined ? this.declared : schemaUnder(this.declared, entry ?? '');
      const schema: unknown =
        step(given, 'isFluentSchema') === true ? (given as object).valueOf() : given;
      const place = `the body of ${nameOf(this.definition)}`;
      const isSchema = isObject(schema) || typeof schema === 'function';
      const shared = this.scope.getSchemas();
      const mapping = isSchema ? mappingOfJsonSchema(schema, shared, place) : undefined;
      types = {
        mapping,
        needsString: mapping?.type === 'string',
        isWhole: isXmlData(mediaTypeOf(entry)) && isAnyDocument(schema, shared),
        // Ajv would turn the digits of such a number into Infinity, and skip `maximum`.
        refusesOverflow: isSchema,
      };
      this.types.set(entry, types);
    }
    return types;
  }

  /** Sees to it that Fastify validates this body, and returns false if it cannot. */
  ensureValidation(request: FastifyRequest, mediaType: string, options: BodyLayer): boolean {
    if (this.mediaTypes === undefined) return true;
    const validators: unknown = request.getValidationFunction('body');
    const entry = this.entryFor(mediaType);
    if (
      entry === undefined ||
      !isObject(validators) ||
      typeof step(validators, entry) !== 'function'
    ) {
      return false;
    }
    if (!this.lendsValidators) {
      // Fastify skips validation for a type that this table lacks. Through its prototype, each type
      // that we read finds a validator there, and Fastify's own order of steps and its own errors hold.
      const get = (_: object, type: string | symbol): unknown => {
        // With no Content-Type, Fastify looks under the key `undefined`.
        const lacking = type === 'undefined' ? '' : mediaTypeOf(String(type));
        return this.isReadAsXml(lacking, options)
          ? step(validators, this.entryFor(lacking) ?? '')
          : undefined;
      };
      Object.setPrototypeOf(validators, new Proxy({}, { get }));
      this.lendsValidators = true;
    }
    return true;
  }

  private isReadAsXml(type: string, options: BodyLayer): boolean {
    if (isXmlType(type) || options.types?.includes(type) === true) return true;
    return takesType(options, type) && (type === '' || !this.scope.hasContentTypeParser(type));
  }

  /** The key in `content` that holds for a body of this XML type. */
  private entryFor(mediaType: string): string | undefined {
    const { mediaTypes: listed = [] } = this;
    const twin = jsonTwinOf(mediaType);
    const wanted = [mediaType, twin, listed.find((it) => isXmlType(mediaTypeOf(it))), JSON_TYPE];
    return (
      wanted.find((it) => it !== undefined && listed.includes(it)) ??
      listed.find((it) => isJsonType(mediaTypeOf(it)))
    );
  }
}

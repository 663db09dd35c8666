// A route's response schemas, found the way Fastify finds them.
import type { FastifyReply } from 'fastify';
import { parseIfJson, parseJsonWithBigInts } from '../view/parse-json.js';
import {
  isJsonType,
  isXmlData,
  isXmlType,
  JSON_TYPE,
  jsonTwinOf,
  mediaTypeOf,
} from '../http/media-types.js';
import { step } from '../schemas/openapi/schemas.js';
import { mediaTypesIn, schemaUnder } from './content.js';

/** The schema that made a body's JSON, and the one that is given for its XML. */
export interface SchemaPair {
  readonly status: string;
  readonly json: unknown;
  readonly xml: unknown;
  /** Its key in `content`. */
  readonly xmlKey: string | undefined;
}

/** The schemas for one status: one for every type, or several under `content`. */
export class StatusSchemas {
  private readonly types: readonly string[] | undefined;

  /** @param status `200`, `2xx` or `default`. */
  constructor(
    private readonly status: string,
    private readonly declared: unknown,
  ) {
    this.types = mediaTypesIn(declared);
  }

  get all(): unknown[] {
    return this.types?.map((type) => this.under(type)) ?? [this.declared];
  }

  has(type: string): boolean {
    return this.types?.includes(type) === true;
  }

  /**
   * A Content-Type under which Fastify finds a schema to filter with, preferably one of `wanted`.
   */
  filteringType(wanted: readonly string[]): string | undefined {
    if (this.types === undefined) return undefined;
    const declared = wanted.find((type) => this.has(type));
    return declared ?? (this.has('*/*') ? undefined : this.types.find(isJsonType));
  }

  pairFor(jsonType: string, xmlType: string): SchemaPair {
    const { status, types, declared } = this;
    // Any XML type's schema will do: `text/xml` must hide no less than `application/xml`.
    const xmlKey = this.has(xmlType) ? xmlType : types?.find((it) => isXmlType(mediaTypeOf(it)));
    const json = types === undefined ? declared : (this.under(jsonType) ?? this.under('*/*'));
    return { status, json, xml: xmlKey && this.under(xmlKey), xmlKey };
  }

  private under(type: string): unknown {
    return schemaUnder(this.declared, type);
  }
}

export function statusSchemasOf(routeSchema: unknown): Map<string, StatusSchemas> {
  const byStatus = Object.entries(step(routeSchema, 'response') ?? {}).map(([key, declared]) => {
    const status = key.toLowerCase();
    return [status, new StatusSchemas(status, declared)] as const;
  });
  return new Map(byStatus);
}

/** The type under which Fastify makes the JSON for XML of `type`, and so picks its schema. */
export function jsonTypeFor(type: string, schemas: StatusSchemas | undefined): string {
  // An error after `image/svg+xml` may go out under this type, and `image/svg+json` is none.
  const twin = isXmlData(type) ? jsonTwinOf(type) : type;
  const own = twin.includes('json') ? twin : JSON_TYPE;
  return schemas?.filteringType([own, JSON_TYPE]) ?? own;
}

/** Fastify never applies a schema under an XML type. Here it filters what the JSON has left. */
export function filterByXmlSchema(
  reply: FastifyReply,
  { status, json, xml, xmlKey }: SchemaPair,
  text: string,
): string {
  const data =
    xml === undefined || xml === json ? undefined : parseIfJson(text, parseJsonWithBigInts);
  if (data === undefined) return text;
  const serialize = reply.getSerializationFunction(status, xmlKey);
  if (serialize === undefined) {
    throw new TypeError(
      `Fastify has compiled no serializer for the ${String(xmlKey)} schema of status ${status}, so that schema cannot filter the XML`,
    );
  }
  return serialize(data as Record<string, unknown>);
}

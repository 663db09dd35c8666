// Finds a route's response schemas the way Fastify does.
import { isObject } from '../checks.js';
import { step } from '../mapping/openapi/schemas.js';
import { isXmlType, mediaTypeOf } from '../http/media-types.js';

/** The schemas for one status: one for every type, or several under `content`. */
export class StatusSchemas {
  private readonly content: Readonly<Record<string, unknown>> | undefined;

  /** @param status As the route spells it: `200`, `2xx` or `default`. */
  constructor(
    readonly status: string,
    private readonly declared: unknown,
  ) {
    const content = step(declared, 'content');
    this.content = isObject(content) ? (content as Record<string, unknown>) : undefined;
  }

  get all(): unknown[] {
    const { content, declared } = this;
    return content === undefined
      ? [declared]
      : Object.keys(content).map((type) => this.under(type));
  }

  has(mediaType: string): boolean {
    return this.under(mediaType) !== undefined;
  }

  /** The schema that Fastify applies to a body of this type. */
  forJson(mediaType: string): unknown {
    return this.content === undefined
      ? this.declared
      : (this.under(mediaType) ?? this.under('*/*'));
  }

  /** The key in `content` for this XML type, else for any: `text/xml` must hide no less. */
  xmlKeyFor(mediaType: string): string | undefined {
    return this.has(mediaType) ? mediaType : Object.keys(this.content ?? {}).find(isXmlKey);
  }

  under(type: string): unknown {
    return step(step(this.content, type), 'schema');
  }
}

function isXmlKey(key: string): boolean {
  return isXmlType(mediaTypeOf(key));
}

export function statusSchemasOf(routeSchema: unknown): Map<string, StatusSchemas> {
  const byStatus = Object.entries(step(routeSchema, 'response') ?? {}).map(([key, declared]) => {
    const status = key.toLowerCase();
    return [status, new StatusSchemas(status, declared)] as const;
  });
  return new Map(byStatus);
}

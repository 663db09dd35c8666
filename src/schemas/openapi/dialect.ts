// How the schemas of one document are to be understood.
import { isObject } from '../../checks.js';
import type { SharedSchemas } from './references.js';
import { type Located, type Schema, step } from './schemas.js';

/** Throws, or takes note and returns. If it returns, the part at `at` gets the defaults. */
export type Report = (at: string, reason: string) => void;

export interface Dialect {
  readonly shared: SharedSchemas;
  /** The document's named schemas. A dereferenced document has them in the place of each `$ref`. */
  readonly components: ReadonlyMap<unknown, Located>;
  /** The document's minor version: 2 for OpenAPI 3.2. Zero for Swagger 2.0, and with no document. */
  readonly minor: number;
  /** Whether XML is shaped at all, or only types are wanted. */
  readonly shapes: boolean;
  readonly unsupported: Report;
  /** Takes note of a flaw that most values never meet, and that is no reason to refuse a schema. */
  readonly flawed?: Report | undefined;
  /** Whether a `$ref` that leads nowhere only leaves its value with no type. */
  readonly skipsUnknownRefs?: boolean | undefined;
}

export function throwUnsupported(at: string, reason: string): never {
  throw new TypeError(`The schema at ${at} cannot shape XML: ${reason}`);
}

export function dialectOf(document: unknown, unsupported: Report = throwUnsupported): Dialect {
  const minor = Number(/^3\.(\d+)/.exec(String(step(document, 'openapi')))?.[1] ?? 0);
  return { shared: {}, components: componentsOf(document), minor, shapes: true, unsupported };
}

function componentsOf(document: unknown): Map<unknown, Located> {
  const path =
    step(document, 'swagger') === undefined ? ['components', 'schemas'] : ['definitions'];
  const components = new Map<unknown, Located>();
  for (const [component, schema] of Object.entries(path.reduce(step, document) ?? {})) {
    if (!isObject(schema) || components.has(schema)) continue;
    const at = ['#', ...path, component].join('/');
    components.set(schema, { schema: schema as Schema, at, bases: [document], component });
  }
  return components;
}

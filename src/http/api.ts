// The option `openapi`: from a request to the shape of its body and of its response.
import { aRecord, checkOptions, refuse } from '../checks.js';
import { ROOT_CHECKS, type RootShape } from '../mapping/compile.js';
import { requireDistinctAttributes } from '../mapping/conflicts.js';
import { dialectOf, optionsOf } from '../schemas/openapi/from-openapi.js';
import {
  type Content,
  type DeclaredOperation,
  operationsOf,
} from '../schemas/openapi/operations.js';
import { PathTree } from '../schemas/openapi/paths.js';
import type { Located, Schema } from '../schemas/openapi/schemas.js';
import { Translation } from '../schemas/openapi/translation.js';
import { isJsonType, isXmlData, JSON_TYPE, PROBLEM_XML } from './media-types.js';
import { forStatus } from './statuses.js';

/** The framework's own request, as far as it names an operation. */
export interface Target {
  readonly method?: string | undefined;
  readonly url?: string | undefined;
  readonly originalUrl?: string | undefined;
}

/** Responses and bodies share one. */
const apis = new WeakMap<object, Api>();

export function anApi(given: unknown, place: string): Api {
  const document = aRecord(given, place);
  if (!/^3\./.test(String(document.openapi))) {
    refuse(`${place}.openapi`, 'a version 3.x', document.openapi);
  }
  const api = apis.get(document) ?? new Api(document);
  apis.set(document, api);
  return api;
}

export class Api {
  private readonly operations: readonly DeclaredOperation[];
  private readonly underServers = new PathTree<DeclaredOperation>();
  private readonly bare = new PathTree<DeclaredOperation>();
  private readonly translation: Translation;
  private readonly shapes = new Map<Located, RootShape | undefined>();

  constructor(document: Schema) {
    this.operations = operationsOf(document);
    this.translation = new Translation(dialectOf(document));
    for (const operation of this.operations) {
      const { method, path, basePaths } = operation;
      for (const base of basePaths) this.underServers.add(method, `${base}/${path}`, operation);
      this.bare.add(method, path, operation);
    }
  }

  /** Refuses what is listed as XML and cannot be expressed. Returns the XML types that are listed. */
  checkResponses(): string[] {
    return this.check(this.operations.flatMap(({ responses }) => [...responses.values()]));
  }

  checkBodies(): void {
    this.check(this.operations.map(({ body }) => body));
  }

  responseShape(
    target: Target,
    mountPath: string,
    statusCode: number,
    xmlType: string,
  ): RootShape | undefined {
    const responses = this.operationFor(target, mountPath)?.responses;
    const content = responses && forStatus(responses, statusCode);
    // A problem has a shape of its own, unless the document gives its XML another.
    const schema = xmlType === PROBLEM_XML ? content?.get(xmlType) : schemaIn(content, xmlType);
    return schema && this.shapeOrDefaults(schema);
  }

  bodyShape(target: Target, mountPath: string, xmlType: string): RootShape | undefined {
    const schema = schemaIn(this.operationFor(target, mountPath)?.body, xmlType);
    return schema && this.shapeOrDefaults(schema);
  }

  private operationFor(
    { method = 'GET', url = '', originalUrl = url }: Target,
    mountPath: string,
  ): DeclaredOperation | undefined {
    const [path = ''] = originalUrl.split('?');
    const inMount = path.startsWith(mountPath) ? path.slice(mountPath.length) : path;
    const find = (name: string): DeclaredOperation | undefined =>
      this.underServers.find(name, path) ??
      this.underServers.find(name, inMount) ??
      this.bare.find(name, inMount) ??
      this.bare.find(name, path);
    return find(method) ?? (method === 'HEAD' ? find('GET') : undefined);
  }

  private check(contents: readonly Content[]): string[] {
    const listed = contents.flatMap((content) => [...content]).filter(([type]) => isXmlData(type));
    for (const [, schema] of listed) {
      if (this.shapes.get(schema) === undefined) this.shapes.set(schema, this.shapeOf(schema));
    }
    return [...new Set(listed.map(([type]) => type))].filter(
      (type) => !type.includes('*') && type !== PROBLEM_XML,
    );
  }

  private shapeOrDefaults(schema: Located): RootShape | undefined {
    if (!this.shapes.has(schema)) {
      this.shapes.set(schema, undefined);
      try {
        this.shapes.set(schema, this.shapeOf(schema));
      } catch (error) {
        if (!(error instanceof TypeError)) throw error;
      }
    }
    return this.shapes.get(schema);
  }

  private shapeOf(schema: Located): RootShape {
    const place = `The schema at ${schema.at}`;
    const shape = checkOptions(ROOT_CHECKS, optionsOf(this.translation.root([schema])), place);
    requireDistinctAttributes(shape, place);
    return shape;
  }
}

/** The entry for this XML type, else for any, else for JSON. */
function schemaIn(content: Content | undefined, xmlType: string): Located | undefined {
  if (content === undefined) return undefined;
  const types = [...content.keys()];
  const wanted = [
    xmlType,
    types.find(isXmlData),
    JSON_TYPE,
    types.find(isJsonType),
    'application/*',
    '*/*',
  ];
  return content.get(wanted.find((type) => type !== undefined && content.has(type)) ?? '');
}

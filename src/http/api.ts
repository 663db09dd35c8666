// The option `openapi`: from a request to the shape of its body and of its response.
import { aRecord, checkOptions, refuse } from '../checks.js';
import { ROOT_CHECKS, type RootShape } from '../mapping/compile.js';
import { dialectOf, type Report, throwUnsupported } from '../schemas/openapi/dialect.js';
import { optionsOf } from '../schemas/openapi/from-openapi.js';
import {
  type Content,
  type DeclaredOperation,
  operationsOf,
} from '../schemas/openapi/operations.js';
import { PathTree } from '../schemas/openapi/paths.js';
import type { Located, Schema } from '../schemas/openapi/schemas.js';
import { Translation } from '../schemas/openapi/translation.js';
import { type WholeBody, wholeBodyOf } from '../schemas/openapi/whole-body.js';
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
  const { openapi, swagger } = document;
  if (swagger !== undefined) {
    // YAML reads an unquoted 2.0 as a number.
    if (Number(swagger) !== 2) refuse(`${place}.swagger`, "'2.0'", swagger);
  } else if (!/^3\./.test(String(openapi))) {
    refuse(`${place}.openapi`, "a version 3.x (or the document must have swagger: '2.0')", openapi);
  }
  const api = apis.get(document) ?? new Api(document);
  apis.set(document, api);
  return api;
}

export class Api {
  /** The XML media types that the responses list. */
  readonly responseTypes: readonly string[];
  private readonly underServers = new PathTree<DeclaredOperation>();
  private readonly bare = new PathTree<DeclaredOperation>();
  private readonly allOrNothing: Translation;
  private readonly shapes = new Map<Located, RootShape | undefined>();
  private readonly wholeBodies = new Map<Located | undefined, WholeBody | undefined>();

  /** Translates all that is listed as XML, and gives one warning for what it cannot follow. */
  constructor(document: Schema) {
    const problems = new Set<string>();
    const note: Report = (at, reason) => problems.add(`${at}: ${reason}`);
    const dialect = { ...dialectOf(document, note), flawed: note };
    const operations = operationsOf(document, dialect.unsupported);
    for (const operation of operations) {
      const { method, path, basePaths } = operation;
      for (const base of basePaths) this.underServers.add(method, `${base}/${path}`, operation);
      this.bare.add(method, path, operation);
    }

    const bodies = listedAsXml(operations.map(({ body }) => body));
    const responses = listedAsXml(operations.flatMap((it) => [...it.responses.values()]));
    const translation = new Translation(dialect);
    for (const [, schema] of [...bodies, ...responses]) {
      if (!this.shapes.has(schema)) this.shapes.set(schema, shapeOf(schema, translation));
    }
    for (const [, schema] of bodies) this.wholeBodies.set(schema, wholeBodyOf(schema, dialect));
    this.responseTypes = [...new Set(responses.map(([type]) => type))].filter(
      (type) => !type.includes('*') && type !== PROBLEM_XML,
    );
    this.allOrNothing = new Translation({ ...dialect, unsupported: throwUnsupported });
    if (problems.size > 0) warnOf(problems);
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

  /** Undefined if the body is to be read as data. */
  wholeBodyAs(target: Target, mountPath: string, xmlType: string): WholeBody | undefined {
    return this.wholeBodies.get(schemaIn(this.operationFor(target, mountPath)?.body, xmlType));
  }

  private operationFor(
    { method = 'GET', url = '', originalUrl = url }: Target,
    mountPath: string,
  ): DeclaredOperation | undefined {
    const [path = ''] = originalUrl.split('?');
    const query = originalUrl.slice(path.length);
    const inMount = path.startsWith(mountPath) ? path.slice(mountPath.length) : path;
    const find = (name: string): DeclaredOperation | undefined =>
      this.underServers.find(name, path, query) ??
      this.underServers.find(name, inMount, query) ??
      this.bare.find(name, inMount, query) ??
      this.bare.find(name, path, query);
    return find(method) ?? (method === 'HEAD' ? find('GET') : undefined);
  }

  /** For a schema that is not listed as XML, and is only used for want of one that is. */
  private shapeOrDefaults(schema: Located): RootShape | undefined {
    if (!this.shapes.has(schema)) {
      this.shapes.set(schema, undefined);
      try {
        this.shapes.set(schema, shapeOf(schema, this.allOrNothing));
      } catch (error) {
        if (!(error instanceof TypeError)) throw error;
      }
    }
    return this.shapes.get(schema);
  }
}

function shapeOf(schema: Located, translation: Translation): RootShape {
  return checkOptions(
    ROOT_CHECKS,
    optionsOf(translation.root([schema])),
    `The schema at ${schema.at}`,
  );
}

function listedAsXml(contents: readonly Content[]): [type: string, schema: Located][] {
  return contents.flatMap((content) => [...content]).filter(([type]) => isXmlData(type));
}

function warnOf(places: ReadonlySet<string>): void {
  const message = `The option openapi has parts that xml-responses does not support. They get the default XML:`;
  process.emitWarning([message, ...places].join('\n  '), { code: 'XML_OPENAPI_UNSUPPORTED' });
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

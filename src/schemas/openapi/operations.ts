// The operations of an OpenAPI or Swagger document, and the schemas of their bodies.
import { isList, isObject, isPlainObject } from '../../checks.js';
import type { Report } from './dialect.js';
import { targetOf } from './references.js';
import { type Located, type Schema, step } from './schemas.js';

/** Schemas by media type. */
export type Content = ReadonlyMap<string, Located>;

export interface DeclaredOperation {
  /** In upper case. */
  readonly method: string;
  readonly path: string;
  /** Those of its servers, such as `/api/v3`. */
  readonly basePaths: readonly string[];
  readonly body: Content;
  /** By `200`, `2xx` or `default`. */
  readonly responses: ReadonlyMap<string, Content>;
}

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace', 'query'];

/** What Swagger 2.0's schemas are listed under where the document names no media type. */
const UNNAMED_TYPES = ['application/json'];

export function operationsOf(document: Schema, unsupported: Report): DeclaredOperation[] {
  const top = new Part({ schema: document, at: '#', bases: [document] }, unsupported);
  const describe = document.swagger === undefined ? asOpenApi3 : asSwagger2;
  return top
    .child('paths')
    .entries()
    .flatMap(([path, item]) =>
      [...item.entries(METHODS), ...item.child('additionalOperations').entries()].map(
        ([method, operation]) => {
          const { basePaths, body, contentOf } = describe(operation, item, document);
          const responses = operation
            .child('responses')
            .entries()
            .map(([status, response]) => [status.toLowerCase(), contentOf(response)] as const);
          return {
            method: method.toUpperCase(),
            path,
            basePaths,
            body,
            responses: new Map(responses),
          };
        },
      ),
    );
}

/** What the versions of the specification say in different ways. */
interface Description extends Pick<DeclaredOperation, 'basePaths' | 'body'> {
  readonly contentOf: (response: Part) => Content;
}

function asOpenApi3(operation: Part, item: Part, document: Schema): Description {
  const contentOf = (holder: Part): Content =>
    new Map(
      holder
        .child('content')
        .entries()
        .flatMap(([type, media]) => media.schemaUnder([type])),
    );
  const servers = [operation.value, item.value, document].map((it) => it.servers).find(isList);
  return {
    basePaths: [...new Set(basePathsOf(servers))],
    body: contentOf(operation.child('requestBody')),
    contentOf,
  };
}

function asSwagger2(operation: Part, item: Part, document: Schema): Description {
  const typesOf = (keyword: string): readonly unknown[] => {
    const types = [operation.value[keyword], document[keyword]].find(isList) ?? [];
    return types.length > 0 ? types : UNNAMED_TYPES;
  };
  const body = [operation, item]
    .flatMap((holder) => holder.child('parameters').entries())
    .find(([, parameter]) => parameter.value.in === 'body');
  return {
    basePaths: typeof document.basePath === 'string' ? [document.basePath] : [],
    body: new Map(body?.[1].schemaUnder(typesOf('consumes'))),
    contentOf: (response) => new Map(response.schemaUnder(typesOf('produces'))),
  };
}

/** An object or a list in the document that is no schema, such as a path item or a response. */
class Part {
  constructor(
    private readonly located: Located,
    private readonly unsupported: Report,
  ) {}

  get value(): Schema {
    return this.located.schema;
  }

  /** What it has under `key`, or refers to there. That is empty if there is nothing. */
  child(key: string): Part {
    const given = step(this.value, key);
    const at = `${this.located.at}/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;
    let located: Located = {
      ...this.located,
      schema: isObject(given) ? (given as Schema) : {},
      at,
    };
    for (const seen = new Set<Schema>(); typeof located.schema.$ref === 'string';) {
      const target = seen.has(located.schema) ? undefined : targetOf(located, {});
      if (target === undefined) {
        this.unsupported(
          at,
          `its $ref ${located.schema.$ref} is not in the document; if it is in another file, bundle the document first`,
        );
      }
      seen.add(located.schema);
      located = target ?? { ...located, schema: {} };
    }
    return new Part(located, this.unsupported);
  }

  entries(only?: readonly string[]): [string, Part][] {
    const keys = Object.keys(this.value).filter(
      (key) => only?.includes(key) ?? !key.startsWith('x-'),
    );
    return keys.map((key) => [key, this.child(key)]);
  }

  /** Its `schema`, if it has one, under each of these media types. */
  schemaUnder(types: readonly unknown[]): [string, Located][] {
    const { schema } = this.value;
    if (!isPlainObject(schema)) return [];
    const located = { schema, at: `${this.located.at}/schema`, bases: this.located.bases };
    return types.map((type) => [(String(type).split(';')[0] ?? '').trim().toLowerCase(), located]);
  }
}

function basePathsOf(servers: readonly unknown[] = []): string[] {
  return servers.flatMap((server) => {
    let urls = [String(step(server, 'url'))];
    for (const [name, variable] of Object.entries(step(server, 'variables') ?? {})) {
      const values = [step(variable, 'default'), step(variable, 'enum') ?? []].flat();
      urls = [
        ...new Set(
          urls.flatMap((url) => values.map((it) => url.replaceAll(`{${name}}`, String(it)))),
        ),
      ];
    }
    return urls.map((url) => url.replace(/^(?:[^/]*:)?\/\/[^/]*|^\.+(?=\/|$)/, ''));
  });
}

// The operations of an OpenAPI document, and the schemas of their bodies.
import { isList, isPlainObject } from '../../checks.js';
import { type Located, type Schema, step, targetOf } from './schemas.js';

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

export function operationsOf(document: Schema): DeclaredOperation[] {
  const top = { schema: document, at: '#', bases: [document] };
  return entriesOf(child(top, 'paths')).flatMap(([path, item]) => {
    const usual = entriesOf(item).filter(([method]) => METHODS.includes(method));
    return [...usual, ...entriesOf(child(item, 'additionalOperations'))].map(
      ([method, operation]) => ({
        method: method.toUpperCase(),
        path,
        basePaths: basePathsOf(
          [operation, item, top].map(({ schema }) => schema.servers).find(isList),
        ),
        body: contentOf(child(operation, 'requestBody')),
        responses: new Map(
          entriesOf(child(operation, 'responses')).map(([status, it]) => [
            status.toLowerCase(),
            contentOf(it),
          ]),
        ),
      }),
    );
  });
}

function contentOf(holder: Located): Content {
  const entries = entriesOf(child(holder, 'content')).filter(([, it]) =>
    isPlainObject(it.schema.schema),
  );
  return new Map(
    entries.map(([type, media]) => [
      (type.split(';')[0] ?? '').trim().toLowerCase(),
      {
        ...media,
        schema: media.schema.schema as Schema,
        at: `${media.at}/schema`,
        component: undefined,
      },
    ]),
  );
}

/** What `holder` has under `key`, or refers to there. */
function child(holder: Located, key: string): Located {
  const given = step(holder.schema, key);
  const at = `${holder.at}/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;
  let located: Located = { schema: isPlainObject(given) ? given : {}, at, bases: holder.bases };
  for (const seen = new Set<Schema>(); typeof located.schema.$ref === 'string';) {
    const target = seen.has(located.schema) ? undefined : targetOf(located, {});
    if (target === undefined) {
      throw new TypeError(
        `The $ref ${located.schema.$ref} at ${at} is not in the document; bundle it first`,
      );
    }
    seen.add(located.schema);
    located = target;
  }
  return located;
}

function entriesOf(holder: Located): [string, Located][] {
  const keys = Object.keys(holder.schema).filter((key) => !key.startsWith('x-'));
  return keys.map((key) => [key, child(holder, key)]);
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

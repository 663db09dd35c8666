// What both plugins need of Fastify's scopes and routes.
import type { FastifyInstance, FastifyPluginCallback, FastifyRequest } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import { isObject } from '../checks.js';
import { requireFastify } from '../http/wrong-framework.js';

export interface RouteDefinition {
  readonly method: string | readonly string[];
  readonly url?: string | undefined;
  readonly config?: unknown;
  readonly schema?: unknown;
}

export function nameOf({ method, url }: RouteDefinition): string {
  return `${String(method)} ${url ?? ''}`;
}

const EXPORT_NAMES = { 'xml-responses': 'xmlResponses', 'xml-responses-body': 'xmlBody' };

/** A plugin that acts on the scope that registers it. */
export function asPlugin<Options extends object>(
  pluginName: keyof typeof EXPORT_NAMES,
  register: (scope: FastifyInstance, options: Options) => void,
): FastifyPluginCallback<Options> {
  const plugin: FastifyPluginCallback<Options> = (scope, options, done) => {
    requireFastify(EXPORT_NAMES[pluginName], scope);
    try {
      register(scope, options);
    } catch (error) {
      done(error as Error);
      return;
    }
    done();
  };
  return fastifyPlugin(plugin, { name: pluginName, fastify: '5.x' });
}

/** A plugin's options, without those that Fastify reads itself. */
export function ownOptions(given: object): object {
  const { prefix, logLevel, logSerializers, ...options } = given as Record<string, unknown>;
  return options;
}

/** The options that were registered in each scope. */
export class ScopeLayers<Layer extends { readonly openapi?: unknown }> {
  private readonly byScope = new WeakMap<object, readonly Layer[]>();

  add(scope: FastifyInstance, layer: Layer): void {
    this.byScope.set(scope, [...(this.byScope.get(scope) ?? []), layer]);
  }

  /** Outermost first. A scope is an object whose prototype is the scope around it. */
  of(scope: unknown): Layer[] {
    if (!isObject(scope)) return [];
    return [...this.of(Object.getPrototypeOf(scope)), ...(this.byScope.get(scope) ?? [])];
  }

  /** The prefix of the innermost scope that has the option `openapi`. */
  mountPathOf(scope: unknown): string {
    if (!isObject(scope)) return '';
    const isHere = this.byScope.get(scope)?.some((layer) => layer.openapi !== undefined) === true;
    return isHere
      ? (scope as FastifyInstance).prefix
      : this.mountPathOf(Object.getPrototypeOf(scope));
  }
}

/** Makes something once for each route, at its first request. */
export function perRoute<T>(
  create: (scope: FastifyInstance, definition: RouteDefinition) => T,
): (request: FastifyRequest) => T {
  // `config` is the one object that all requests to a route share.
  const byConfig = new WeakMap<object, T>();
  return (request) => {
    const definition = request.routeOptions;
    let made = byConfig.get(definition.config);
    if (made === undefined) {
      byConfig.set(definition.config, (made = create(request.server, definition)));
    }
    return made;
  };
}

/** Checks each route's config as the route is added, and its schemas once all are there. */
export function checkRoutesAtStart(
  scope: FastifyInstance,
  checkConfig: (definition: RouteDefinition) => unknown,
  checkSchemas: (owner: FastifyInstance, definition: RouteDefinition) => void,
): void {
  const routes: [FastifyInstance, RouteDefinition][] = [];
  scope.addHook('onRoute', function (definition) {
    checkConfig(definition);
    routes.push([this, definition]);
  });
  // Shared schemas may be added after the routes that refer to them.
  scope.addHook('onReady', (done) => {
    for (const [owner, definition] of routes.splice(0)) checkSchemas(owner, definition);
    done();
  });
}

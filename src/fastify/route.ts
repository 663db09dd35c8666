// The options of each route: its scopes', then its response schema's, then its own.
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { isObject, isPlainObject } from '../checks.js';
import { Layers } from '../http/layers.js';
import { aLayer, aRootLayer, type Layer } from '../http/options.js';
import { fromResponseSchema } from '../schemas/openapi/from-openapi.js';
import { step } from '../schemas/openapi/schemas.js';
import { type StatusSchemas, statusSchemasOf } from './response-schemas.js';

export interface RouteDefinition {
  readonly method: string | readonly string[];
  readonly url?: string | undefined;
  readonly config?: unknown;
  readonly schema?: unknown;
}

const scopeLayers = new WeakMap<object, readonly Layer[]>();

export function addScopeLayer(scope: FastifyInstance, layer: Layer): void {
  scopeLayers.set(scope, [...(scopeLayers.get(scope) ?? []), layer]);
}

/** Outermost first. A scope is an object whose prototype is the scope around it. */
export function layersOfScope(scope: unknown): Layer[] {
  if (!isObject(scope)) return [];
  return [...layersOfScope(Object.getPrototypeOf(scope)), ...(scopeLayers.get(scope) ?? [])];
}

function nameOf({ method, url }: RouteDefinition): string {
  return `${String(method)} ${url ?? ''}`;
}

export function configLayerOf(definition: RouteDefinition): Layer {
  const given = step(definition.config, 'xml');
  const place = `config.xml of ${nameOf(definition)}`;
  if (typeof given === 'boolean') return { enabled: given };
  return typeof given === 'string' ? aRootLayer(given, undefined, place) : aLayer(given, place);
}

export class Route {
  readonly layers: Layers;
  private readonly outer: Layers;
  private readonly own: Layer = {};
  /** Found late on a route that was added before the plugin. It must not fail JSON clients. */
  private readonly configError: Error | undefined = undefined;
  private readonly schemas: ReadonlyMap<string, StatusSchemas>;
  private readonly schemaLayers = new Map<unknown, Layer | undefined>();

  constructor(
    private readonly scope: FastifyInstance,
    private readonly definition: RouteDefinition,
  ) {
    try {
      this.own = configLayerOf(definition);
    } catch (error) {
      this.configError = error as Error;
    }
    this.outer = layersOfScope(scope).reduce((layers, layer) => layers.with(layer), Layers.NONE);
    this.layers = this.outer.with(this.own);
    this.schemas = statusSchemasOf(definition.schema);
  }

  schemasFor(statusCode: number): StatusSchemas | undefined {
    const { schemas } = this;
    if (schemas.size === 0) return undefined;
    const status = String(statusCode);
    return schemas.get(status) ?? schemas.get(`${status.charAt(0)}xx`) ?? schemas.get('default');
  }

  /** With the shape of the first of `candidates` that has an `xml` keyword. */
  layersShapedBy(candidates: readonly unknown[]): Layers {
    if (this.configError !== undefined) throw this.configError;
    const shape = candidates.map((schema) => this.layerOf(schema)).find((it) => it !== undefined);
    // A schema is for its status, so its shape holds at an error too.
    return shape === undefined ? this.layers : this.outer.with(shape, true).with(this.own);
  }

  checkSchemas(): void {
    if (this.layers.options.enabled === false) return;
    for (const schemas of this.schemas.values()) this.layersShapedBy(schemas.all);
  }

  private layerOf(schema: unknown): Layer | undefined {
    if (!isPlainObject(schema)) return undefined;
    if (!this.schemaLayers.has(schema)) {
      const place = `the response of ${nameOf(this.definition)}`;
      const options = fromResponseSchema(schema, this.scope.getSchemas(), `${place} `);
      this.schemaLayers.set(schema, options && aLayer(options, `The schema of ${place}`));
    }
    return this.schemaLayers.get(schema);
  }
}

/** By `config`, the one object that all requests to a route share. */
const routes = new WeakMap<object, Route>();

export function routeOf(request: FastifyRequest): Route {
  const definition = request.routeOptions;
  let route = routes.get(definition.config);
  if (route === undefined) {
    route = new Route(request.server, definition);
    routes.set(definition.config, route);
  }
  return route;
}

// The options of each route: its scopes', then its response schema's, then its own.
import type { FastifyInstance } from 'fastify';
import { Layers } from '../http/responses/layers.js';
import { aLayer, aRootLayer, type Layer } from '../http/responses/options.js';
import { forStatus } from '../http/statuses.js';
import { fromResponseSchema } from '../schemas/openapi/from-openapi.js';
import { step } from '../schemas/openapi/schemas.js';
import { type StatusSchemas, statusSchemasOf } from './response-schemas.js';
import { nameOf, perRoute, type RouteDefinition, ScopeLayers } from './scopes.js';

export const responseLayers = new ScopeLayers<Layer>();

export function configLayerOf(definition: RouteDefinition): Layer {
  const given = step(definition.config, 'xml');
  const place = `config.xml of ${nameOf(definition)}`;
  if (typeof given === 'boolean') return { enabled: given };
  return typeof given === 'string' ? aRootLayer(given, undefined, place) : aLayer(given, place);
}

export class Route {
  readonly layers: Layers;
  readonly mountPath: string;
  private readonly outer: Layers;
  private readonly own: Layer = {};
  /**
   * A mistake in `config.xml` of a route that was added before the plugin, and so was not checked
   * at start-up. It is thrown only for XML clients.
   */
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
    this.outer = responseLayers
      .of(scope)
      .reduce((layers, layer) => layers.with(layer), Layers.NONE);
    this.layers = this.outer.with(this.own);
    this.mountPath = responseLayers.mountPathOf(scope);
    this.schemas = statusSchemasOf(definition.schema);
  }

  schemasFor(statusCode: number): StatusSchemas | undefined {
    const { schemas } = this;
    return schemas.size === 0 ? undefined : forStatus(schemas, statusCode);
  }

  /**
   * The route's options, with the shape of the first of these schemas that has an `xml` keyword.
   */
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
    if (!this.schemaLayers.has(schema)) {
      const place = `the response of ${nameOf(this.definition)}`;
      const options = fromResponseSchema(schema, this.scope.getSchemas(), `${place} `);
      this.schemaLayers.set(schema, options && aLayer(options, `The schema of ${place}`));
    }
    return this.schemaLayers.get(schema);
  }
}

export const routeOf = perRoute((scope, definition) => new Route(scope, definition));

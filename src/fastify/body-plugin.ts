import type { FastifyInstance, FastifyPluginCallback, FastifyRequest } from 'fastify';
import { takesType } from '../http/bodies/content-type.js';
import { unsupportedType } from '../http/bodies/errors.js';
import { BodyLayers } from '../http/bodies/layers.js';
import { aBodyLayer, type BodyLayer, type XmlBodyOptions } from '../http/bodies/options.js';
import { RequestBody } from '../http/bodies/request-body.js';
import { isXmlType, mediaTypeOf } from '../http/media-types.js';
import { step } from '../schemas/openapi/schemas.js';
import { addParsers, giveWayToProxy, PLAIN_TEXT } from './content-parsers.js';
import { BodySchemas } from './body-schemas.js';
import {
  asPlugin,
  checkRoutesAtStart,
  nameOf,
  ownOptions,
  perRoute,
  type RouteDefinition,
  ScopeLayers,
} from './scopes.js';

/** In place of `limit`, `inflate` and `verify`, use `bodyLimit`, @fastify/compress and `preParsing`. */
export type FastifyXmlBodyOptions = Omit<XmlBodyOptions, 'limit' | 'inflate' | 'verify'>;

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The root that a body must have, or options, or `false` to answer an XML body with 415. */
    xmlBody?: string | FastifyXmlBodyOptions | boolean | undefined;
  }
}

const bodyLayers = new ScopeLayers<BodyLayer>();
const registeredIn = new WeakSet<FastifyInstance>();

function aFastifyLayer(given: unknown, place: string): BodyLayer {
  const layer = aBodyLayer(given, place);
  // Passing over a limit or a check in silence would leave the body less guarded than its app thinks.
  const option = (['limit', 'inflate', 'verify'] as const).find((it) => layer[it] !== undefined);
  if (option === undefined) return layer;
  throw new TypeError(
    `${place}.${option} is for Express; Fastify has bodyLimit and the preParsing hook`,
  );
}

function configLayerOf(definition: RouteDefinition): BodyLayer | false {
  const given = step(definition.config, 'xmlBody');
  if (typeof given === 'boolean') return given && {};
  return aFastifyLayer(
    typeof given === 'string' ? { root: given } : given,
    `config.xmlBody of ${nameOf(definition)}`,
  );
}

const routeOf = perRoute((scope, definition) => {
  const own = configLayerOf(definition);
  const stack = [...bodyLayers.of(scope), own || {}];
  return {
    layers: own && stack.reduce((layers, layer) => layers.with(layer), BodyLayers.NONE),
    mountPath: bodyLayers.mountPathOf(scope),
    schemas: new BodySchemas(scope, definition),
  };
});

async function parse(request: FastifyRequest, bytes: Buffer): Promise<unknown> {
  if (request.is404) return undefined;
  const { layers, mountPath, schemas } = routeOf(request);
  const type = mediaTypeOf(request.headers['content-type']);
  const isTaken = layers !== false && takesType(layers.options, type);
  // A route that does not read this type as XML gets what Fastify's own parser would have given it.
  if (!isTaken && type === PLAIN_TEXT) return bytes.toString();
  if (!isTaken || !schemas.ensureValidation(request, type, layers.options)) {
    throw Object.assign(unsupportedType('Unsupported Media Type'), {
      code: 'FST_ERR_CTP_INVALID_MEDIA_TYPE',
    });
  }
  const body = new RequestBody(request, bytes, { layers, mountPath, isStrict: false });
  await body.read(schemas.typesFor(type));
  return request.body;
}

/** Parsers belong to a scope, so a route can only choose among the types that its scope reads. */
function requireParsers(scope: FastifyInstance, definition: RouteDefinition, own: BodyLayer): void {
  const around = bodyLayers.of(scope);
  const unread = own.types?.find(
    (type) => !isXmlType(type) && !around.some((layer) => takesType(layer, type)),
  );
  if (unread === undefined) return;
  throw new TypeError(
    `config.xmlBody of ${nameOf(definition)} lists the type ${unread}, which its scope does not read. ` +
      `Add it to the types of app.register(xmlBody, { types })`,
  );
}

function register(scope: FastifyInstance, given: object): void {
  const layer = aFastifyLayer(ownOptions(given), 'xmlBody options');
  const isFirst = bodyLayers.of(scope).length === 0;
  bodyLayers.add(scope, layer);
  registeredIn.add(scope);
  addParsers(scope, layer.types, parse);
  if (!isFirst) return;
  scope.addHook('onRoute', function () {
    if (!registeredIn.has(this)) giveWayToProxy(this, parse);
  });
  checkRoutesAtStart(scope, configLayerOf, (owner, definition) => {
    const own = configLayerOf(definition);
    if (own === false) return;
    requireParsers(owner, definition, own);
    new BodySchemas(owner, definition).check();
  });
}

/**
 * Reads XML request bodies, with the types of each route's `schema.body`. Register it again in a child
 * scope to change some of its options there.
 * @example await app.register(xmlBody)
 */
export const xmlBody: FastifyPluginCallback<FastifyXmlBodyOptions> = asPlugin(
  'xml-responses-body',
  register,
);

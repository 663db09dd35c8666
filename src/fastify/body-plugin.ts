import type { FastifyInstance, FastifyPluginCallback, FastifyRequest } from 'fastify';
import { aBodyLayer, type BodyLayer, type XmlBodyOptions } from '../http/bodies/options.js';
import { mediaTypeOf } from '../http/media-types.js';
import { BodyLayers, bodyOf, withStatus } from '../http/bodies/request-body.js';
import { step } from '../schemas/openapi/schemas.js';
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

/** Fastify has `bodyLimit`, and hooks such as those of @fastify/compress, in place of the others. */
export type FastifyXmlBodyOptions = Omit<XmlBodyOptions, 'limit' | 'inflate' | 'verify'>;

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The root that a body must have, or options, or `false` to answer an XML body with 415. */
    xmlBody?: string | FastifyXmlBodyOptions | boolean | undefined;
  }
}

const bodyLayers = new ScopeLayers<BodyLayer>();

/** A parser for a pattern gives way to one that the app has for the very type. */
const XML_DATA = /^(?!image\/svg\+xml|application\/xhtml\+xml)[^;]*[/+]xml\s*(?:;|$)/i;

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

function parse(request: FastifyRequest, bytes: Buffer): unknown {
  if (request.is404) return undefined;
  const { layers, mountPath, schemas } = routeOf(request);
  const mediaType = mediaTypeOf(request.headers['content-type']);
  if (layers === false || !layers.takes(request) || !schemas.ensureValidation(request, mediaType)) {
    const error = Object.assign(new Error('Unsupported Media Type'), {
      code: 'FST_ERR_CTP_INVALID_MEDIA_TYPE',
    });
    throw withStatus(error, 415, 'media.unsupported');
  }
  const body = Object.assign(bodyOf(request), { layers, mountPath, bytes });
  return body.read(bytes, schemas.typesFor(mediaType));
}

function addParser(scope: FastifyInstance, types: readonly string[] | undefined): void {
  const escaped = types?.map((type) => type.replace(/[$^.+]/g, '\\$&'));
  const pattern =
    escaped === undefined ? XML_DATA : new RegExp(`^(?:${escaped.join('|')})\\s*(?:;|$)`, 'i');
  if (scope.hasContentTypeParser(pattern)) return;
  scope.addContentTypeParser(pattern, { parseAs: 'buffer' }, (request, bytes, done) => {
    let data: unknown;
    try {
      data = parse(request, bytes as Buffer);
    } catch (error) {
      done(error as Error);
      return;
    }
    done(null, data);
  });
}

function register(scope: FastifyInstance, given: object): void {
  const layer = aFastifyLayer(ownOptions(given), 'xmlBody options');
  const isFirst = bodyLayers.of(scope).length === 0;
  bodyLayers.add(scope, layer);
  addParser(scope, layer.types);
  if (!isFirst) return;
  checkRoutesAtStart(scope, configLayerOf, (owner, definition) => {
    if (configLayerOf(definition) !== false) new BodySchemas(owner, definition).check();
  });
}

/**
 * Reads XML request bodies, with the types of each route's `schema.body`. Registered again in a child
 * scope, its options lie over those of the scope around.
 * @example await app.register(xmlBody)
 */
export const xmlBody: FastifyPluginCallback<FastifyXmlBodyOptions> = asPlugin(
  'xml-responses-body',
  register,
);

import type {
  FastifyInstance,
  FastifyPluginCallback,
  FastifyReply,
  preSerializationHookHandler,
} from 'fastify';
import type { Exchange } from '../http/responses/exchange.js';
import { aLayer, aRootLayer, type XmlResponseOptions } from '../http/responses/options.js';
import { Responder } from './responder.js';
import { configLayerOf, responseLayers, Route } from './route.js';
import { asPlugin, checkRoutesAtStart, ownOptions } from './scopes.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The root element's name, or response options, or `false` to keep this route on JSON. */
    xml?: string | XmlResponseOptions | boolean | undefined;
  }

  interface FastifyReply {
    /**
     * Sends a value as XML, whatever the client accepts. A generator or an async iterable is
     * streamed. An array is converted at once.
     */
    xml<Data = unknown>(body: unknown, options?: XmlResponseOptions<Data>): this;
    /** Sets the root element's name, and other options, for this response only. It sends nothing. */
    xmlRoot<Data = unknown>(name: string, options?: XmlResponseOptions<Data>): this;
    /**
     * Streams rows as a JSON array or as XML, whichever the client asks for. The source is read only
     * as fast as the client takes the rows, and is closed if the client leaves.
     */
    sendRows(rows: Iterable<unknown> | AsyncIterable<unknown>, options?: XmlResponseOptions): this;
  }
}

const RESPONDER = Symbol('xml-responses');

// Any of our hooks may be the first to run, since an earlier `onRequest` hook may already reply.
function responderOf(reply: FastifyReply & { [RESPONDER]?: Responder | null }): Responder {
  return (reply[RESPONDER] ??= new Responder(reply));
}

/** Undefined if the plugin is not registered for this reply's route. */
export function exchangeOfReply(reply: object): Exchange | undefined {
  return RESPONDER in reply ? responderOf(reply as unknown as FastifyReply).exchange : undefined;
}

function register(scope: FastifyInstance, given: object): void {
  const layer = aLayer(ownOptions(given), 'xmlResponses options');
  const isFirst = responseLayers.of(scope).length === 0;
  responseLayers.add(scope, layer);
  if (!isFirst) return;
  if (scope.hasPlugin('@fastify/etag')) {
    throw new TypeError(
      'Register xmlResponses before @fastify/etag. In the other order, the XML would get the same ETag as the JSON',
    );
  }
  decorate(scope);
  followReplies(scope);
  checkRoutesAtStart(scope, configLayerOf, (owner, definition) =>
    new Route(owner, definition).checkSchemas(),
  );
}

function decorate(scope: FastifyInstance): void {
  scope.decorateReply(RESPONDER, null);
  scope.decorateReply('xml', function xml(body: unknown, options: unknown) {
    return responderOf(this).xml(body, options);
  });
  scope.decorateReply('xmlRoot', function xmlRoot(name: unknown, options: unknown) {
    responderOf(this).exchange.addLayer(aRootLayer(name, options, 'reply.xmlRoot'));
    return this;
  });
  // This is added when the app is ready, since Fastify would refuse the app's own `sendRows` after ours.
  scope.addHook('onReady', (done) => {
    if (!scope.hasReplyDecorator('sendRows')) {
      scope.decorateReply('sendRows', function sendRows(rows: unknown, options: unknown) {
        return responderOf(this).sendRows(rows, options);
      });
    }
    done();
  });
}

function followReplies(scope: FastifyInstance): void {
  scope.addHook('onRequest', (_request, reply, done) => {
    responderOf(reply);
    done();
  });
  // Tags keep their suffix until this hook, since a cache in `onRequest` has stored them with it.
  scope.addHook('preValidation', (_request, reply, done) => {
    responderOf(reply).preValidation();
    done();
  });
  scope.addHook('onError', (_request, reply, _error, done) => {
    responderOf(reply).onError();
    done();
  });
  scope.addHook('preSerialization', (_request, reply, payload, done) => {
    responderOf(reply).preSerialization(payload);
    done(null, payload);
  });
  // A route's own hooks run after those of its scopes, so this one sees what is serialized.
  const last: preSerializationHookHandler = (_request, reply, payload, done) => {
    responderOf(reply).afterLastPreSerialization(payload);
    done(null, payload);
  };
  scope.addHook('onRoute', function (route) {
    // It is added afterwards, since other onRoute hooks must find the route as the app has defined it.
    this.after(() => {
      route.preSerialization = [...[route.preSerialization ?? []].flat(), last];
    });
  });
  scope.addHook('onSend', (_request, reply, payload, done) => {
    done(null, responderOf(reply).onSend(payload));
  });
}

/**
 * Makes JSON routes answer in XML when the client asks for XML. Register it after your own hooks.
 * Register it again in a child scope to override options there.
 * @example await app.register(xmlResponses)
 */
export const xmlResponses: FastifyPluginCallback<XmlResponseOptions> = asPlugin(
  'xml-responses',
  register,
);

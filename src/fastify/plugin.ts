import type { FastifyInstance, FastifyPluginCallback, FastifyReply } from 'fastify';
import type { Exchange } from '../http/responses/exchange.js';
import { aLayer, aRootLayer, type XmlResponseOptions } from '../http/responses/options.js';
import { Responder } from './responder.js';
import { configLayerOf, responseLayers, Route } from './route.js';
import { asPlugin, checkRoutesAtStart, ownOptions } from './scopes.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The root's name, or options, or `false` to leave the route's responses alone. */
    xml?: string | XmlResponseOptions | boolean | undefined;
  }

  interface FastifyReply {
    /** Sends a value as XML, whatever the client accepts. A generator or async iterable is streamed. */
    xml<Data = unknown>(body: unknown, options?: XmlResponseOptions<Data>): this;
    /** Sets the root and other options for this one response. */
    xmlRoot<Data = unknown>(name: string, options?: XmlResponseOptions<Data>): this;
    /** Streams rows as a JSON list or as XML, whichever the client asks for. */
    sendRows(rows: Iterable<unknown> | AsyncIterable<unknown>, options?: XmlResponseOptions): this;
  }
}

const RESPONDER = Symbol('xml-responses');

// Made by whichever of our hooks runs first: a hook before ours may already have replied.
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
      'Register xmlResponses before @fastify/etag, which would otherwise give the XML the tag of the JSON',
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
  // Added last, since Fastify would refuse an app's own decorator of this name after ours.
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
  // Not before, since a cache in an `onRequest` hook knows the tags that went out.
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
  scope.addHook('onSend', (_request, reply, payload, done) => {
    done(null, responderOf(reply).onSend(payload));
  });
}

/**
 * Lets JSON responses be XML for the clients that ask for it. Registered again in a child scope,
 * its options lie over those of the scope around.
 * @example await app.register(xmlResponses)
 */
export const xmlResponses: FastifyPluginCallback<XmlResponseOptions> = asPlugin(
  'xml-responses',
  register,
);

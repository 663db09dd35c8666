import type { IncomingMessage, ServerResponse } from 'node:http';
import onHeaders from 'on-headers';
import { isObject } from '../checks.js';
import type { Exchange } from '../http/responses/exchange.js';
import {
  aLayer,
  aRootLayer,
  type Layer,
  type XmlResponseOptions,
} from '../http/responses/options.js';
import { expressOnly, needsExpress } from '../http/wrong-framework.js';
import { Responder } from './responder.js';
import {
  type ExpressRequest,
  type ExpressResponse,
  inheritedBy,
  makeCheapToExtend,
  type Method,
  type Next,
} from './response.js';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- how Express's types are extended
  namespace Express {
    interface Response {
      /** Sends a value as XML, whatever the client accepts. A generator or async iterable is streamed. */
      xml<Data = unknown>(body: unknown, options?: XmlResponseOptions<Data>): this;
      /** Sets the root and other options for this one response. */
      xmlRoot<Data = unknown>(name: string, options?: XmlResponseOptions<Data>): this;
      /** Streams rows as a JSON list or as XML, whichever the client asks for. */
      sendRows(
        rows: Iterable<unknown> | AsyncIterable<unknown>,
        options?: XmlResponseOptions,
      ): this;
    }
  }
}

/** Typed with Node's own classes, so a route's parameters keep their inferred types. */
export type XmlMiddleware = (
  req: IncomingMessage,
  res: ServerResponse,
  next: (error?: unknown) => void,
) => void;

/**
 * Lets the JSON responses after it be XML for the clients that ask for it. It mounts on an app, a
 * router or a route, and its options lie over those mounted before.
 * @example app.use(xmlResponses())
 */
export function xmlResponses<Data = unknown>(options?: XmlResponseOptions<Data>): XmlMiddleware {
  refuseRequest(options, 'xmlResponses');
  return middlewareFor('xmlResponses', aLayer(options, 'xmlResponses options'));
}
expressOnly('xmlResponses', xmlResponses);

/**
 * `xmlResponses` with a root name.
 * @example app.get('/orders', xmlRoot('orders', { item: 'order' }), listOrders)
 */
export function xmlRoot<Data = unknown>(
  name: string,
  options?: XmlResponseOptions<Data>,
): XmlMiddleware {
  return middlewareFor('xmlRoot', aRootLayer(name, options, 'xmlRoot'));
}
expressOnly('xmlRoot', xmlRoot);

/** For `app.use(xmlResponses)`, where Express hands a request to the function that makes middleware. */
export function refuseRequest(options: unknown, maker: string): void {
  if (isObject(options) && 'httpVersion' in options) {
    throw new TypeError(`${maker} makes the middleware, so call it: app.use(${maker}())`);
  }
}

const RESPONDER = Symbol('xml-responses');

/** Undefined if the middleware has not run for this response. */
export function exchangeOfResponse(res: object): Exchange | undefined {
  return (res as { [RESPONDER]?: Responder })[RESPONDER]?.exchange;
}

function middlewareFor(name: string, layer: Layer): XmlMiddleware {
  return expressOnly<XmlMiddleware>(
    name,
    function xmlResponses(req: ExpressRequest, response, next) {
      const res = response as ExpressResponse & { [RESPONDER]?: Responder };
      if (typeof res.json !== 'function') throw needsExpress(name);
      const { exchange } = (res[RESPONDER] ??= install(req, res, next));
      if (layer.openapi !== undefined) exchange.mountPath = req.baseUrl ?? '';
      exchange.mounted = exchange.mounted.with(layer);
      next();
    },
  );
}

// Closures, since wrappers often call the method they saved with no `this`.
function install(req: ExpressRequest, res: ExpressResponse, next: Next): Responder {
  const send: Method = (...args) => responder.send(args);
  const responder = new Responder(req, res, next, send);
  const { revalidation } = responder.exchange;
  responder.exchange.showTagsTo('handler');
  makeCheapToExtend(res);
  // A handler's own 304 need not pass through `send`.
  if (revalidation?.hasXmlTags === true)
    onHeaders(res, () => revalidation.describeNotModified(res));
  res.send = send;
  res.json = (...args) => responder.json(args);
  res.xml = (body, options) => responder.xml(body, options);
  // An app's own method of this name comes first, also that of a sub-app which is entered later.
  res.sendRows ??= (...args) => {
    const { sendRows } = inheritedBy(res);
    return sendRows ? sendRows.apply(res, args) : responder.sendRows(args[0], args[1]);
  };
  res.xmlRoot = (name, options) => {
    responder.exchange.addLayer(aRootLayer(name, options, 'res.xmlRoot'));
    return res;
  };
  return responder;
}

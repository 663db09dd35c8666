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
      sendRows(
        rows: Iterable<unknown> | AsyncIterable<unknown>,
        options?: XmlResponseOptions,
      ): this;
    }
  }
}

/**
 * An Express middleware. It is typed with Node's own classes, so that a route's parameters keep
 * the types that Express infers for them.
 */
export type XmlMiddleware = (
  req: IncomingMessage,
  res: ServerResponse,
  next: (error?: unknown) => void,
) => void;

/**
 * Makes `res.json` answer in XML when the client asks for XML. Mount it on the app, before your other
 * middleware. Mount it again on a router or a route to override options there.
 * @example app.use(xmlResponses())
 */
export function xmlResponses<Data = unknown>(options?: XmlResponseOptions<Data>): XmlMiddleware {
  refuseRequest(options, 'xmlResponses');
  return middlewareFor('xmlResponses', aLayer(options, 'xmlResponses options'));
}
expressOnly('xmlResponses', xmlResponses);

/**
 * The same middleware as `xmlResponses`, with the name of the root element.
 * @example app.get('/orders', xmlRoot('orders', { item: 'order' }), listOrders)
 */
export function xmlRoot<Data = unknown>(
  name: string,
  options?: XmlResponseOptions<Data>,
): XmlMiddleware {
  return middlewareFor('xmlRoot', aRootLayer(name, options, 'xmlRoot'));
}
expressOnly('xmlRoot', xmlRoot);

/** Catches `app.use(xmlResponses)` with no call, where Express passes a request as the options. */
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

// The methods are closures, since a wrapper often calls the method that it saved with no `this`.
function install(req: ExpressRequest, res: ExpressResponse, next: Next): Responder {
  const send: Method = (...args) => responder.send(args);
  const responder = new Responder(req, res, next, send);
  const { revalidation } = responder.exchange;
  responder.exchange.showTagsTo('handler');
  makeCheapToExtend(res);
  // A handler's own 304 need not pass through `send`.
  if (revalidation?.hasXmlTags === true) {
    onHeaders(res, () => revalidation.describeNotModified(res));
  }
  res.send = send;
  res.json = (...args) => responder.json(args);
  res.xml = (body, options) => responder.xml(body, options);
  // If the app, or a sub-app that the request enters later, has its own `sendRows`, that one wins.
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

import type { ServerResponse } from 'node:http';
import type BodyParser from 'body-parser';
import { aBodyLayer, type BodyLayer, type XmlBodyOptions } from '../http/bodies/options.js';
import { isXmlType, mediaTypeOf } from '../http/media-types.js';
import { asParseFailure, bodyOf, charsetOfBody } from '../http/bodies/request-body.js';
import { XmlError } from '../xml/error.js';
import { refuseRequest, type XmlMiddleware } from './middleware.js';
import { asError, type ExpressRequest, type Next } from './response.js';

interface BodyRequest extends ExpressRequest {
  body?: unknown;
  /** How Express 4's parsers tell each other that the body has been read. */
  _body?: boolean;
}

/**
 * Reads XML request bodies into `req.body`, as `express.json()` reads JSON. It mounts on an app, a
 * router or a route, and its options lie over those mounted before.
 * @example app.post('/orders', express.json(), xmlBody({ schema: Order }), createOrder)
 */
export function xmlBody(options?: XmlBodyOptions): XmlMiddleware {
  refuseRequest(options, 'xmlBody');
  const layer = aBodyLayer(options, 'xmlBody options');
  const readers = new WeakMap<BodyLayer, XmlMiddleware>();

  return function xmlBody(req: BodyRequest, res, next) {
    if (!isXmlType(mediaTypeOf(req.headers['content-type']))) {
      next();
      return;
    }
    const body = bodyOf(req);
    body.layers = body.layers.with(layer);
    if (layer.openapi !== undefined) body.mountPath = req.baseUrl ?? '';
    const { bytes: taken } = body;
    if (taken !== undefined) {
      setBody(req, next, () => (taken.length === 0 ? req.body : body.readAgain(taken, req.body)));
      return;
    }
    if (req._body === true || !body.layers.takes(req)) {
      next();
      return;
    }

    const { options: layered } = body.layers;
    const read = readers.get(layered) ?? bytesReader(layered);
    readers.set(layered, read);
    const before = req.body;
    read(req, res, (error) => {
      if (error !== undefined || req.body === before) {
        next(error);
        return;
      }
      const bytes = (body.bytes = req.body as Buffer);
      req.body = before;
      req._body = true;
      // As `express.json()` does, this takes no bytes for an empty object.
      setBody(req, next, () => (bytes.length === 0 ? {} : body.read(bytes)));
    });
  };
}

function bytesReader({ limit, inflate, verify }: BodyLayer): XmlMiddleware {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an app that only writes never loads it
  const bodyParser = require('body-parser') as typeof BodyParser;
  return bodyParser.raw({
    type: () => true,
    limit,
    inflate,
    ...(verify && {
      verify: (req: ExpressRequest, res: ServerResponse, bytes: Buffer) =>
        void verify(req, res, bytes, charsetOfBody(req) ?? 'utf-8'),
    }),
  });
}

function setBody(req: BodyRequest, next: Next, read: () => unknown): void {
  try {
    const data = read();
    // `express.json()` refuses null too.
    if (data === null) {
      throw asParseFailure(new XmlError('XML_INVALID_VALUE', 'The body cannot be nil'));
    }
    req.body = data;
  } catch (error) {
    next(asError(error));
    return;
  }
  next();
}

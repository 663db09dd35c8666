import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import type BodyParser from 'body-parser';
import { charsetOfBody, takesType } from '../http/bodies/content-type.js';
import { unsupportedType } from '../http/bodies/errors.js';
import { BodyLayers } from '../http/bodies/layers.js';
import { aBodyLayer, type BodyLayer, type XmlBodyOptions } from '../http/bodies/options.js';
import { RequestBody, takenBodyOf } from '../http/bodies/request-body.js';
import { isXmlType, mediaTypeOf } from '../http/media-types.js';
import { expressOnly, needsExpress } from '../http/wrong-framework.js';
import { refuseRequest, type XmlMiddleware } from './middleware.js';
import { asError, type ExpressRequest, type Next } from './response.js';

interface BodyRequest extends ExpressRequest {
  body?: unknown;
  rawBody?: unknown;
  /** How Express 4's parsers tell each other that the body has been read. */
  _body?: boolean;
}

/**
 * Reads XML request bodies into `req.body`, as `express.json()` reads JSON. Mount it on an app, a
 * router or a route. Where several mounts read one body, the options of the later one win.
 * @example app.post('/orders', express.json(), xmlBody({ schema: Order }), createOrder)
 */
export function xmlBody<Data = unknown>(options?: XmlBodyOptions<Data>): XmlMiddleware {
  refuseRequest(options, 'xmlBody');
  const layer = aBodyLayer(options, 'xmlBody options');
  const layers = BodyLayers.NONE.with(layer);

  return expressOnly<XmlMiddleware>('xmlBody', function xmlBody(req: BodyRequest, res, next) {
    if ('routeOptions' in req) throw needsExpress('xmlBody');
    const type = mediaTypeOf(req.headers['content-type']);
    const mountPath = req.baseUrl ?? '';
    const taken = takenBodyOf(req);
    // A mount that lists no types reads again whatever an earlier mount has taken.
    if (!takesType(layer, type) && (taken === undefined || layer.types !== undefined)) {
      // A client must not get around the XSD by naming a type that only an earlier mount reads.
      const escapes = layer.validate === true && taken?.isValidated === false;
      next(escapes ? unsupportedType(`This route takes XML as ${String(layer.types)}`) : undefined);
    } else if (taken !== undefined) {
      taken.add(layer, mountPath);
      read(taken, next);
    } else {
      receive(req, res, layer, (error, bytes) => {
        if (bytes === undefined) next(error ?? unvalidated(req, layer, type));
        else if (bytes.length === 0 && isByWildcard(layer, type)) next();
        else read(new RequestBody(req, bytes, { layers, mountPath, isStrict: true }), next);
      });
    }
  });
}
expressOnly('xmlBody', xmlBody);

/** A JSON client's POST with no body has no XML type either, and must stay a request with no body. */
function isByWildcard({ types, validate }: BodyLayer, type: string): boolean {
  return !isXmlType(type) && types?.includes(type) === false && validate !== true;
}

function read(body: RequestBody, next: Next): void {
  body.read().then(
    () => next(),
    (error: unknown) => next(asError(error)),
  );
}

/** An error if another parser has read an XML body that this mount was to validate. */
function unvalidated(req: BodyRequest, layer: BodyLayer, type: string): TypeError | undefined {
  if (layer.validate !== true || !isXmlType(type) || !req.readableDidRead) return undefined;
  return new TypeError(
    'xmlBody cannot validate this body, since another parser has read it. Mount xmlBody before that parser',
  );
}

/** Calls `done` with no bytes if there is no body, or if another parser has read it. */
function receive(
  req: BodyRequest,
  res: ServerResponse,
  layer: BodyLayer,
  done: (error?: unknown, bytes?: Buffer) => void,
): void {
  const source = replayOfHost(req) ?? req;
  if (source._body === true) {
    done();
    return;
  }
  const before = source.body;
  bytesParser(req, layer)(source, res, (error) => {
    if (error !== undefined || source.body === before) {
      done(error);
      return;
    }
    const bytes = source.body as Buffer;
    source.body = before;
    req._body = true;
    done(undefined, bytes);
  });
}

/**
 * A host such as Google Cloud Functions reads each body before the app runs, and leaves one that it
 * cannot parse in both `body` and `rawBody`. Those bytes are streamed again, so `limit` and `verify` hold.
 */
function replayOfHost({ body, rawBody, readableEnded }: BodyRequest): BodyRequest | undefined {
  if (!readableEnded || !Buffer.isBuffer(body) || !Buffer.isBuffer(rawBody)) return undefined;
  const headers = { 'content-length': String(body.length) };
  const stream: unknown = Object.assign(Readable.from([body], { objectMode: false }), { headers });
  return stream as BodyRequest;
}

function bytesParser(req: BodyRequest, { limit, inflate, verify }: BodyLayer): XmlMiddleware {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an app that only writes never loads it
  const bodyParser = require('body-parser') as typeof BodyParser;
  return bodyParser.raw({
    type: () => true,
    limit,
    inflate,
    ...(verify && {
      verify: (_source: unknown, res: ServerResponse, bytes: Buffer) =>
        void verify(req, res, bytes, charsetOfBody(req) ?? 'utf-8'),
    }),
  });
}

// The rules for XML request bodies, for no framework.
import { show } from '../../checks.js';
import { type ReadSettings, readSettingsOf, type RouteTypes } from '../../read/settings.js';
import { afterRead, readData } from '../../read/from-xml.js';
import { isKnownCharset } from '../../xml/parser/decoding.js';
import { XmlError } from '../../xml/error.js';
import { withEdits } from './edits.js';
import type { BodyLayer } from './options.js';
import type { Request } from '../responses/exchange.js';
import { isXmlData, mediaTypeOf } from '../media-types.js';

const NO_ROUTE: RouteTypes = {};

/** The options of the mounts so far, laid over each other. A stack is built once. */
export class BodyLayers {
  static readonly NONE = new BodyLayers({}, undefined);

  private readonly stacks = new WeakMap<BodyLayer, BodyLayers>();
  private readonly settings = new WeakMap<RouteTypes, ReadSettings>();

  private constructor(
    readonly options: BodyLayer,
    private readonly last: { readonly below: BodyLayers; readonly layer: BodyLayer } | undefined,
  ) {}

  with(layer: BodyLayer): BodyLayers {
    let stack = this.stacks.get(layer);
    if (stack === undefined) {
      stack = new BodyLayers({ ...this.options, ...layer }, { below: this, layer });
      this.stacks.set(layer, stack);
    }
    return stack;
  }

  takes({ headers }: Request): boolean {
    const type = mediaTypeOf(headers['content-type']);
    return this.options.types?.includes(type) ?? isXmlData(type);
  }

  /** With an operation's shape laid just over the option `openapi`. */
  shapedBy(shape: BodyLayer | undefined): BodyLayers {
    if (shape === undefined || this.last === undefined) return this;
    const { below, layer } = this.last;
    return layer.openapi === undefined ? below.shapedBy(shape).with(layer) : this.with(shape);
  }

  settingsFor(route: RouteTypes): ReadSettings {
    const settings =
      this.settings.get(route) ?? readSettingsOf(this.options, 'xmlBody options', route);
    this.settings.set(route, settings);
    return settings;
  }
}

/** The bytes of one request. Each later mount reads them again, with its own options on top. */
export class RequestBody {
  /** Where the option `openapi` is mounted. */
  mountPath = '';
  layers = BodyLayers.NONE;
  /** Unset until a mount has taken the body. */
  bytes: Buffer | undefined = undefined;
  /** Gives the last reading again, as it was before the app could change it. */
  private readAsBefore: (() => unknown) | undefined = undefined;

  constructor(private readonly request: Request) {}

  /** What it throws has a status, unless the app's own `afterRead` threw it. */
  read(bytes: Buffer, route = NO_ROUTE): unknown {
    const { request, layers } = this;
    const type = mediaTypeOf(request.headers['content-type']);
    const shape = layers.options.openapi?.bodyShape(request, this.mountPath, type);
    const settings = layers.shapedBy(shape).settingsFor(route);
    this.readAsBefore = () => readBytes(bytes, settings, charsetOfBody(request));
    return this.readAsBefore();
  }

  /** @param current What the app has made of the last reading by now. */
  readAgain(bytes: Buffer, current: unknown, route = NO_ROUTE): unknown {
    const earlier = this.readAsBefore?.();
    return withEdits(this.read(bytes, route), earlier, current);
  }
}

function readBytes(bytes: Buffer, settings: ReadSettings, charset: string | undefined): unknown {
  if (charset !== undefined && !isKnownCharset(charset)) {
    const error = new XmlError('XML_ENCODING', `The charset ${show(charset)} is not supported`);
    throw Object.assign(withStatus(error, 415, 'charset.unsupported'), { charset });
  }
  let data: unknown;
  try {
    data = readData(bytes, settings, charset);
  } catch (error) {
    throw error instanceof XmlError ? asParseFailure(error) : error;
  }
  return afterRead(data, settings);
}

const bodies = new WeakMap<object, RequestBody>();

export function bodyOf(request: Request): RequestBody {
  const body = bodies.get(request) ?? new RequestBody(request);
  bodies.set(request, body);
  return body;
}

/** Undefined if no XML body of this request has been read. */
export function takenBodyOf(request: object): (RequestBody & { bytes: Buffer }) | undefined {
  const body = bodies.get(request);
  return body?.bytes === undefined ? undefined : (body as RequestBody & { bytes: Buffer });
}

export function charsetOfBody({ headers }: Request): string | undefined {
  const parameters = (headers['content-type'] ?? '').matchAll(
    /;\s*([^\s;=]+)\s*=\s*(?:"([^"]*)"|([^\s;]*))/g,
  );
  const [, , quoted, bare] =
    [...parameters].find(([, name]) => name?.toLowerCase() === 'charset') ?? [];
  return (quoted ?? bare)?.toLowerCase() || undefined;
}

/** As body-parser's errors are, which is also what Fastify and Nest go by. */
export function withStatus<T extends Error>(error: T, status: number, type: string): T {
  return Object.assign(error, { status, statusCode: status, type, expose: true });
}

export function asParseFailure(error: XmlError): XmlError {
  return withStatus(error, 400, 'entity.parse.failed');
}

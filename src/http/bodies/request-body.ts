// From the bytes of one request to its `body`, in any framework.
import { notAPromise, show } from '../../checks.js';
import { TEXT_KEY } from '../../mapping/model.js';
import { readData, type Reading } from '../../read/from-xml.js';
import { booleanOf } from '../../read/scalars.js';
import type { ReadSettings, RouteTypes } from '../../read/settings.js';
import { readTextAt } from '../../read/text-at.js';
import { requireWellFormed } from '../../validate/well-formed.js';
import { XmlError } from '../../xml/error.js';
import { decode, isKnownCharset } from '../../xml/parser/decoding.js';
import { mediaTypeOf } from '../media-types.js';
import type { Request } from '../request.js';
import { charsetOfBody } from './content-type.js';
import { Edits, type TextReader } from './edits.js';
import { afterReadError, badRequest, clientError, readingError } from './errors.js';
import { BodyLayers } from './layers.js';
import { type BodyLayer, HOST } from './options.js';
import { Snapshot } from './snapshot.js';

interface BodyRequest extends Request {
  body?: unknown;
  rawBody?: unknown;
}

/** Where the first mount has found the body. */
interface Mount {
  readonly layers: BodyLayers;
  /** The path under which the option `openapi` is mounted. */
  readonly mountPath: string;
  /** Whether the body must be an object or a list, as under `express.json()`. */
  readonly isStrict: boolean;
}

const NO_ROUTE: RouteTypes = {};

const bodies = new WeakMap<object, RequestBody>();

/** Undefined if no mount has taken a body from this request. */
export function takenBodyOf(request: object): RequestBody | undefined {
  return bodies.get(request);
}

/** An XML body that a mount has taken. Each later mount adds its options, and reads it again. */
export class RequestBody {
  private layers: BodyLayers;
  private mountPath: string;
  private readonly isStrict: boolean;
  /** The last reading, as it was before middleware could change it. */
  private lastReading: Snapshot | undefined = undefined;

  constructor(
    private readonly request: BodyRequest,
    readonly bytes: Buffer,
    { layers, mountPath, isStrict }: Mount,
  ) {
    this.layers = layers;
    this.mountPath = mountPath;
    this.isStrict = isStrict;
    if (layers.options[HOST]?.keepsRawBody === true) request.rawBody = bytes;
    bodies.set(request, this);
  }

  add(layer: BodyLayer, mountPath = this.mountPath): void {
    this.layers = this.layers.with(layer);
    if (layer.openapi !== undefined) this.mountPath = mountPath;
  }

  /** Sets `request.body`. An error that is the client's fault has `expose` set to true. */
  async read(route = NO_ROUTE): Promise<void> {
    const { request, lastReading } = this;
    const settings = this.settingsFor(route);
    // As `express.json()` does, this takes no bytes for an empty object.
    const isEmpty = this.isStrict && this.bytes.length === 0;
    const fresh = isEmpty ? {} : this.reshape(this.parse(settings), settings);
    // What earlier middleware did is part of this reading, but must count as an edit for the next.
    this.lastReading = new Snapshot(fresh);
    request.body =
      lastReading === undefined
        ? fresh
        : new Edits(lastReading, textReaderFor(fresh, settings)).applyTo(fresh, request.body);
  }

  /** Applies `maxDepth` and `validate`, and leaves `request.body` as it is. */
  async check(): Promise<void> {
    const text = this.decode();
    try {
      requireWellFormed(text, this.settingsFor(NO_ROUTE).maxDepth);
    } catch (error) {
      throw readingError(error);
    }
  }

  private settingsFor(route: RouteTypes): ReadSettings {
    const { request, layers } = this;
    const type = mediaTypeOf(request.headers['content-type']);
    const shape = layers.options.openapi?.bodyShape(request, this.mountPath, type);
    return layers.shapedBy(shape).settingsFor(route);
  }

  private decode(): string {
    const charset = charsetOfBody(this.request);
    if (charset !== undefined && !isKnownCharset(charset)) {
      const error = new XmlError('XML_ENCODING', `The charset ${show(charset)} is not supported`);
      throw Object.assign(clientError(error, 415, 'charset.unsupported'), { charset });
    }
    try {
      return decode(this.bytes, charset);
    } catch (error) {
      throw readingError(error);
    }
  }

  private parse(settings: ReadSettings): Reading {
    const text = this.decode();
    try {
      return readData(text, settings);
    } catch (error) {
      throw readingError(error);
    }
  }

  private reshape({ data, root, namespace }: Reading, settings: ReadSettings): unknown {
    let result = data;
    try {
      if (settings.afterRead) result = settings.afterRead(data, { root, namespace });
    } catch (error) {
      throw afterReadError(error);
    }
    notAPromise(result, 'afterRead');
    if (!this.isStrict) return result;
    if (result === null)
      throw badRequest(new XmlError('XML_INVALID_VALUE', 'The body cannot be nil'));
    const isBareText = typeof data === 'string' && result === data && !settings.root.readAs;
    if (!isBareText) return result;
    return data.trim() === '' ? {} : { [TEXT_KEY]: data };
  }
}

function textReaderFor(reading: unknown, settings: ReadSettings): TextReader {
  if (settings.afterRead === undefined) {
    return (text, path) => readTextAt(text, path, reading, settings);
  }
  // The mapping does not describe what `afterRead` returns, so the fresh value shows the type.
  return (text, _path, fresh) => {
    if (typeof fresh === 'boolean') return booleanOf(text.trim()) ?? text;
    if (typeof fresh === 'number') return /^\s*-?\d+(\.\d+)?\s*$/.test(text) ? Number(text) : text;
    return fresh === null && text.trim() === '' ? null : text;
  };
}

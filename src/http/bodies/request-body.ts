// From the bytes of one request to its `body`, in any framework.
import { notAPromise, show } from '../../checks.js';
import { TEXT_KEY } from '../../mapping/model.js';
import type { SchemaFiles } from '../../mapping/schema-files.js';
import { readData, type Reading } from '../../read/from-xml.js';
import type { ReadSettings, RouteTypes } from '../../read/settings.js';
import type { WholeBody } from '../../schemas/openapi/whole-body.js';
import { validatorOf } from '../../validate/validators.js';
import { requireWellFormed } from '../../validate/well-formed.js';
import { XmlError, type XmlProblem } from '../../xml/error.js';
import { decode, isKnownCharset } from '../../xml/parser/decoding.js';
import { mediaTypeOf } from '../media-types.js';
import type { Request } from '../request.js';
import { charsetOfBody } from './content-type.js';
import { Edits } from './edits.js';
import {
  afterReadError,
  badRequest,
  clientError,
  invalidDocument,
  readingError,
  readingErrors,
  serverError,
} from './errors.js';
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

/** What a framework's own schema says about a route's body. */
export interface RouteBody extends RouteTypes {
  /** Whether the body may be any document, which the handler gets whole. */
  readonly isWhole?: boolean | undefined;
  /** Whether the framework's validator would refuse a Buffer. */
  readonly needsString?: boolean | undefined;
}

const NO_ROUTE: RouteBody = {};
const MOST_PROBLEMS = 20;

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
  private validAgainst: SchemaFiles | undefined = undefined;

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

  /** Whether the body has been found valid against an XSD. */
  get isValidated(): boolean {
    return this.validAgainst !== undefined;
  }

  /** Sets `request.body`. An error that is the client's fault has `expose` set to true. */
  async read(route = NO_ROUTE): Promise<void> {
    const { request, lastReading } = this;
    const settings = this.settingsFor(route);
    const { value: fresh } = await this.parse(settings, this.wholeBodyAs(route));
    // What earlier middleware did is part of this reading, but must count as an edit for the next.
    this.lastReading = new Snapshot(fresh, settings.afterRead === undefined);
    request.body =
      lastReading === undefined
        ? fresh
        : new Edits(lastReading, fresh, settings).carryOver(request.body);
  }

  /** Applies `maxDepth` and `validate`, and leaves `request.body` as it is. */
  async check(text = this.decode()): Promise<void> {
    readingErrors(() => requireWellFormed(text, this.settingsFor(NO_ROUTE).maxDepth));
    await this.validate(text);
  }

  private settingsFor(route: RouteTypes): ReadSettings {
    const { request, layers } = this;
    const shape = layers.options.openapi?.bodyShape(request, this.mountPath, this.mediaType);
    return layers.shapedBy(shape).settingsFor(route);
  }

  /** Undefined if the body is to be read as data. The options win over the route's schema. */
  private wholeBodyAs({ isWhole, needsString }: RouteBody): WholeBody | undefined {
    const { request, layers, mountPath, mediaType } = this;
    const ofApi = layers.apiInCharge?.wholeBodyAs(request, mountPath, mediaType);
    if (ofApi !== undefined) return needsString === true ? 'text' : ofApi;
    if (isWhole !== true) return undefined;
    const { root, schema, fields, openapi } = layers.options;
    const shape = root ?? schema ?? fields ?? openapi?.bodyShape(request, mountPath, mediaType);
    return shape === undefined ? 'text' : undefined;
  }

  private get mediaType(): string {
    return mediaTypeOf(this.request.headers['content-type']);
  }

  /** The XSD that the body still has to be validated against. */
  private get dueSchema(): SchemaFiles | undefined {
    const { validate, schemaFiles } = this.layers.options;
    return validate === true && schemaFiles !== this.validAgainst ? schemaFiles : undefined;
  }

  /** The value is wrapped, so that a promise does not take it for another one. */
  private async parse(
    settings: ReadSettings,
    whole: WholeBody | undefined,
  ): Promise<{ value: unknown }> {
    const { bytes } = this;
    if (whole !== undefined) {
      const text = this.decode();
      await this.check(text);
      return { value: whole === 'bytes' ? bytes : text };
    }
    // As `express.json()` does, this takes no bytes for an empty object.
    if (this.isStrict && bytes.length === 0 && this.dueSchema === undefined) return { value: {} };

    const text = this.decode();
    let reading: Reading;
    try {
      reading = readData(text, settings);
    } catch (error) {
      // A document that breaks the XSD gets the validator's report, whatever else it trips over.
      if (this.dueSchema !== undefined) await this.check(text);
      throw readingError(error);
    }
    await this.validate(text);
    return { value: this.reshape(reading, settings) };
  }

  private decode(): string {
    const charset = charsetOfBody(this.request);
    if (charset !== undefined && !isKnownCharset(charset)) {
      const error = new XmlError('XML_ENCODING', `The charset ${show(charset)} is not supported`);
      throw Object.assign(clientError(error, 415, 'charset.unsupported'), { charset });
    }
    return readingErrors(() => decode(this.bytes, charset));
  }

  /** @param text A document that our parser has accepted. */
  private async validate(text: string): Promise<void> {
    const files = this.dueSchema;
    if (files === undefined) return;
    let problems: XmlProblem[];
    try {
      problems = (await validatorOf(files))(text, MOST_PROBLEMS);
    } catch (error) {
      throw serverError(error);
    }
    if (problems.length > 0) throw invalidDocument(problems);
    this.validAgainst = files;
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
    if (result === null) {
      throw badRequest(new XmlError('XML_INVALID_VALUE', 'The body cannot be nil'));
    }
    const isBareText = typeof data === 'string' && result === data && !settings.root.readAs;
    if (!isBareText) return result;
    return data.trim() === '' ? {} : { [TEXT_KEY]: data };
  }
}

import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import { writeDocument } from '../write/document.js';
import type { Rows } from '../write/rows.js';
import { type RowFilter, XmlStream } from '../write/stream.js';
import { writeTransformed } from '../write/transform.js';
import { XmlError } from '../xml/error.js';
import { describeXml, type Head, varyOnAccept } from './headers.js';
import { type Conversion, Layers } from './layers.js';
import {
  type HeaderValue,
  isXmlType,
  JSON_TYPE,
  mediaTypeOf,
  PROBLEM_JSON,
  PROBLEM_XML,
  withCharset,
} from './media-types.js';
import { formatInQuery } from './negotiation.js';
import { DEFAULT_OFFERS, type Layer } from './options.js';

export interface Request {
  readonly headers: IncomingHttpHeaders;
  readonly url?: string | undefined;
}

export interface XmlAnswer {
  readonly contentType: string;
  /** The options of `res.xml`, if that was called. */
  readonly demand: Layer | undefined;
}

/** `as is`: whatever the framework would send. `refused`: an empty 406. */
export type Answer = XmlAnswer | 'as is' | 'refused';

/** What is converted: JSON's view of a body, and the body itself, which has the classes. */
export interface Body {
  readonly data: unknown;
  readonly original: unknown;
}

/** The HTTP rules, for one request. */
export class Exchange {
  /** The options of the app, the router and the route. */
  mounted = Layers.NONE;
  private own: (readonly [layer: Layer, holdsAtErrors: boolean])[] | undefined = undefined;
  private hasFailed = false;

  constructor(
    private readonly request: Request,
    private readonly head: Head,
  ) {}

  /** Sets options for this response alone. */
  addLayer(layer: Layer): void {
    (this.own ??= []).push([layer, this.head.statusCode >= 400]);
  }

  get isEnabled(): boolean {
    return this.layers(undefined).options.enabled !== false;
  }

  /** Chooses the format of a body that would be JSON, and sets Vary where Accept had a say. */
  decide(demand?: Layer, contentType: HeaderValue = this.head.getHeader('content-type')): Answer {
    const { options } = this.layers(demand);
    const { statusCode } = this.head;
    if (statusCode === 204 || statusCode === 205 || statusCode === 304) return 'as is';
    if (demand === undefined && options.enabled === false) return 'as is';

    const type = mediaTypeOf(contentType);
    if (type !== JSON_TYPE && type !== '' && type !== PROBLEM_JSON) {
      if (isXmlType(type)) return { contentType: String(contentType), demand };
      if (demand === undefined) return 'as is';
    }
    varyOnAccept(this.head);
    return this.negotiate(options, type === PROBLEM_JSON, demand);
  }

  /**
   * The XML, with the headers set to describe it. Undefined where JSON has to go out instead.
   * What it throws is for the app's error handler.
   */
  render(answer: XmlAnswer, bodyOf: () => Body): Buffer | undefined {
    try {
      const { data, original } = bodyOf();
      const { settings, transform } = this.conversionFor(answer);
      const bytes =
        transform === undefined
          ? writeDocument(data, original, settings).finishBytes()
          : writeTransformed(data, original, settings, transform);
      describeXml(this.head, withCharset(answer.contentType, settings.output.charset));
      return bytes;
    } catch (error) {
      const isErrorBody = this.hasFailed || this.head.statusCode >= 400;
      if (isErrorBody) return undefined;
      this.noteFailure();
      throw error;
    }
  }

  /**
   * Waits for the first row, and then sets the headers. Undefined if the client left before that.
   * @param response What closes when the client leaves.
   */
  async stream(
    answer: XmlAnswer,
    rows: Rows,
    response: Pick<Readable, 'destroyed'> & Pick<NodeJS.EventEmitter, 'once'>,
    filter?: RowFilter,
  ): Promise<Readable | undefined> {
    const { settings, transform } = this.conversionFor(answer);
    const stream = new XmlStream(rows, settings, filter);
    try {
      if (transform !== undefined) {
        throw new TypeError('A stream cannot have a transform, which needs the whole document');
      }
      response.once('close', () => stream.destroy());
      if (response.destroyed || !(await stream.started())) return void stream.destroy();
      describeXml(this.head, withCharset(answer.contentType, settings.output.charset));
      return stream;
    } catch (error) {
      stream.destroy();
      this.noteFailure();
      throw error;
    }
  }

  /** For a cycle or deep nesting that JSON.stringify gave up on, the XmlError that says where. */
  explain(jsonError: unknown, answer: XmlAnswer, body: unknown): unknown {
    if (!/circular structure|call stack/.test(String(jsonError))) return jsonError;
    try {
      writeDocument(body, body, this.conversionFor(answer).settings);
      return jsonError;
    } catch (error) {
      return error instanceof XmlError ? error : jsonError;
    }
  }

  /** The error handler gets a response with no type, and its own body cannot fail in turn. */
  noteFailure(): void {
    this.hasFailed = true;
    this.head.removeHeader('content-type');
  }

  private negotiate(options: Layer, isProblem: boolean, demand: Layer | undefined): Answer {
    const { types = DEFAULT_OFFERS, formatParam = false } = options;
    const { headers, url = '' } = this.request;
    const preference = (isProblem ? types.problem : types.usual).preferenceFor(headers.accept);
    const isOverruled = preference.isBrowser && options.respectBrowserAccept !== true;
    const asked = formatParam === false ? undefined : formatInQuery(url, formatParam);
    const format = asked ?? (isOverruled ? 'json' : preference.format);

    if (demand !== undefined || format === 'xml') {
      return { contentType: isProblem ? PROBLEM_XML : preference.xmlType, demand };
    }
    const isStrict = options.strictAccept === true && this.head.statusCode < 300;
    return isStrict && format === 'neither' ? 'refused' : 'as is';
  }

  private conversionFor({ contentType, demand }: XmlAnswer): Conversion {
    const layers = this.layers(demand);
    if (mediaTypeOf(contentType) === PROBLEM_XML) return layers.conversionFor('problem');
    return layers.conversionFor(this.head.statusCode >= 400 ? 'error' : 'success');
  }

  private layers(demand: Layer | undefined): Layers {
    let layers = this.mounted;
    for (const [layer, holdsAtErrors] of this.own ?? []) layers = layers.with(layer, holdsAtErrors);
    return demand === undefined ? layers : layers.with(demand, true);
  }
}

import { refuse } from '../../checks.js';
import { isEndless } from '../../view/json-view.js';
import { type JsonBody, writeDocument, writeJsonText } from '../../write/document.js';
import type { RowStream } from '../../write/stream.js';
import { settingsBefore, transformed } from '../../write/transform.js';
import { XmlError } from '../../xml/error.js';
import type { Request } from '../request.js';
import { describeXml, hasNoBody, type Head, varyOnAccept } from './headers.js';
import { type Conversion, Layers } from './layers.js';
import {
  type HeaderValue,
  isXmlType,
  JSON_TYPE,
  mediaTypeOf,
  PROBLEM_JSON,
  PROBLEM_XML,
  withCharset,
} from '../media-types.js';
import { formatInQuery, type Preference } from './negotiation.js';
import { DEFAULT_OFFERS, type Layer } from './options.js';
import { Revalidation } from './revalidation.js';

export type { Request };

/** The decision to answer in XML. */
export interface XmlAnswer {
  readonly contentType: string;
  /** Set if the app has demanded XML, as with `res.xml`. It holds the options of that call. */
  readonly demand: Layer | undefined;
}

/** `as is` sends what the framework would send without us. `refused` sends an empty 406. */
export type Answer = XmlAnswer | 'as is' | 'refused';

/**
 * What is converted: a value that nothing filters, or the JSON text that the framework has made.
 * The text has lost its classes, so the value that it was made from comes with it.
 */
export type Body = { readonly value: unknown } | JsonBody;

/** Applies the HTTP rules to one request. It chooses the format and writes the XML. */
export class Exchange {
  /** The options of the app, the router and the route. */
  mounted = Layers.NONE;
  /** Where the option `openapi` is mounted. The document's paths may start there. */
  mountPath = '';
  readonly revalidation: Revalidation | undefined;
  /** The rows that this response is sending, or is about to. */
  rowStream: RowStream | undefined = undefined;
  /** The options that were set for this response alone, as by `res.xmlRoot`. */
  private own: (readonly [layer: Layer, holdsAtErrors: boolean])[] | undefined = undefined;
  private hasFailed = false;
  private isChooseBroken = false;

  /** @param headers Node's own object. On Fastify, `request.headers` may be a copy of it. */
  constructor(
    private readonly request: Request,
    readonly head: Head,
    headers = request.headers,
  ) {
    this.revalidation = Revalidation.of(headers, () => this.wantsXml);
  }

  /** Records who reads the request's If-None-Match from now on. */
  showTagsTo(reader: Revalidation['reader']): void {
    if (this.revalidation !== undefined) this.revalidation.reader = reader;
  }

  /** Sets options for this response alone. */
  addLayer(layer: Layer): void {
    (this.own ??= []).push([layer, this.head.statusCode >= 400]);
  }

  get isEnabled(): boolean {
    return this.layers(undefined).options.enabled !== false;
  }

  /** Whether this client would get XML for an ordinary JSON body. */
  get wantsXml(): boolean {
    const { options } = this.layers(undefined);
    const preference = (options.types ?? DEFAULT_OFFERS)
      .usualAt(this.head.statusCode)
      .preferenceFor(this.request.headers.accept);
    try {
      return options.enabled !== false && this.formatFor(options, preference) === 'xml';
    } catch {
      // `choose` will fail again in `decide`, where the failure can be reported.
      this.isChooseBroken = false;
      return false;
    }
  }

  /** Chooses the format of a body that would be JSON, and sets Vary where Accept had a say. */
  decide(demand?: Layer, contentType: HeaderValue = this.head.getHeader('content-type')): Answer {
    const { options } = this.layers(demand);
    const { statusCode } = this.head;
    if (hasNoBody(this.head)) return 'as is';
    if (demand === undefined && options.enabled === false) return 'as is';

    const { types = DEFAULT_OFFERS } = options;
    const type = mediaTypeOf(contentType);
    const isUsual = type === JSON_TYPE || type === '';
    const twin = isUsual ? undefined : types.twinOf(type);
    if (isXmlType(type)) {
      // An error's body is not SVG or XHTML, even if the handler had set that type before it failed.
      const isMeant = demand !== undefined || statusCode < 400 || types.isForData(type);
      if (isMeant) return { contentType: String(contentType), demand };
    } else if (!isUsual && twin === undefined && demand === undefined) {
      return 'as is';
    }

    varyOnAccept(this.head);
    const preference = (twin ?? types.usualAt(statusCode)).preferenceFor(
      this.request.headers.accept,
    );
    const format = demand === undefined ? this.formatFor(options, preference) : 'xml';
    if (format === 'xml') {
      const xmlType = twin === undefined ? preference.xmlType : xmlTwinOf(String(contentType));
      return { contentType: xmlType, demand };
    }
    return format === 'neither' && options.strictAccept === true && statusCode < 300
      ? 'refused'
      : 'as is';
  }

  /**
   * Writes the XML, and sets the headers that describe it. The caller passes what this throws to the
   * app's error handler. For the body of an error it returns 'failed' instead, and the caller sends JSON.
   */
  render(answer: XmlAnswer, bodyOf: () => Body): Buffer | 'not JSON' | 'failed' {
    try {
      const body = bodyOf();
      const { settings, transform } = this.conversionFor(answer);
      const first = settingsBefore(transform, settings);
      const writer = 'text' in body ? writeJsonText(body, first) : writeDocument(body.value, first);
      if (writer === undefined) return 'not JSON';
      const bytes =
        transform === undefined
          ? writer.finishBytes()
          : transformed(writer.finishString(), settings, transform);
      describeXml(this.head, withCharset(answer.contentType, settings.output.charset));
      return bytes;
    } catch (error) {
      if (this.hasFailed || this.head.statusCode >= 400) return 'failed';
      this.noteFailure();
      throw error;
    }
  }

  /**
   * If `JSON.stringify` failed on a cycle or on deep nesting, finds the XmlError that says where.
   */
  explain(jsonError: unknown, answer: XmlAnswer, body: unknown): unknown {
    if (!isEndless(jsonError)) return jsonError;
    try {
      writeDocument(body, this.conversionFor(answer).settings);
      return jsonError;
    } catch (error) {
      return error instanceof XmlError ? error : jsonError;
    }
  }

  /**
   * Prepares the response for the error handler. It has no Content-Type, and a second failure is
   * not reported, since that would call the handler again.
   */
  noteFailure(): void {
    this.hasFailed = true;
    this.head.removeHeader('content-type');
  }

  private formatFor(options: Layer, preference: Preference): Preference['format'] {
    const { choose, formatParam = false } = options;
    const chosen = choose === undefined || this.isChooseBroken ? undefined : this.ask(choose);
    const asked =
      formatParam === false ? undefined : formatInQuery(this.request.url ?? '', formatParam);
    const isOverruled = preference.isBrowser && options.respectBrowserAccept !== true;
    return chosen ?? asked ?? (isOverruled ? 'json' : preference.format);
  }

  /** If `choose` fails, it is not asked again for the error response that reports the failure. */
  private ask(choose: (request: unknown) => unknown): 'xml' | 'json' | undefined {
    this.isChooseBroken = true;
    const format = choose(this.request);
    if (format !== 'xml' && format !== 'json' && format !== undefined) {
      refuse('The result of choose', "'xml', 'json' or undefined", format);
    }
    this.isChooseBroken = false;
    return format;
  }

  conversionFor({ contentType, demand }: XmlAnswer): Conversion {
    const { statusCode } = this.head;
    const type = mediaTypeOf(contentType);
    const layers = this.layers(demand);
    const { openapi } = layers.options;
    const shaped = layers.shapedBy(
      openapi?.responseShape(this.request, this.mountPath, statusCode, type),
    );
    if (type === PROBLEM_XML) return shaped.conversionFor('problem');
    return shaped.conversionFor(statusCode >= 400 ? 'error' : 'success');
  }

  private layers(demand: Layer | undefined): Layers {
    let layers = this.mounted;
    if (this.own !== undefined) {
      for (const [layer, holdsAtErrors] of this.own) layers = layers.with(layer, holdsAtErrors);
    }
    return demand === undefined ? layers : layers.with(demand, true);
  }
}

/** The `+xml` type for a `+json` type. A vendor's type keeps its parameters, such as a version. */
function xmlTwinOf(contentType: string): string {
  return mediaTypeOf(contentType) === PROBLEM_JSON
    ? PROBLEM_XML
    : contentType.replace(/\+json/i, '+xml');
}

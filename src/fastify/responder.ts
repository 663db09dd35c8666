import type { FastifyReply } from 'fastify';
import { hasOwnRoot } from '../builder/node.js';
import { isObject, show } from '../checks.js';
import { type Body, Exchange, type XmlAnswer } from '../http/responses/exchange.js';
import { describeRefusal, type Head } from '../http/responses/headers.js';
import { type HeaderValue, isXmlType, JSON_TYPE, mediaTypeOf } from '../http/media-types.js';
import { ALWAYS_XML, type Layer } from '../http/responses/options.js';
import { checkRowsCall, checkXmlCall } from '../http/responses/streams.js';
import { forWrapper } from '../http/responses/wrappers.js';
import { Replacements } from '../view/replacements.js';
import type { Rows } from '../write/rows.js';
import { isSerialized, ReplyHead } from './reply.js';
import { filterByXmlSchema, jsonTypeFor } from './response-schemas.js';
import { type Route, routeOf } from './route.js';
import { sendRows } from './send-rows.js';

/** A body on its way through Fastify's serializers. */
interface Pending {
  /** Unset for an error, whose body Fastify makes itself. */
  original: unknown;
  /** What the hooks after ours have left of it. */
  last?: unknown;
  readonly demand: Layer | undefined;
  /** The handler's Content-Type, if `makeWayForJson` has replaced it. Empty if it had set none. */
  readonly contentType: HeaderValue;
}

/**
 * Follows one reply through Fastify's hooks. Fastify always makes the JSON, with all its schemas,
 * hooks and serializers, and `onSend` converts that text.
 */
export class Responder {
  readonly exchange: Exchange;
  private readonly head: Head;
  private readonly route: Route;
  /** Fastify's own, or a wrapper that was on the reply before this. */
  private readonly earlierSend: FastifyReply['send'];
  private pending: Pending | undefined = undefined;
  private demand: Layer | undefined = undefined;
  private isStreaming = false;

  constructor(private readonly reply: FastifyReply) {
    this.head = new ReplyHead(reply);
    this.route = routeOf(reply.request);
    this.exchange = new Exchange(reply.request, this.head, reply.request.raw.headers);
    this.exchange.mounted = this.route.layers;
    this.exchange.mountPath = this.route.mountPath;
    // eslint-disable-next-line @typescript-eslint/unbound-method -- called on the reply
    this.earlierSend = reply.send;
    // No hook sees an object sent under an XML type, or can tell an error's text from a string.
    reply.send = (payload?: unknown) => this.send(payload);
  }

  xml(body: unknown, options: unknown): FastifyReply {
    const { demand, rows } = checkXmlCall(body, options, 'reply');
    if (rows !== undefined) return this.stream(rows, demand);
    this.demand = demand;
    return this.reply.send(body ?? null);
  }

  sendRows(rows: unknown, options: unknown): FastifyReply {
    return this.stream(checkRowsCall(this.exchange, rows, options, 'reply'), undefined);
  }

  preValidation(): void {
    this.correctAssignedHeaders();
    this.exchange.showTagsTo('handler');
  }

  /**
   * A hook or a validator may assign a copy to `request.headers`, which then hides Node's headers.
   * The tags in that copy would stay as they were when it was made.
   */
  private correctAssignedHeaders(): void {
    const { revalidation } = this.exchange;
    const { request } = this.reply;
    if (revalidation?.hasXmlTags === true && request.headers !== request.raw.headers) {
      request.headers = revalidation.correct(request.headers);
    }
  }

  onError(): void {
    this.abandonRows();
    if (this.exchange.rowStream === undefined || this.reply.raw.headersSent) return;
    // Fastify moves a stream's headers to Node's response, and forgets to remove this one there.
    this.head.removeHeader('content-type');
  }

  /**
   * Keeps the payload as the earlier hooks have left it, since its JSON text will have no classes.
   */
  preSerialization(payload: unknown): void {
    if (this.pending === undefined) {
      const demand = hasOwnRoot(payload) && this.exchange.isEnabled ? ALWAYS_XML : undefined;
      this.pending = { original: payload, demand, contentType: undefined };
    }
    this.pending.original = payload;
  }

  afterLastPreSerialization(payload: unknown): void {
    if (this.pending !== undefined) this.pending.last = payload;
  }

  onSend(payload: unknown): unknown {
    const { pending, head, exchange } = this;
    this.pending = undefined;
    exchange.showTagsTo('wire');
    this.correctAssignedHeaders();
    exchange.revalidation?.describeNotModified(head);
    if (pending === undefined) return payload;
    if (typeof payload !== 'string' && !Buffer.isBuffer(payload)) {
      return this.unconverted(payload, pending);
    }

    const answer = exchange.decide(pending.demand, pending.contentType);
    if (answer === 'as is') return payload;
    if (answer === 'refused') {
      describeRefusal(head);
      return '';
    }
    const xml = exchange.render(answer, () => this.bodyOf(answer, String(payload), pending));
    if (xml === 'not JSON') return this.unconverted(payload, pending);
    if (xml === 'failed') return payload;
    if (pending.original === undefined) this.moveTypeToNode();
    return xml;
  }

  /**
   * If a later hook fails on an error's XML too, Fastify sends JSON past all hooks. It labels that as
   * JSON only if it has no type itself, so the XML's type is kept on Node's response.
   */
  private moveTypeToNode(): void {
    const contentType = String(this.head.getHeader('content-type'));
    this.reply.removeHeader('content-type').raw.setHeader('content-type', contentType);
  }

  /**
   * Restores the handler's type, since the route's own serializer has written something that is
   * not JSON.
   */
  private unconverted(payload: unknown, { contentType }: Pending): unknown {
    if (contentType) this.head.setHeader('content-type', String(contentType));
    return payload;
  }

  private send(payload: unknown): FastifyReply {
    const { reply, exchange, demand } = this;
    // Fastify calls `send()` when an async handler returns nothing, even if it has started rows.
    if (this.isStreaming && payload === undefined) return reply;
    if (this.isStreaming) this.abandonRows();
    if (reply.sent) return this.sendAsIs(payload);
    this.pending = this.demand = undefined;
    exchange.showTagsTo('wire');
    if (!isSerialized(payload)) return this.sendAsIs(payload);

    if (hasOwnRoot(payload) && (demand !== undefined || exchange.isEnabled)) {
      return this.sendNode(payload, demand ?? ALWAYS_XML);
    }
    const isError = payload instanceof Error;
    const contentType = isError ? undefined : this.makeWayForJson(demand);
    this.pending = { original: isError ? undefined : payload, demand, contentType };
    if (
      exchange.revalidation !== undefined &&
      ((demand ?? contentType) !== undefined || exchange.wantsXml)
    ) {
      exchange.showTagsTo('json');
    }
    return this.sendAsIs(payload);
  }

  private get stockSend(): FastifyReply['send'] {
    return (Object.getPrototypeOf(this.reply) as { send: FastifyReply['send'] }).send;
  }

  private sendAsIs(payload?: unknown): FastifyReply {
    return this.earlierSend.call(this.reply, payload);
  }

  /**
   * Fastify serializes only under a JSON type, and picks the schema by it. For a body that has to be
   * XML, this sets the type that filters it, and returns the type that was there.
   */
  private makeWayForJson(demand: Layer | undefined): HeaderValue {
    const { head, reply } = this;
    const contentType = head.getHeader('content-type');
    if (demand === undefined && contentType === undefined) return undefined;
    const type = mediaTypeOf(contentType);
    if (demand === undefined && !(isXmlType(type) && this.exchange.isEnabled)) return undefined;

    const jsonType = jsonTypeFor(type, routeOf(reply.request).schemasFor(reply.statusCode));
    if (jsonType === (type || JSON_TYPE)) return undefined;
    head.setHeader('content-type', `${jsonType}; charset=utf-8`);
    return contentType ?? '';
  }

  private bodyOf(answer: XmlAnswer, text: string, { original, last }: Pending): Body {
    const { reply, route } = this;
    if (hasOwnRoot(original)) return this.nodeBody(original);
    const jsonType = mediaTypeOf(this.head.getHeader('content-type')) || JSON_TYPE;
    // After `callNotFound`, Fastify has left the route, and its schemas with it.
    const schemas = reply.request.is404 ? undefined : route.schemasFor(reply.statusCode);
    const pair = schemas?.pairFor(jsonType, mediaTypeOf(answer.contentType));
    this.exchange.mounted = route.layersShapedBy([pair?.xml, pair?.json]);
    let replacements: Replacements | undefined;
    if (last !== original && isObject(original) && isObject(last)) {
      (replacements = new Replacements()).note(original, original, last);
    }
    const filtered = pair === undefined ? text : filterByXmlSchema(reply, pair, text);
    return { text: filtered, original, replacements };
  }

  private nodeBody(node: unknown): Body {
    this.exchange.mounted = this.route.layersShapedBy([]);
    return { value: node };
  }

  private sendNode(node: unknown, demand: Layer): FastifyReply {
    const { exchange, head } = this;
    const answer = exchange.decide(demand);
    if (typeof answer === 'string') return this.sendAsIs();
    let xml: Buffer | string;
    try {
      xml = exchange.render(answer, () => this.nodeBody(node));
    } catch (error) {
      return this.fail(error);
    }
    if (typeof xml === 'string') {
      head.removeHeader('content-type');
      return this.sendAsIs(node);
    }
    return this.sendAsIs(this.earlierSend === this.stockSend ? xml : forWrapper(xml, head));
  }

  private stream(rows: Rows, demand: Layer | undefined): FastifyReply {
    const { reply, exchange } = this;
    this.isStreaming = true;
    // Rows bypass the app's wrappers of `send`, which might mistake the stream for data.
    sendRows(reply, exchange, demand, rows, this.stockSend.bind(reply)).catch((error: unknown) => {
      rows.close();
      this.fail(error);
    });
    return reply;
  }

  /** An error or another body takes the place of the rows, unless they are on the wire already. */
  private abandonRows(): void {
    this.isStreaming = false;
    if (!this.reply.raw.headersSent) this.exchange.rowStream?.abandon();
  }

  private fail(error: unknown): FastifyReply {
    // Fastify would send anything other than an Error as a successful body.
    return this.reply.send(
      error instanceof Error ? error : new Error(show(error), { cause: error }),
    );
  }
}

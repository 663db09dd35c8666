import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { hasOwnRoot } from '../builder/node.js';
import { show } from '../checks.js';
import { parseIfJson } from '../view/parse-json.js';
import type { Rows } from '../write/rows.js';
import { refuseReadyMade, rowsOf } from '../http/bodies.js';
import { type Body, Exchange, type XmlAnswer } from '../http/exchange.js';
import { describeRefusal, type Head } from '../http/headers.js';
import { type HeaderValue, isXmlType, JSON_TYPE, mediaTypeOf } from '../http/media-types.js';
import { aDemand, ALWAYS_XML, type Layer } from '../http/options.js';
import { isSerialized, ReplyHead } from './reply.js';
import { filterByXmlSchema, jsonTwinOf } from './response-schemas.js';
import { type Route, routeOf } from './route.js';

/** A body on its way through Fastify's serializers. */
interface Pending {
  original: unknown;
  readonly demand: Layer | undefined;
  /** What the handler set, where that had to make way for JSON's. */
  readonly contentType: HeaderValue;
}

/**
 * Follows one reply. Fastify always makes the JSON, with all its schemas, hooks and serializers,
 * and that text is converted.
 */
export class Responder {
  readonly exchange: Exchange;
  private readonly head: Head;
  private readonly route: Route;
  private readonly sendAsIs: FastifyReply['send'];
  private pending: Pending | undefined = undefined;
  private demand: Layer | undefined = undefined;
  private isStreaming = false;

  constructor(private readonly reply: FastifyReply) {
    this.head = new ReplyHead(reply);
    this.route = routeOf(reply.request);
    this.exchange = new Exchange(reply.request.raw, this.head);
    this.exchange.mounted = this.route.layers;
    // No hook sees an object sent under an XML type, or can tell an error's text from a string.
    this.sendAsIs = reply.send.bind(reply);
    reply.send = (payload?: unknown) => this.send(payload);
  }

  xml(body: unknown, options: unknown): FastifyReply {
    const demand = aDemand(options, 'reply.xml');
    refuseReadyMade(body, 'reply');
    const rows = rowsOf(body);
    if (rows !== undefined) {
      this.isStreaming = true;
      this.sendRows(rows, demand).catch((error: unknown) => {
        rows.close();
        this.fail(error);
      });
      return this.reply;
    }
    this.demand = demand;
    return this.reply.send(body ?? null);
  }

  /** Keeps the payload, which has the classes, as the hooks before ours left it. */
  preSerialization(payload: unknown): void {
    const demand = hasOwnRoot(payload) && this.exchange.isEnabled ? ALWAYS_XML : undefined;
    (this.pending ??= { original: payload, demand, contentType: undefined }).original = payload;
  }

  onSend(payload: unknown): unknown {
    const { pending, head, exchange } = this;
    this.pending = undefined;
    if (pending === undefined || (typeof payload !== 'string' && !Buffer.isBuffer(payload))) {
      return payload;
    }
    const answer = exchange.decide(pending.demand, pending.contentType);
    if (answer === 'as is') return payload;
    if (answer === 'refused') {
      describeRefusal(head);
      return '';
    }

    const text = String(payload);
    const data = parseIfJson(text);
    if (data === undefined) {
      // The route's own serializer writes something else.
      if (pending.contentType !== undefined) {
        head.setHeader('content-type', String(pending.contentType));
      }
      return payload;
    }
    return (
      exchange.render(answer, () => this.bodyOf(answer, text, data, pending.original)) ?? payload
    );
  }

  private send(payload: unknown): FastifyReply {
    const { reply, exchange, demand } = this;
    // Fastify sends nothing for an async handler that has not returned the reply.
    if (this.isStreaming && payload === undefined) return reply;
    if (reply.sent) return this.sendAsIs(payload);
    this.pending = this.demand = undefined;
    if (!isSerialized(payload)) return this.sendAsIs(payload);

    const isError = payload instanceof Error;
    if (hasOwnRoot(payload) && (demand !== undefined || exchange.isEnabled)) {
      return this.sendNode(payload, demand ?? ALWAYS_XML);
    }
    const contentType = isError ? undefined : this.makeWayForJson(demand);
    this.pending = { original: isError ? undefined : payload, demand, contentType };
    return this.sendAsIs(payload);
  }

  /** Fastify serializes only under a JSON type. Returns the type that this replaced. */
  private makeWayForJson(demand: Layer | undefined): HeaderValue {
    const { head, reply, route, exchange } = this;
    const contentType = head.getHeader('content-type');
    if (contentType === undefined) return undefined;
    const type = mediaTypeOf(contentType);
    const isInTheWay =
      demand === undefined ? isXmlType(type) && exchange.isEnabled : !type.includes('json');
    if (!isInTheWay) return undefined;

    const jsonType = jsonTwinOf(type, route.schemasFor(reply.statusCode));
    head.setHeader('content-type', `${jsonType}; charset=utf-8`);
    return contentType;
  }

  private bodyOf(answer: XmlAnswer, text: string, data: unknown, original: unknown): Body {
    const { reply, route } = this;
    if (hasOwnRoot(original)) return this.nodeBody(original);
    const jsonType = mediaTypeOf(this.head.getHeader('content-type')) || JSON_TYPE;
    const schemas = route.schemasFor(reply.statusCode);
    const pair = schemas?.pairFor(jsonType, mediaTypeOf(answer.contentType));
    this.exchange.mounted = route.layersShapedBy([pair?.xml, pair?.json]);
    const shown = pair === undefined ? data : filterByXmlSchema(reply, pair, text, data);
    return { data: shown, original: original === undefined ? shown : original };
  }

  private nodeBody(node: unknown): Body {
    this.exchange.mounted = this.route.layersShapedBy([]);
    return { data: node, original: node };
  }

  private sendNode(node: unknown, demand: Layer): FastifyReply {
    const { exchange, head } = this;
    const answer = exchange.decide(demand);
    if (typeof answer === 'string') return this.sendAsIs();
    let bytes: Buffer | undefined;
    try {
      bytes = exchange.render(answer, () => this.nodeBody(node));
    } catch (error) {
      return this.fail(error);
    }
    if (bytes === undefined) head.removeHeader('content-type');
    return this.sendAsIs(bytes ?? node);
  }

  private async sendRows(rows: Rows, demand: Layer): Promise<void> {
    const { reply, route, exchange } = this;
    const answer = exchange.decide(demand);
    if (typeof answer === 'string') {
      rows.close();
      this.sendAsIs();
      return;
    }
    if (route.schemasFor(reply.statusCode) !== undefined) {
      throw new TypeError(
        `A stream cannot be sent under the response schema for status ${reply.statusCode}, ` +
          'which would not filter its rows',
      );
    }
    const stream = await exchange.stream(answer, rows, reply.raw);
    if (stream === undefined) return;
    // Fastify would read a stream to its end for HEAD.
    if (reply.request.method === 'HEAD') stream.destroy();
    this.sendAsIs(stream.destroyed ? Readable.from([]) : stream);
  }

  private fail(error: unknown): FastifyReply {
    this.isStreaming = false;
    // Fastify would take anything but an Error for a body.
    return this.reply.send(
      error instanceof Error ? error : new Error(show(error), { cause: error }),
    );
  }
}

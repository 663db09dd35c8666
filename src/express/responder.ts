import { hasOwnRoot } from '../builder/node.js';
import { isObject } from '../checks.js';
import { parseIfJson } from '../view/parse-json.js';
import { Replacements } from '../view/replacements.js';
import type { JsonBody } from '../write/document.js';
import { type Answer, type Body, Exchange } from '../http/responses/exchange.js';
import { describeRefusal } from '../http/responses/headers.js';
import { isXmlType, JSON_TYPE, mediaTypeOf } from '../http/media-types.js';
import { ALWAYS_XML, type Layer } from '../http/responses/options.js';
import { checkRowsCall, checkXmlCall } from '../http/responses/streams.js';
import { forWrapper, isEnvelopeOf } from '../http/responses/wrappers.js';
import type { Rows } from '../write/rows.js';
import {
  asError,
  type ExpressRequest,
  type ExpressResponse,
  inheritedBy,
  type Method,
  type Next,
} from './response.js';
import { hasReplacerFunction, withWatchedReplacer } from './replacer.js';
import { sendRows } from './send-rows.js';
import { isStockJson, isStockSend, stockSendOf } from './stock.js';

/** The answer, or the error that the app's `choose` has thrown. */
type Decision = Answer | { readonly error: unknown };

/**
 * Replaces `json` and `send` on one response. A body is converted directly only if no wrapper or
 * replacer could filter its JSON. Otherwise Express makes the JSON text, and that is converted.
 */
export class Responder {
  readonly exchange: Exchange;
  /** The app's wrappers that were on the response before ours. */
  private readonly earlierJson: Method | undefined;
  private earlierSend: Method | undefined;
  /** Set from `json` until its text reaches `send`. */
  private pending: Omit<JsonBody, 'text'> | undefined = undefined;
  /** Set from `xml` until its body is sent. */
  private demand: Layer | undefined = undefined;
  /** The XML that has been handed to `send`, and the status that it is for. */
  private converted: { readonly bytes: Buffer; readonly status: number } | undefined = undefined;

  /** @param ownSend The function on the response that leads to `send` below. */
  constructor(
    private readonly req: ExpressRequest,
    private readonly res: ExpressResponse,
    private readonly next: Next,
    private readonly ownSend: Method,
  ) {
    this.exchange = new Exchange(req, res);
    this.earlierJson = Object.hasOwn(res, 'json') ? res.json : undefined;
    this.earlierSend = Object.hasOwn(res, 'send') ? res.send : undefined;
  }

  json(args: unknown[]): unknown {
    const { res, exchange } = this;
    const [body] = args;
    const json = this.earlierJson ?? inheritedBy(res).json;
    if (res.headersSent) return json.apply(res, args);
    if (res.statusCode === this.converted?.status) {
      // An earlier wrapper of `send` has turned the XML into an object, which must not be converted.
      const { bytes } = this.converted;
      return isEnvelopeOf(bytes, body) ? stockSendOf(res).call(res, bytes) : json.apply(res, args);
    }
    if (hasOwnRoot(body) && exchange.isEnabled) return this.sendObject(body, json, ALWAYS_XML);
    if (res.send === inheritedBy(res).send) {
      // An earlier wrapper has restored Express's `send`, which removed our method along with its own.
      this.earlierSend = undefined;
      res.send = this.ownSend;
    }
    const isUnfiltered =
      this.earlierJson === undefined &&
      res.send === this.ownSend &&
      isStockJson(json) &&
      !res.app?.get('json replacer');
    const isDirect = isUnfiltered && args.length === 1 && body !== undefined;
    return isDirect ? this.sendObject(body, json) : this.sendThroughJson(json, args);
  }

  send(args: unknown[]): unknown {
    const { pending } = this;
    const [text] = args;
    if (pending === undefined || (typeof text !== 'string' && !Buffer.isBuffer(text))) {
      return this.sendAsIs(...args);
    }
    const answer = this.decide();
    if (answer === 'as is' || (answer === 'refused' && parseIfJson(String(text)) === undefined)) {
      return this.sendAsIs(...args);
    }
    const body = { ...pending, text: String(text) };
    return this.answerWith(answer, body, () => this.sendAsIs(...args));
  }

  sendRows(rows: unknown, options: unknown): unknown {
    return this.stream(checkRowsCall(this.exchange, rows, options, 'res'), undefined);
  }

  xml(body: unknown, options: unknown): unknown {
    const { res } = this;
    const { demand, rows } = checkXmlCall(body, options, 'res');
    if (rows !== undefined) return this.stream(rows, demand);
    if (hasOwnRoot(body)) return this.sendObject(body, inheritedBy(res).json, demand);
    this.demand = demand;
    this.pending = { original: body };
    try {
      // The app may filter in a wrapper of either method, and `send` passes an object on to `json`.
      return isObject(body) ? res.send(body) : res.json(body ?? null);
    } catch (error) {
      this.pending = this.demand = undefined;
      throw error;
    }
  }

  private stream(rows: Rows, demand: Layer | undefined): ExpressResponse {
    sendRows(this.res, this.exchange, demand, rows).catch((error: unknown) => {
      rows.close();
      this.fail(error);
    });
    return this.res;
  }

  private sendObject(body: unknown, json: Method, demand?: Layer): unknown {
    const answer = this.decide(demand);
    if (answer === 'as is') return json.call(this.res, body);
    return this.answerWith(answer, { value: body }, () => json.call(this.res, body));
  }

  private sendThroughJson(json: Method, args: unknown[]): unknown {
    // Express 4 also takes `json(status, body)`.
    const [first, second] = args;
    const original = typeof first === 'number' && isObject(second) ? second : first;
    const replacements =
      hasReplacerFunction(this.res) && this.mayBeXml ? new Replacements() : undefined;
    const pending = (this.pending = { original, replacements });
    const send = (): unknown => json.apply(this.res, args);
    try {
      return replacements === undefined
        ? send()
        : withWatchedReplacer(this.res, replacements, send);
    } catch (error) {
      // We handle only a failure to make the JSON, and only for a client that would have got XML.
      if (this.pending !== pending || this.res.headersSent) throw error;
      const answer = this.decide();
      if (typeof answer === 'string' || 'error' in answer) throw error;
      this.exchange.noteFailure();
      return this.fail(this.exchange.explain(error, answer, original));
    }
  }

  /** False only for a client that is sure to get JSON, which need not wait for us to watch a replacer. */
  private get mayBeXml(): boolean {
    return (
      this.demand !== undefined || this.res.hasHeader('content-type') || this.exchange.wantsXml
    );
  }

  private decide(demand?: Layer): Decision {
    try {
      return this.exchange.decide(this.demand ?? demand);
    } catch (error) {
      return { error };
    } finally {
      this.pending = this.demand = undefined;
    }
  }

  private answerWith(
    answer: Exclude<Decision, 'as is'>,
    body: Body,
    sendJson: () => unknown,
  ): unknown {
    const { res } = this;
    if (answer === 'refused') {
      describeRefusal(res);
      return res.end();
    }
    try {
      if ('error' in answer) throw answer.error;
      const xml = this.exchange.render(answer, () => body);
      if (typeof xml !== 'string') return this.sendXml(xml);
      if (xml === 'failed' && isXmlType(mediaTypeOf(res.getHeader('content-type')))) {
        res.setHeader('Content-Type', JSON_TYPE);
      }
      return sendJson();
    } catch (error) {
      this.converted = undefined;
      if (!res.headersSent) this.exchange.noteFailure();
      return this.fail(error);
    }
  }

  private sendXml(bytes: Buffer): unknown {
    const { res } = this;
    this.converted = { bytes, status: res.statusCode };
    const takesBytes = isStockSend(this.earlierSend ?? inheritedBy(res).send);
    return this.sendAsIs(takesBytes ? bytes : forWrapper(bytes, res));
  }

  private sendAsIs(...args: unknown[]): unknown {
    this.exchange.showTagsTo('wire');
    if (!this.res.headersSent) this.exchange.rowStream?.abandon();
    return (this.earlierSend ?? inheritedBy(this.res).send).apply(this.res, args);
  }

  /** Passes the error to `next`. Throwing it from a timer or a callback would end the process. */
  private fail(error: unknown): ExpressResponse {
    const { res } = this;
    (this.req.next ?? this.next)(asError(error));
    return res;
  }
}

// What this adapter uses of Express. Its own types are not imported, since it may not be installed.
import { createHash } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';

export type Next = (error?: unknown) => void;
export type Method = (this: ExpressResponse, ...args: unknown[]) => unknown;

export interface ExpressResponse extends ServerResponse {
  readonly req: IncomingMessage & { readonly next?: Next | undefined; readonly fresh: boolean };
  readonly app: { get(setting: string): unknown };
  json: Method;
  send: Method;
  xml: Method;
  xmlRoot: Method;
  /** Added by the `compression` middleware. */
  readonly flush?: () => void;
}

/** The methods that the current app gives: a mounted sub-app swaps the prototype. */
export function inheritedBy(res: ExpressResponse): Pick<ExpressResponse, 'json' | 'send'> {
  return Object.getPrototypeOf(res) as ExpressResponse;
}

const IS_COSTLY_TO_EXTEND = Number.parseInt(process.versions.v8) < 13;

/**
 * Once Express has swapped a response's prototype, the V8 of Node 20 and 22 makes a new hidden class
 * for each property added, at about 5 µs apiece. Deleting a property makes the object a table instead.
 */
export function makeCheapToExtend(res: Partial<Pick<ServerResponse, 'sendDate'>>): void {
  if (!IS_COSTLY_TO_EXTEND) return;
  const { sendDate } = res;
  delete res.sendDate;
  res.sendDate = sendDate;
}

// Of `res.json` in Express 4.17 to 4.22, and 5.0 to 5.3. A wrapper can copy a name, a place on
// `express.response` and a `toString`, but not a source. An unknown version takes the slower path.
const STOCK_FINGERPRINTS = ['7fbc70a007028735', 'f881427b58313873'];
const verdicts = new WeakMap<Method, boolean>();

/** Whether `json` is Express's own, which hides nothing unless there is a `json replacer`. */
export function isStockJson(json: Method): boolean {
  let isStock = verdicts.get(json);
  if (isStock === undefined) {
    const source = Function.prototype.toString.call(json).replace(/\/\/.*|[\s;]/g, '');
    const fingerprint = createHash('sha256').update(source).digest('hex').slice(0, 16);
    isStock = STOCK_FINGERPRINTS.includes(fingerprint);
    verdicts.set(json, isStock);
  }
  return isStock;
}

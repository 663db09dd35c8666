// What this adapter uses of Express. Its own types are not imported, since it may not be installed.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { isObject } from '../checks.js';

export type Next = (error?: unknown) => void;
export type Method = (this: ExpressResponse, ...args: unknown[]) => unknown;

export interface ExpressRequest extends IncomingMessage {
  readonly next?: Next | undefined;
  readonly fresh?: boolean;
  readonly baseUrl?: string;
}

export interface ExpressResponse extends ServerResponse {
  readonly req: ExpressRequest;
  /** A mocked response has no app. */
  readonly app?: { get(setting: string): unknown; readonly settings?: Record<string, unknown> };
  json: Method;
  send: Method;
  xml: Method;
  xmlRoot: Method;
  sendRows?: Method;
  /** Added by the `compression` middleware. */
  readonly flush?: () => void;
}

/** The methods of the current app. They are looked up each time: a sub-app swaps the prototype. */
export function inheritedBy(
  res: ExpressResponse,
): Pick<ExpressResponse, 'json' | 'send' | 'sendRows'> {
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

/** `next` would not treat undefined, 'route' or 'router' as an error. */
export function asError(thrown: unknown): object {
  return isObject(thrown) ? thrown : new Error(String(thrown));
}

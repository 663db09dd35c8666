// Whose fault it is when a body cannot be read. A client's errors look like those of body-parser,
// which Express, Fastify and Nest all understand.
import { isObject } from '../../checks.js';
import { XmlError } from '../../xml/error.js';

export function clientError<T extends object>(error: T, status: number, type: string): T {
  return Object.assign(error, { status, statusCode: status, type, expose: true });
}

export function badRequest<T extends object>(error: T): T {
  return clientError(error, 400, 'entity.parse.failed');
}

export function unsupportedType(message: string): Error {
  return clientError(new Error(message), 415, 'media.unsupported');
}

/** Many error handlers send any message to the client, so only the `cause` says what is wrong. */
export function serverError(cause: unknown): Error {
  const message =
    'The server cannot read this XML body, because of a fault in its own schema or options';
  return Object.assign(new Error(message, { cause }), {
    status: 500,
    statusCode: 500,
    expose: false,
  });
}

/** For what the parser or the reader has thrown. */
export function readingError(error: unknown): Error {
  return error instanceof XmlError ? badRequest(error) : serverError(error);
}

/**
 * `afterRead` runs before the app's validation, so any client can make it throw. That is a 400, as
 * it is for the `reviver` of `express.json()`, unless the error has a status or comes from the system.
 */
export function afterReadError(thrown: unknown): object {
  const error = isObject(thrown) ? thrown : new Error(String(thrown));
  const speaksForItself = ['status', 'statusCode', 'syscall'].some((key) => key in error);
  return speaksForItself || !Object.isExtensible(error) ? error : badRequest(error);
}

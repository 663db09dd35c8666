// Whose fault it is when a body cannot be read. A client's errors look like those of body-parser,
// which Express, Fastify and Nest all understand.
import { isObject } from '../../checks.js';
import { isServerFault, XmlError, type XmlProblem } from '../../xml/error.js';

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
  const error = new Error(message, { cause });
  return Object.assign(error, {
    // Express logs only the stack.
    stack: `${String(error.stack)}\nCaused by: ${String(cause)}`,
    status: 500,
    statusCode: 500,
    expose: false,
  });
}

/** For what the parser or the reader has thrown. */
export function readingError(error: unknown): Error {
  return error instanceof XmlError && !isServerFault(error)
    ? badRequest(error)
    : serverError(error);
}

export function readingErrors<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw readingError(error);
  }
}

export function invalidDocument(problems: readonly XmlProblem[]): XmlError {
  const [{ message, line }] = problems as [XmlProblem];
  const reason = `The document is not valid against its schema, at line ${line}: ${message}`;
  return badRequest(
    Object.assign(new XmlError('XML_INVALID_DOCUMENT', reason), { line, problems }),
  );
}

/**
 * `afterRead` runs before the app's validation, so any client can make it throw. That is a 400, as
 * it is for the `reviver` of `express.json()`, unless the error has a status or comes from the system.
 */
export function afterReadError(thrown: unknown): Error {
  const error = isObject(thrown) ? (thrown as Error) : new Error(String(thrown));
  const speaksForItself = ['status', 'statusCode', 'syscall'].some((key) => key in error);
  return speaksForItself || !Object.isExtensible(error) ? error : badRequest(error);
}

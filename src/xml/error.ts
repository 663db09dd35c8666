export type XmlErrorCode =
  | 'XML_CYCLE'
  | 'XML_TOO_DEEP'
  | 'XML_TOO_LARGE'
  | 'XML_INVALID_NAME'
  | 'XML_INVALID_CHAR'
  | 'XML_INVALID_VALUE'
  | 'XML_INVALID_DOCUMENT'
  | 'XML_SYNTAX'
  | 'XML_ENCODING';

const LONGEST_PATH_SHOWN = 200;

/** A place in a document. Both count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** One way in which a document breaks its XSD. */
export interface XmlProblem {
  readonly message: string;
  /** Counted from 1. */
  readonly line: number;
}

/** A value that cannot be written as XML, or a document that cannot be read. */
export class XmlError extends Error {
  override readonly name = 'XmlError';
  readonly code: XmlErrorCode;
  /** Where the value is, such as `parts[0].box`. Empty for the whole value. */
  readonly path: string;
  /** Where in the document reading stopped, counted from 1. Unset for an error of writing. */
  declare readonly line?: number;
  declare readonly column?: number;
  /** For `XML_INVALID_DOCUMENT`: the first ways in which the document breaks its XSD. */
  declare readonly problems?: readonly XmlProblem[];

  constructor(code: XmlErrorCode, reason: string, path = '', position?: Position) {
    const shown = path.length > LONGEST_PATH_SHOWN ? `${path.slice(0, LONGEST_PATH_SHOWN)}…` : path;
    const places = [shown, position && `line ${position.line}, column ${position.column}`];
    const place = places.filter(Boolean).join(', ');
    super(place === '' ? reason : `${reason} (at ${place})`);
    this.code = code;
    this.path = path;
    Object.assign(this, position);
  }
}

export type Step = string | number;

/**
 * An XmlError on its way out of a walk, gathering its path, so that a walk that succeeds keeps no
 * path at all. Being another class keeps it apart from an XmlError thrown by the user's own code.
 */
export class Fault extends Error {
  readonly stepsOutward: Step[] = [];

  /** @param pathLength How many steps from the top lead to the cause, if not all of them. */
  constructor(
    readonly code: XmlErrorCode,
    reason: string,
    readonly pathLength = Infinity,
  ) {
    super(reason);
  }
}

/** A fault of the server's own schema or options, which a document has only brought to light. */
export class ServerFault extends Fault {}

const serverFaults = new WeakSet<XmlError>();

/** Whether an error of reading is one that the sender of the document cannot mend. */
export function isServerFault(error: XmlError): boolean {
  return serverFaults.has(error);
}

/** The error that the caller gets for a fault in reading. */
export function errorAt(
  fault: Fault,
  steps: readonly Step[],
  { line, column }: Position,
): XmlError {
  const error = new XmlError(fault.code, fault.message, pathOf(steps), { line, column });
  if (fault instanceof ServerFault) serverFaults.add(error);
  return error;
}

/** Notes that `error` happened inside `step`, and returns it to be thrown on. */
export function within(step: Step, error: unknown): unknown {
  if (error instanceof Fault) error.stepsOutward.push(step);
  return error;
}

/** The error that the caller of a public function gets. */
export function toPublicError(error: unknown): unknown {
  if (!(error instanceof Fault)) return error;
  const steps = error.stepsOutward.toReversed().slice(0, error.pathLength);
  return new XmlError(error.code, error.message, pathOf(steps));
}

export function pathOf(steps: readonly Step[]): string {
  return steps.map(formatStep).join('');
}

export function withPublicErrors<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw toPublicError(error);
  }
}

function formatStep(step: Step, index: number): string {
  if (typeof step === 'number' || !/^[\p{L}_$][\p{L}\d_$:-]*$/u.test(step)) {
    return `[${JSON.stringify(step)}]`;
  }
  return index === 0 ? step : `.${step}`;
}

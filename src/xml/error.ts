export type XmlErrorCode =
  | 'XML_CYCLE'
  | 'XML_TOO_DEEP'
  | 'XML_TOO_LARGE'
  | 'XML_INVALID_NAME'
  | 'XML_INVALID_CHAR'
  | 'XML_INVALID_VALUE';

const LONGEST_PATH_SHOWN = 200;

/** A value that cannot be written as XML. */
export class XmlError extends Error {
  override readonly name = 'XmlError';
  readonly code: XmlErrorCode;
  /** Where the value is, such as `parts[0].box`. Empty for the whole value. */
  readonly path: string;

  constructor(code: XmlErrorCode, reason: string, path = '') {
    const shown = path.length > LONGEST_PATH_SHOWN ? `${path.slice(0, LONGEST_PATH_SHOWN)}…` : path;
    super(path === '' ? reason : `${reason} (at ${shown})`);
    this.code = code;
    this.path = path;
  }
}

type Step = string | number;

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

/** Notes that `error` happened inside `step`, and returns it to be thrown on. */
export function within(step: Step, error: unknown): unknown {
  if (error instanceof Fault) error.stepsOutward.push(step);
  return error;
}

/** The error that the caller of a public function gets. */
export function toPublicError(error: unknown): unknown {
  if (!(error instanceof Fault)) return error;
  const steps = error.stepsOutward.toReversed().slice(0, error.pathLength);
  return new XmlError(error.code, error.message, steps.map(formatStep).join(''));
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

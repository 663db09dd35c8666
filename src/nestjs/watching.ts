// class-transformer does not say which object each of its copies was made from, and that cannot be
// worked out afterwards: a `@Transform` may drop, sort or replace the items of a list. So its one
// recursive method is watched while Nest's serializer runs. Watching changes nothing that it does.
import { isObject } from '../checks.js';

/** class-transformer's `TransformOperationExecutor`. It makes one for each call of its functions. */
export interface Executor {
  readonly transformationType: number;
  readonly options: { readonly ignoreDecorators?: boolean };
  transform: (
    this: Executor,
    source: unknown,
    value: unknown,
    type: unknown,
    ...rest: unknown[]
  ) => unknown;
}

/** One object that has been transformed. */
export interface Step {
  readonly executor: Executor;
  readonly value: object;
  readonly result: object;
  /** What `@Type`, or the caller, has said that the value is. */
  readonly type: unknown;
  /** Whether a `@Transform` of the app has called class-transformer again. */
  readonly isInsideTransform: boolean;
}

/**
 * The prototype of the executors that `transformOnce` uses. The class is not exported, and importing
 * its file gives another copy of it in a webpack bundle or under Nest's `transformerPackage`. So an
 * executor is caught as its constructor sets a field.
 */
export function findExecutors(transformOnce: () => void): Executor | undefined {
  let found: Executor | undefined;
  Reflect.defineProperty(Object.prototype, 'recursionStack', {
    configurable: true,
    set(this: object, value: unknown) {
      Object.defineProperty(this, 'recursionStack', { value });
      found = Object.getPrototypeOf(this) as Executor;
    },
  });
  try {
    transformOnce();
  } finally {
    Reflect.deleteProperty(Object.prototype, 'recursionStack');
  }
  return found;
}

/** Reports each object that is transformed until `run` returns. */
export function watching<T>(executors: Executor, report: (step: Step) => void, run: () => T): T {
  const { transform } = executors;
  let outermost: Executor | undefined;
  executors.transform = function (source, value, type, ...rest) {
    const isStart = outermost === undefined;
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- nested calls are compared with it
    outermost ??= this;
    const result = transform.call(this, source, value, type, ...rest);
    if (isObject(value) && isObject(result) && result !== value) {
      report({ executor: this, value, result, type, isInsideTransform: this !== outermost });
    }
    if (isStart) outermost = undefined;
    return result;
  };
  try {
    return run();
  } finally {
    executors.transform = transform;
  }
}

import { aFunction, isObject, listOf, refuse } from '../checks.js';
import { parentOf, prototypeOfClass } from './classes.js';
import type { Resolve } from './model.js';
import type { ResolverContext, XmlClass } from './types.js';

interface Primitives {
  string: string;
  number: number;
  bigint: bigint;
  boolean: boolean;
}

/** Made by `resolver`, for the option `resolvers`. */
export interface XmlResolver {
  readonly type: XmlClass<unknown> | keyof Primitives;
}

const PRIMITIVES: readonly unknown[] = ['string', 'number', 'bigint', 'boolean'];
const WRAPPERS: readonly unknown[] = [String, Number, BigInt, Boolean];
const A_TYPE = "a class, 'string', 'number', 'bigint' or 'boolean'";

/** A prototype or the name of a primitive type, and its function. */
type Rule = readonly [match: unknown, resolve: Resolve];

const rules = new WeakMap<object, Rule>();

/**
 * Decides what is written for each value of a class or a primitive type. If `resolve` returns
 * `undefined`, the field is left out.
 * @example resolver(Money, (money) => money.format())
 */
export function resolver<Type extends keyof Primitives>(
  type: Type,
  resolve: (value: Primitives[Type], context: ResolverContext) => unknown,
): XmlResolver;
export function resolver<T>(
  type: XmlClass<T>,
  resolve: (value: NoInfer<T>, context: ResolverContext) => unknown,
): XmlResolver;
export function resolver(type: XmlResolver['type'], resolve: unknown): XmlResolver {
  const place = 'The type of a resolver';
  if (WRAPPERS.includes(type)) refuse(place, A_TYPE, type);
  const match = PRIMITIVES.includes(type) ? type : prototypeOfClass(type, place, A_TYPE);
  const made = Object.freeze({ type });
  rules.set(made, [match, aFunction(resolve, 'The function of a resolver')]);
  return made;
}

export class Resolvers {
  readonly coversScalars: boolean;
  private readonly byType: ReadonlyMap<unknown, Resolve>;

  constructor(list: readonly Rule[]) {
    this.byType = new Map(list.toReversed());
    this.coversScalars = ['string', 'number', 'boolean'].some((type) => this.byType.has(type));
  }

  /** The nearest class wins, and of two resolvers for one type, the first. */
  find(value: unknown): Resolve | undefined {
    if (!isObject(value)) return this.byType.get(typeof value);
    for (let prototype = parentOf(value); prototype !== null; prototype = parentOf(prototype)) {
      const resolve = this.byType.get(prototype);
      if (resolve !== undefined) return resolve;
    }
    return undefined;
  }
}

function aRule(given: unknown, place: string): Rule {
  return (isObject(given) ? rules.get(given) : undefined) ?? refuse(place, 'a resolver()', given);
}

export function someResolvers(given: unknown, place: string): Resolvers {
  return new Resolvers(listOf(aRule)(given, place));
}

// The type of a DTO's property, or of its items, as its validators and its default value tell it.
import { isList, isObject } from '../checks.js';
import { mappingOfType } from '../mapping/class-types.js';
import { type Mapping, NO_MAPPING } from '../mapping/model.js';
import { isInstance } from '../view/originals.js';
import type { Validation } from './metadata.js';

const TYPE_BY_VALIDATOR = new Map<unknown, Mapping>([
  ['isInt', { type: 'number' }],
  ['isNumber', { type: 'number' }],
  ['isBoolean', { type: 'boolean' }],
  ['isString', { type: 'string' }],
]);

const NUMBER_VALIDATORS = ['min', 'max', 'isPositive', 'isNegative', 'isDivisibleBy'];

/** The type that a validator such as `@IsInt` insists on. */
export function requiredTypeOf(validations: readonly Validation[]): Mapping | undefined {
  return validations.map(({ name }) => TYPE_BY_VALIDATOR.get(name)).find((it) => it !== undefined);
}

/** Whether a validator refuses all but lists, as `@IsArray` and `@ArrayMinSize` do. */
export function requiresList(validations: readonly Validation[]): boolean {
  return validations.some(({ name = '' }) => /^(isArray$|array[A-Z])/.test(name));
}

/**
 * For a property with no declared type: the type of the values that its validators compare it with,
 * and of its default. That is only likely, so text of another type stays text, for the validators
 * to judge.
 */
export function likelyTypeOf(validations: readonly Validation[], initial: unknown): Mapping {
  const samples = [...validations.flatMap(samplesOf), ...(isList(initial) ? initial : [initial])];
  const instance = samples.find(isInstance);
  if (instance !== undefined) return mappingOfType(instance.constructor);
  if (validations.some(({ name }) => name === 'isObject')) return { type: 'object' };

  // With both `1` and `'1'` allowed, the text is what the client sent.
  if (samples.some((it) => typeof it === 'string' && /^(-?[\d.]+|true|false)$/.test(it))) {
    return NO_MAPPING;
  }
  const types = (['number', 'boolean'] as const).filter((type) =>
    samples.some((it) => typeof it === type),
  );
  return types.length === 0 ? NO_MAPPING : { readAs: [...types, 'string'] };
}

function samplesOf({ name = '', constraints = [] }: Validation): readonly unknown[] {
  const [first] = constraints;
  if (NUMBER_VALIDATORS.includes(name)) return [0];
  if (name === 'equals' || name === 'notEquals') return [first];
  const hasValues = ['isEnum', 'isIn', 'isNotIn', 'arrayContains', 'arrayNotContains'];
  return hasValues.includes(name) && isObject(first) ? Object.values(first) : [];
}

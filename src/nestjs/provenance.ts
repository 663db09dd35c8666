// Notes, for each object in the serializer's plain copy, its original and the mapping of its class.
import { types } from 'node:util';
import { isList, isPlainObject } from '../checks.js';
import { parentOf } from '../mapping/classes.js';
import { type Mapping, NO_MAPPING } from '../mapping/model.js';
import { instanceBehind, mappingOfValue, noteProvenance } from '../view/classes.js';
import { isInstance } from '../view/originals.js';
import { dtoMappingOf } from './mapped-types.js';
import { jsonKeyOf, underJsonKeys, decoratedPropertiesOf } from './metadata.js';
import type { Step } from './watching.js';

/** Two of class-transformer's `TransformationType`s. */
const PLAIN_TO_CLASS = 0;
const CLASS_TO_PLAIN = 1;

/**
 * Follows one value through Nest's serializer. Under `@SerializeOptions({ type })` that takes two
 * passes: the value is made into new instances, and those into plain objects.
 */
export class Provenances {
  /** By new instance, the app's instance of the same class, which alone has the private fields. */
  private readonly originals = new Map<unknown, object>();

  note(step: Step): void {
    const { executor, value, result } = step;
    if (executor.transformationType === CLASS_TO_PLAIN) {
      if (isList(result)) this.noteList(result, value as Iterable<unknown>);
      else if (isPlainObject(result)) noteObject(step, this.originals.get(value) ?? value);
    } else if (executor.transformationType === PLAIN_TO_CLASS && !step.isInsideTransform) {
      const isSameClass = isInstance(value) && parentOf(value) === parentOf(result);
      if (isSameClass) this.originals.set(result, value);
    }
  }

  private noteList(copy: object, items: Iterable<unknown>): void {
    const instance =
      isList(items) && this.originals.size === 0
        ? items
        : Array.from(items, (item) => this.originals.get(item) ?? item);
    noteProvenance(copy, { mapping: NO_MAPPING, instance });
  }
}

function noteObject({ result: copy, type, executor }: Step, original: object): void {
  if (types.isMap(original)) {
    const instance = Object.fromEntries(original as Map<string, unknown>);
    noteProvenance(copy, { mapping: NO_MAPPING, instance });
    return;
  }
  const own = isInstance(original) ? (parentOf(original) ?? undefined) : undefined;
  const declared =
    typeof type === 'function' && type !== Object ? (type.prototype as object) : undefined;
  // class-transformer goes by the decorators of the declared class, even for a subclass.
  const decorated = declared ?? own;
  if (decorated === undefined) {
    // The original may itself be a copy, if a `@Transform` or another serializer has made it.
    const instance = instanceBehind(original) as object;
    noteProvenance(copy, { mapping: mappingOfValue(original), instance });
    return;
  }

  const isOfItsClass = own !== undefined && (declared === undefined || isA(original, declared));
  const renamedBy = executor.options.ignoreDecorators === true ? Object.prototype : decorated;
  const shape = shapeOf(isOfItsClass ? own : decorated, renamedBy);
  // A class's `value` has methods to call, which only an instance of it has.
  const mapping = isOfItsClass ? shape.mapping : shape.withoutValue;
  const standIn = isOfItsClass ? shape.standIn : undefined;
  noteProvenance(copy, { mapping, instance: original, ...(standIn && { standIn }) });
}

function isA(value: object, prototype: object): boolean {
  return Object.prototype.isPrototypeOf.call(prototype, value);
}

/** What the copies of one class's instances share. */
interface CopyShape {
  readonly base: Mapping;
  /** Under the keys of the copy. */
  readonly mapping: Mapping;
  readonly withoutValue: Mapping;
  readonly standIn: (fields: Readonly<Record<string, unknown>>) => object;
}

/** By the class, then by the class whose `@Expose({ name })` decorators name the keys. */
const shapes = new WeakMap<object, WeakMap<object, CopyShape>>();

function shapeOf(prototype: object, renamedBy: object): CopyShape {
  const base = dtoMappingOf(prototype);
  const byRenamer = shapes.get(prototype) ?? new WeakMap<object, CopyShape>();
  let shape = byRenamer.get(renamedBy);
  if (shape?.base !== base) {
    const mapping = underJsonKeys(base, renamedBy);
    const { value, ...rest } = mapping;
    const withoutValue = value === undefined ? mapping : rest;
    shape = {
      base,
      mapping,
      withoutValue,
      standIn: standInMaker(prototype, renamedBy, withoutValue),
    };
    shapes.set(prototype, byRenamer.set(renamedBy, shape));
  }
  return shape;
}

/**
 * Makes what a field's `value` gets in place of an instance that has more than its JSON shows: an
 * object with the methods of the class, and with only these fields. A renamed field can be read
 * under both its names. If `value` returns the stand-in, it is written as the copy would have been.
 */
function standInMaker(
  prototype: object,
  renamedBy: object,
  mapping: Mapping,
): CopyShape['standIn'] {
  const properties = decoratedPropertiesOf(renamedBy).map(
    (property) => [property, jsonKeyOf(renamedBy, property)] as const,
  );
  return (fields) => {
    const members = Object.getOwnPropertyDescriptors(fields);
    for (const [property, key] of properties) {
      if (Object.hasOwn(fields, key)) members[property] ??= { value: fields[key] };
    }
    const standIn = Object.create(prototype, {
      ...members,
      toJSON: { value: () => fields },
    }) as object;
    noteProvenance(standIn, { mapping, instance: undefined });
    return standIn;
  };
}

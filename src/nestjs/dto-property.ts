// The mapping of one property of a DTO: its XML decorators, with the type that all else gives it.
import type { Discriminator } from 'class-transformer/cjs/storage.js';
import { isList } from '../checks.js';
import { type ClassTypes, designMappingOf, mappingOfType } from '../mapping/class-types.js';
import {
  type Choice,
  impliesList,
  type Mapping,
  mappingOf,
  merge,
  NO_MAPPING,
  type Outline,
} from '../mapping/model.js';
import { childrenOf, textOf } from '../mapping/outline.js';
import { discriminatorOf, type Validation } from './metadata.js';
import { looseName, memberFor, membersOf } from './outlines.js';
import { likelyTypeOf, requiredTypeOf, requiresList } from './value-types.js';

export interface DtoProperty {
  readonly prototype: object;
  readonly name: string;
  /** What its XML decorators say. */
  readonly field: Mapping;
  readonly validations: readonly Validation[];
  /** The class that its `@Type` gives. */
  readonly declared: unknown;
  /** Its default value. */
  readonly initial: unknown;
}

const NO_CHOICE: Choice = { branches: () => [] };

export function mappingOfProperty(property: DtoProperty, types: ClassTypes): Mapping {
  const { prototype, name, field, validations, initial } = property;
  const design = designMappingOf(prototype, name);
  const isMap = design.type === 'object';
  const value = valueMappingOf(property, isMap || design.list ? NO_MAPPING : design, types);
  if (isMap) return mappingOf({ ...design, others: () => value, ...field });

  const asList = { ...field, list: true, items: merge(value, field.items ?? NO_MAPPING) };
  const listIsCertain =
    impliesList(field) ?? design.list ?? (requiresList(validations) || undefined);
  if (listIsCertain === true) return mappingOf(asList);
  const asSingle = { ...value, ...field };
  if (listIsCertain === false || design !== NO_MAPPING || (field.as ?? 'element') !== 'element') {
    return mappingOf(asSingle);
  }

  // TypeScript notes nothing for `Line[] | null`. A list that is read as one object would have its
  // items taken for unknown keys, and no validator would see them. So the element has to tell.
  const listIsLikely = validations.some(({ each }) => each === true) || isList(initial);
  if (!listIsLikely && typeof asSingle.type !== 'function') return mappingOf(asSingle);
  const list = { ...asList, type: field.type };
  const single = { ...asSingle, list: false, items: undefined };
  const isField = fieldTestOf(asSingle, types);
  const choice: Choice = {
    branches: () => [list, single],
    forElement(element) {
      if (hasText(element)) return single;
      const isAList = listIsLikely
        ? !isSurelyObject(element, isField)
        : isSurelyList(element, isField);
      return isAList ? list : single;
    },
  };
  if (!listIsLikely) return mappingOf({ ...asSingle, choice });
  // Under `lists: 'unwrapped'` each element is an item, which must not inherit this choice.
  return mappingOf({ ...list, items: { choice: NO_CHOICE, ...list.items }, choice });
}

/** The type of the property's value, or of each item if it is a list or a Map. */
function valueMappingOf(property: DtoProperty, design: Mapping, types: ClassTypes): Mapping {
  const { prototype, name, field, validations, declared, initial } = property;
  if (field.type !== undefined) return NO_MAPPING;
  const type =
    [mappingOfType(declared), requiredTypeOf(validations), design].find(
      (it) => it?.type !== undefined,
    ) ?? likelyTypeOf(validations, initial);
  const discriminator = discriminatorOf(prototype, name);
  return discriminator ? { ...type, choice: choiceOf(discriminator, types) } : type;
}

function choiceOf({ property, subTypes }: Discriminator, types: ClassTypes): Choice {
  const isNamedIn = (element: Outline, name: unknown, type: unknown): boolean => {
    const member = memberFor(element, property, types.of(type));
    return member !== undefined && textOf(member) === String(name);
  };
  return {
    branches: () => subTypes.map(({ value }) => mappingOfType(value)),
    forElement(element) {
      const subType = subTypes.find(({ name, value }) => isNamedIn(element, name, value));
      return subType && mappingOfType(subType.value);
    },
  };
}

type FieldTest = (member: Outline) => boolean;

/** Tells whether an attribute or a child has the name of a field of the mapping's classes. */
function fieldTestOf(mapping: Mapping, types: ClassTypes): FieldTest {
  let names: ReadonlySet<string> | undefined;
  return ({ local }) => {
    // A class may hold itself, so its fields are looked up only once a document needs them.
    names ??= new Set(
      [mapping, ...(mapping.choice?.branches() ?? [])]
        .flatMap(({ type }) =>
          typeof type === 'function' ? [...(types.of(type()).fields ?? [])] : [],
        )
        .filter(([, field]) => field.as !== 'text')
        .map(([key, field]) => looseName(field.name?.local ?? key)),
    );
    return names.has(looseName(local));
  };
}

/** An item may be named like a field, as in a tree. But items share one name, and are no text. */
function isSurelyObject(element: Outline, isField: FieldTest): boolean {
  const fields = membersOf(element).filter(isField);
  return fields.some(hasText) || (fields.length > 0 && !shareName(membersOf(element)));
}

/** It has no field, and its children have fields, or repeat, or take the list's name. */
function isSurelyList(element: Outline, isField: FieldTest): boolean {
  if (membersOf(element).some(isField)) return false;
  const children = childrenOf(element);
  if (children.some((child) => membersOf(child).some(isField))) return true;
  return shareName(children) && (children.length > 1 || children[0]?.local === element.local);
}

function shareName(elements: readonly Outline[]): boolean {
  return elements.every(({ local }) => local === elements[0]?.local);
}

function hasText(element: Outline): boolean {
  return textOf(element).trim() !== '';
}

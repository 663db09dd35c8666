// Looks into an element that has not been read yet, to choose the types that it is read with.
import type { ClassTypes } from '../mapping/class-types.js';
import {
  impliesList,
  itemMappingOf,
  type Mapping,
  NO_MAPPING,
  type Outline,
} from '../mapping/model.js';
import { childrenOf, textOf } from '../mapping/outline.js';
import { booleanOf } from '../xml/booleans.js';

/** The attributes of an element, as if they were elements too, and then its children. */
export function membersOf(element: Outline): Outline[] {
  return [
    ...element.attributes.map(({ local, value }) => ({ local, attributes: [], content: [value] })),
    ...childrenOf(element),
  ];
}

/** The option `fieldName` may spell the key `unitPrice` as `UnitPrice` or `unit-price`. */
export function looseName(name: string): string {
  return name.replace(/[-_.]/g, '').toLowerCase();
}

/** The attribute or child that holds the field `key` of an object with this mapping. */
export function memberFor(element: Outline, key: string, mapping: Mapping): Outline | undefined {
  const name = mapping.fields?.get(key)?.name?.local ?? key;
  const members = membersOf(element);
  return (
    members.find(({ local }) => local === name) ??
    members.find(({ local }) => looseName(local) === looseName(name))
  );
}

/**
 * Roughly the data that an element will be read as, for the function in a `@Type`. An object finds
 * each member only when it is asked for it, so that nested DTOs do not convert their content again
 * at each level.
 */
export function previewOf(element: Outline, mapping: Mapping, types: ClassTypes): unknown {
  if (impliesList(mapping) === true) {
    return childrenOf(element).map((it) => previewOf(it, itemMappingOf(mapping), types));
  }
  const shape = typeof mapping.type === 'function' ? types.of(mapping.type()) : mapping;
  if (shape.type !== 'object' && membersOf(element).length === 0) {
    return scalarOf(textOf(element), shape);
  }
  const find = (key: string | symbol): Outline | undefined =>
    typeof key === 'string' ? memberFor(element, key, shape) : undefined;
  return new Proxy(
    {},
    {
      has: (_, key) => find(key) !== undefined,
      get(empty, key): unknown {
        const member = find(key);
        if (member === undefined) return Reflect.get(empty, key);
        const field = shape.fields?.get(key as string) ?? shape.others?.(key as string);
        return previewOf(member, field ?? NO_MAPPING, types);
      },
    },
  );
}

function scalarOf(text: string, { type, readAs }: Mapping): unknown {
  switch (readAs?.[0] ?? type) {
    case 'number':
    case 'integer':
    case 'decimal':
      return Number.isNaN(Number(text)) ? text : Number(text);
    case 'boolean':
      return booleanOf(text.trim()) === true;
    default:
      return text;
  }
}

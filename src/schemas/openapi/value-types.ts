// From JSON Schema's types and formats to those of a mapping.
import { type Mapping, mappingOf, MODEL, type WithModel } from '../../mapping/model.js';
import type { ScalarType, XmlField } from '../../mapping/types.js';
import type { Allowed } from './allowed.js';
import { factsOfSchema } from './facts.js';
import type { FlatSchema } from './flatten.js';

export type Field = Omit<XmlField, 'item'> & WithModel;

/** The `type` of a value that is no list, and how else its text may be read. */
export function typeOf(flat: FlatSchema): Field {
  return withModel(bareTypeOf(flat), factsOfSchema(flat));
}

function bareTypeOf({ types, format }: FlatSchema): Field {
  const scalars = scalarTypesOf(types, format);
  const [only] = scalars;
  if (types.has('object') || types.has('array')) {
    if (only !== undefined) return { [MODEL]: { readAs: scalars } };
    return types.has('array') ? {} : { type: 'object' };
  }
  if (only === undefined) return {};
  return scalars.length === 1 ? { type: only } : { [MODEL]: { readAs: scalars } };
}

function scalarTypesOf(types: Allowed, format: unknown): ScalarType[] {
  if (types.has('string')) {
    return [format === 'date' ? 'date' : format === 'date-time' ? 'dateTime' : 'string'];
  }
  const numbers: ScalarType[] = types.has('number')
    ? [format === 'decimal' ? 'decimal' : 'number']
    : types.has('integer')
      ? ['integer']
      : [];
  return types.has('boolean') ? [...numbers, 'boolean'] : numbers;
}

export function withModel(field: Field, parts: Mapping): Field {
  const model = mappingOf({ ...field[MODEL], ...parts });
  return Object.keys(model).length === 0 ? field : { ...field, [MODEL]: model };
}

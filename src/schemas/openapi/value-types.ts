// From JSON Schema's types and formats to those of a mapping.
import { isObject } from '../../checks.js';
import { aField } from '../../mapping/compile.js';
import {
  type Choice,
  type Mapping,
  mappingOf,
  MODEL,
  type WithModel,
} from '../../mapping/model.js';
import type { ScalarType, XmlField } from '../../mapping/types.js';
import { factsOfSchema } from './facts.js';
import type { FlatSchema } from './flat-schema.js';

export type Field = Omit<XmlField, 'item'> & WithModel;

/** Text that is not the same after trimming, or that could be a number, a boolean or null. */
const AMBIGUOUS_TEXT = /^$|^\s|\s$|^[+-]?\.?\d|^(true|false)$/i;

const NOT_TEXT: readonly ScalarType[] = ['number', 'decimal', 'integer', 'boolean'];

/** The `type` of a value that is no list, how else its text may be read, and its facts. */
export function typeOf(flat: FlatSchema): Field {
  if (flat.isOpen) return hintedTypeOf(flat);
  const { types, isList } = flat;
  const facts = factsOfSchema(flat);
  const scalars = scalarTypesOf(flat);
  const [only] = scalars;
  if (only === undefined) {
    return withModel(types.has('object') && !isList ? { type: 'object' } : {}, facts);
  }
  const isFloat = scalars.includes('number') && flat.isFloat;
  const readAs = isFloat ? ([...scalars, 'infinite'] as const) : scalars;
  if (scalars.length > 1 || types.has('object') || isList) {
    return withModel({}, { ...facts, readAs });
  }
  return withModel({ type: only }, { ...facts, ...(isFloat && { readAs }) });
}

const UNTYPED: Mapping = { readAs: undefined };

/** For the printers: whatever it is read as, the value may be anything. */
const ANY_VALUE: Choice = { branches: () => [UNTYPED] };

/** Text that fits a hint gets that type, and other text stays as it is. */
function hintedTypeOf(flat: FlatSchema): Field {
  const { isList, hints, narrowing, description: documentation } = flat;
  if (narrowing.kind === 'object' && flat.properties.size === 0) return { type: 'object' };
  if (hints.areFromUnion && flat.types.has('string')) return withModel({}, { documentation });
  const fitting = scalarTypesOf(flat).filter((type) => NOT_TEXT.includes(type));
  if (fitting.length === 0) return withModel({}, { documentation });
  return withModel(
    {},
    {
      documentation,
      readAs: [...fitting, 'string'],
      // Beside a branch with a type, an empty element is null, as it is for that type alone.
      emptyText: hints.areFromUnion ? undefined : '',
      choice: isList ? undefined : ANY_VALUE,
    },
  );
}

function scalarTypesOf({ types, format }: FlatSchema): ScalarType[] {
  const others: ScalarType[] = [];
  if (types.has('number')) others.push(format === 'decimal' ? 'decimal' : 'number');
  else if (types.has('integer')) others.push('integer');
  if (types.has('boolean')) others.push('boolean');
  if (!types.has('string')) return others;
  // Any text may be a string, unless the schema lists its strings, as in `'all' | number`.
  const areDistinct = types.get('string')?.every((it) => !AMBIGUOUS_TEXT.test(String(it))) === true;
  const string = format === 'date' ? 'date' : format === 'date-time' ? 'dateTime' : 'string';
  return areDistinct ? [...others, string] : [string];
}

/**
 * For an object that is marked as an attribute, as generators do where they do not know the type.
 * A scalar there is an attribute, and a real object is an element.
 */
export function attributeOrElement(flat: FlatSchema, content: Field): Field {
  const scalars = scalarTypesOf(flat);
  const readAs = scalars.length > 0 ? scalars : (['string'] as const);
  const attribute: Mapping = { as: 'attribute', readAs };
  let element: Mapping | undefined;
  const asElement = (): Mapping => (element ??= replacingContent(aField(content, flat.at)));
  return withModel(
    { as: 'attribute' },
    {
      readAs,
      choice: {
        branches: () => [attribute, asElement()],
        forValue: (value) => (isObject(value) ? asElement() : undefined),
        forElement: asElement,
      },
    },
  );
}

/** A branch is laid over the merged mapping, so it has to unset what it does not say itself. */
export function replacingContent(branch: Mapping): Mapping {
  const { as = 'element', emptyText, type, readAs, fields, order, others, items } = branch;
  const { enumeration, fitsDouble, hasOtherKeys, typeName, typeDocumentation } = branch;
  const facts = { enumeration, fitsDouble, hasOtherKeys, typeName, typeDocumentation };
  return { ...branch, as, emptyText, type, readAs, fields, order, others, items, ...facts };
}

export function withModel(field: Field, parts: Mapping): Field {
  const model = mappingOf({ ...field[MODEL], ...parts });
  return Object.keys(model).length === 0 ? field : { ...field, [MODEL]: model };
}

// What options say about the XML to write: their own mapping, over that of their `schema`.
import { CLASS_TYPES } from '../mapping/class-types.js';
import { shapeOf } from '../mapping/compile.js';
import {
  type FieldMappings,
  type Mapping,
  mappingOf,
  merge,
  NO_MAPPING,
} from '../mapping/model.js';
import { remembered } from '../mapping/remembered.js';
import type { Nulls } from '../mapping/types.js';
import { mappingOfSchema, sourceOfShape } from '../schemas/schema-option.js';
import type { Name } from '../xml/names.js';
import type { CheckedOptions } from './options.js';

export interface WrittenShape {
  /** Of the root element. It has no `name`. */
  readonly mapping: Mapping;
  readonly root: Name | undefined;
  readonly nulls: Nulls | undefined;
}

type ShapeSource = ReturnType<typeof sourceOfShape>;

const sources = new WeakMap<object, ShapeSource>();

function sourceOf(schema: object): ShapeSource {
  return remembered(sources, schema, () => sourceOfShape(schema));
}

/** Call it at the first use of the options: it needs the classes that their mappings name. */
export function writtenShapeOf(options: CheckedOptions, place: string): WrittenShape {
  const { schema, root, nulls } = options;
  const own = shapeOf(options);
  const given = schema && shapingMappingOf(schema, `${place}.schema`);
  if (schema === undefined || given === undefined) return { mapping: own, root, nulls };

  const source = sourceOf(schema);
  const { name, ...ofSchema } = source === 'class' ? withDeclaredClasses(given, new Map()) : given;
  const schemaNulls = source === 'xml keywords' ? 'nil' : (schema as { nulls?: Nulls }).nulls;
  return {
    mapping: laidOver(ofSchema, own, new Map()),
    root: root ?? name,
    nulls: nulls ?? (source === 'class' ? undefined : schemaNulls),
  };
}

/** Undefined for a schema that gives only types. It throws for one that cannot be followed. */
export function shapingMappingOf(schema: object, place: string): Mapping | undefined {
  return sourceOf(schema) && mappingOfSchema(schema, place);
}

/**
 * Plain data has no classes, so each field is given the class that TypeScript declares for it.
 * @param made The fields of each class so far, since a class may hold itself.
 */
function withDeclaredClasses(mapping: Mapping, made: Map<unknown, FieldMappings>): Mapping {
  const { type, items } = mapping;
  if (items !== undefined) return { ...mapping, items: withDeclaredClasses(items, made) };
  if (typeof type !== 'function') return mapping;

  const declared = type();
  const { fields, others } = CLASS_TYPES.of(declared);
  const ifClass = (field = NO_MAPPING): Mapping =>
    typeof (field.items ?? field).type === 'function'
      ? withDeclaredClasses(field, made)
      : NO_MAPPING;
  if (fields !== undefined && !made.has(declared)) {
    const withClasses = new Map<string, Mapping>();
    made.set(declared, withClasses);
    for (const [key, field] of fields) {
      const withClass = ifClass(field);
      if (withClass !== NO_MAPPING) withClasses.set(key, withClass);
    }
  }
  const ofClass = mappingOf({
    fields: made.get(declared),
    others: (key) => ifClass(others?.(key)),
  });
  return laidOver(ofClass, mapping, new Map());
}

/**
 * As in reading, a field that both have takes its name and role from `over` alone, and keeps what
 * `base` says about its content.
 * @param made The `fields` so far for each pair of them, since both may hold themselves.
 */
function laidOver(
  base: Mapping,
  over: Mapping,
  made: Map<FieldMappings, Map<FieldMappings, FieldMappings>>,
): Mapping {
  // A branch of the schema's union would replace what `over` says.
  const isOverruled = (over.fields ?? over.order) !== undefined;
  const merged = merge(isOverruled && base.choice ? { ...base, choice: undefined } : base, over);
  const items = base.items && over.items ? laidOver(base.items, over.items, made) : merged.items;
  if (base.fields === undefined || over.fields === undefined) {
    return mappingOf({ ...merged, items });
  }

  const withOver = made.get(over.fields) ?? new Map<FieldMappings, FieldMappings>();
  made.set(over.fields, withOver);
  if (!withOver.has(base.fields)) {
    const fields = new Map(merged.fields);
    withOver.set(base.fields, fields);
    for (const [key, field] of over.fields) {
      const below = base.fields.get(key);
      if (below !== undefined) fields.set(key, laidOver(contentOf(below, field), field, made));
    }
  }
  return mappingOf({ ...merged, items, fields: withOver.get(base.fields) });
}

function contentOf(field: Mapping, { as = 'element' }: Mapping): Mapping {
  const { type, fields, order, others, items, xmlns } = field;
  if (as !== 'element') return mappingOf({ type });
  return mappingOf({
    type,
    fields,
    order,
    others,
    xmlns,
    items: items && contentOf(items, NO_MAPPING),
  });
}

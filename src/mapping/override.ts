// Options that are spread from `fromXsd` and then changed: the change holds only for what it names.
import { itemMappingOf, type FieldMappings, type Mapping, merge } from './model.js';

/** By the fields of the change, and then by those of the schema. Both may hold themselves. */
const combined = new WeakMap<FieldMappings, WeakMap<FieldMappings, FieldMappings>>();

/**
 * @param model What the schema says about the root.
 * @param literal What the options say, which is the schema's own where nothing was changed.
 */
export function withOverrides(model: Mapping, literal: Mapping): Mapping {
  const { fields, xmlns, unmapped } = literal;
  // A table that was built from some of the schema's own entries leaves the others out on purpose.
  const picksFields = unmapped !== 'throw' && [...(fields?.values() ?? [])].some(isFromSchema);
  const picksNamespaces = [...(xmlns?.keys() ?? [])].some((prefix) => model.xmlns?.has(prefix));
  return {
    ...overridden(model, literal),
    ...(picksFields && { fields }),
    ...(picksNamespaces && { xmlns }),
  };
}

/** No literal can say whether a field is required. */
function isFromSchema({ required }: Mapping): boolean {
  return required !== undefined;
}

function overridden(base: Mapping, over: Mapping): Mapping {
  const merged = merge({ ...base, fields: undefined }, over);
  const fields = base.fields && over.fields && combinedFields(base.fields, over.fields);
  // The mapping of an element that repeats is also that of its items.
  const items =
    base.list === true && over.items ? overridden(itemMappingOf(base), over.items) : merged.items;
  return { ...merged, ...(items && { items }), fields: fields ?? over.fields ?? base.fields };
}

function combinedFields(base: FieldMappings, over: FieldMappings): FieldMappings {
  if (base === over) return base;
  const byBase = combined.get(over) ?? new WeakMap<FieldMappings, FieldMappings>();
  const known = byBase.get(base);
  if (known !== undefined) return known;

  const fields = new Map(base);
  combined.set(over, byBase.set(base, fields));
  for (const [key, field] of over) {
    const below = base.get(key);
    fields.set(key, below === undefined ? field : overridden(below, field));
  }
  return fields;
}

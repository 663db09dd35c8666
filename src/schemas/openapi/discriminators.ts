// The keyword `discriminator`: which schemas it can name, and by which values.
import { isObject } from '../../checks.js';
import type { Allowed } from './allowed.js';
import type { Dialect } from './dialect.js';
import { isScalar } from './facts.js';
import type { FlatSchema } from './flat-schema.js';
import { flatten } from './flatten.js';
import { targetOf } from './references.js';
import { childrenOf, type Located, type Schema, step } from './schemas.js';

/** Limits the discriminating property of one branch to the values that name that branch. */
export function applyDiscriminator(flat: FlatSchema, dialect: Dialect): void {
  const { discriminating, namedType, properties } = flat;
  if (discriminating === undefined || namedType === undefined) return;
  const { discriminator } = discriminating.schema;
  // In Swagger 2.0, the discriminator is only the name of the property.
  const key = isObject(discriminator) ? step(discriminator, 'propertyName') : discriminator;
  if (typeof key !== 'string') return;
  const entries = entriesOf(discriminating, dialect).filter(
    ({ target }) => target?.schema === namedType.schema,
  );
  if (entries.some(({ value }) => value === undefined)) flat.defaultFor = key;
  const own = properties.get(key);
  if (own === undefined || flat.defaultFor !== undefined) return;

  const { types } = flatten(own, dialect);
  // A property that lists a single value already says all there is to say.
  if ([...types.values()].some((listed) => listed?.length === 1)) return;
  const names =
    entries.length > 0
      ? entries.map(({ value }) => value)
      : [namedType.schema['x-discriminator-value'] ?? namedType.component];
  const values = names.filter(isScalar).flatMap((name) => valueOf(String(name), types) ?? []);
  if (values.length === 0) return;
  const type = types.size === 0 || types.has('string') ? undefined : [...types.keys()];
  properties.set(key, [
    { schema: { type, enum: values }, at: discriminating.at, bases: [] },
    ...own,
  ]);
}

/** The keys of a `mapping` are strings, even where the property is a number or a boolean. */
function valueOf(name: string, types: Allowed): string | number | boolean | undefined {
  if (types.size === 0 || types.has('string')) return name;
  if (types.has('boolean') && /^(true|false)$/.test(name)) return name === 'true';
  return Number.isNaN(Number(name)) ? undefined : Number(name);
}

export function reportMissingTargets({ discriminating }: FlatSchema, dialect: Dialect): void {
  const { flawed } = dialect;
  if (discriminating === undefined || flawed === undefined) return;
  for (const { reference, target } of entriesOf(discriminating, dialect)) {
    if (target !== undefined) continue;
    flawed(
      discriminating.at,
      `its discriminator names ${String(reference)}, which is not in the document; correct the name, or bundle the document first`,
    );
  }
}

/** The schema's own component and all that extend it, if a discriminator tells them apart. */
export function subtypesOf(
  { discriminating, namedType, narrowing }: FlatSchema,
  dialect: Dialect,
): Located[] {
  if (discriminating === undefined || namedType === undefined) return [];
  if (narrowing.subtype !== undefined) return [];
  const family = new Map([[namedType.schema, namedType]]);
  if (discriminating.schema === namedType.schema) {
    for (const { target } of entriesOf(discriminating, dialect)) {
      if (target !== undefined) family.set(target.schema, target);
    }
  }
  const heirs = heirsIn(dialect);
  for (const base of family.keys()) {
    for (const heir of heirs.get(base) ?? []) family.set(heir.schema, heir);
  }
  return [...family.values()];
}

interface Entry {
  /** Undefined for `defaultMapping`. */
  readonly value: string | undefined;
  readonly reference: unknown;
  readonly target: Located | undefined;
}

/** What a discriminator's `mapping` and `defaultMapping` say. */
function entriesOf(located: Located, { shared, components }: Dialect): Entry[] {
  const { discriminator } = located.schema;
  const entryOf = (value: string | undefined, reference: unknown): Entry => {
    const target =
      targetOf({ ...located, schema: { $ref: reference } }, shared) ??
      [...components.values()].find(({ component }) => component === reference);
    return { value, reference, target };
  };
  const fallback = step(discriminator, 'defaultMapping');
  return [
    ...Object.entries(step(discriminator, 'mapping') ?? {}).map((entry) => entryOf(...entry)),
    ...(fallback === undefined ? [] : [entryOf(undefined, fallback)]),
  ];
}

const knownHeirs = new WeakMap<object, Map<Schema, Located[]>>();

/** For each schema, the components that have it in their `allOf`. */
function heirsIn({ components, shared }: Dialect): ReadonlyMap<Schema, readonly Located[]> {
  const known = knownHeirs.get(components);
  if (known !== undefined) return known;
  const heirs = new Map<Schema, Located[]>();
  for (const heir of components.values()) {
    for (const [, member] of childrenOf(heir, 'allOf')) {
      const { schema } = targetOf(member, shared) ?? member;
      heirs.set(schema, [...(heirs.get(schema) ?? []), heir]);
    }
  }
  knownHeirs.set(components, heirs);
  return heirs;
}

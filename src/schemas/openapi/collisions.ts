// Finds the properties of one object that would get the same name, and so could not be read back.
import type { FlatSchema } from './flat-schema.js';
import type { Field } from './value-types.js';

export interface Property {
  readonly key: string;
  readonly flat: FlatSchema;
  field: Field;
}

export function collidingAmong(properties: readonly Property[]): Set<Property> {
  const byName = new Map<string, Property>();
  const colliding = new Set<Property>();
  for (const property of properties) {
    for (const name of namesOf(property)) {
      const rival = byName.get(name) ?? property;
      if (rival !== property) colliding.add(rival).add(property);
      byName.set(name, property);
    }
  }
  return colliding;
}

function namesOf({ key, flat, field }: Property): string[] {
  const { as = 'element', wrapped, items, ignore } = field;
  if (as === 'text' || ignore === true) return [];
  const { name = key, xmlns } = wrapped === false && typeof items === 'object' ? items : field;
  const namespace = typeof xmlns === 'object' ? (xmlns[''] ?? '') : '';
  const ofBranches = flat.unions
    .filter(({ differsInTag }) => differsInTag && field.name === undefined)
    .flatMap(({ branches }) => branches.flatMap((branch) => branch?.xml.name ?? []));
  return [name, ...ofBranches].map((it) => `${as} ${it} ${namespace}`);
}

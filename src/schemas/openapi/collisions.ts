// Keeps the properties of one object apart, where their names or their prefixes would clash.
import type { Dialect } from './dialect.js';
import type { Clashes, FlatSchema } from './flat-schema.js';
import { flatten } from './flatten.js';
import { type Scope, type Surroundings, uriOf } from './tags.js';
import type { Field } from './value-types.js';
import { nodeTypeOf } from './xml-object.js';

export interface Property {
  readonly key: string;
  readonly flat: FlatSchema;
  field: Field;
}

/** The properties of `owner`, each with a name by which it can be read back. */
export function distinctPropertiesOf(
  owner: FlatSchema,
  scope: Scope,
  dialect: Dialect,
  translate: (flat: FlatSchema, around: Surroundings) => Field,
): { properties: Property[]; clashes: Clashes } {
  const { shapes, minor } = dialect;
  const flatOf = (key: string): FlatSchema => flatten(owner.properties.get(key) ?? [], dialect);
  const flats = Array.from(owner.properties.keys(), (key) => ({ key, flat: flatOf(key) }));
  const clashes = new Map([
    ...(shapes && minor === 1 ? twinListsAmong(flats, dialect) : []),
    ...(owner.narrowing.clashes ?? []),
  ]);
  const fieldOf = (name: string, flat: FlatSchema): Field => {
    const clash = clashes.get(name);
    const prefers = clash === 'rival' ? 'key' : minor >= 2 ? 'component' : 'xml name';
    return translate(flat, {
      position: 'property',
      name,
      prefers,
      isTwin: clash === 'twin',
      scope,
    });
  };
  const properties = flats.map(({ key, flat }) => ({ key, flat, field: fieldOf(key, flat) }));
  if (!shapes) return { properties, clashes };

  // Where names collide, the keys tell the properties apart. A key may in turn meet another name.
  for (let isSettled = false; !isSettled;) {
    const rivals = collidingAmong(properties, scope).filter(
      ({ key }) => clashes.get(key) !== 'rival',
    );
    for (const rival of rivals) {
      clashes.set(rival.key, 'rival');
      rival.field = fieldOf(rival.key, flatOf(rival.key));
    }
    isSettled = rivals.length === 0;
  }
  dropReboundPrefixes(properties, scope, dialect);
  return { properties, clashes };
}

function twinListsAmong(properties: readonly Omit<Property, 'field'>[], dialect: Dialect): Clashes {
  const byComponent = new Map<string, string>();
  const twins = new Map<string, 'twin'>();
  for (const { key, flat } of properties) {
    if (nodeTypeOf(flat.xml, flat.isList) !== 'none') continue;
    const component = flatten(flat.items, dialect).component?.component;
    if (component === undefined) continue;
    const twin = byComponent.get(component);
    if (twin !== undefined) twins.set(twin, 'twin').set(key, 'twin');
    byComponent.set(component, key);
  }
  return twins;
}

function collidingAmong(properties: readonly Property[], scope: Scope): Property[] {
  const byName = new Map<string, Property>();
  const colliding = new Set<Property>();
  for (const property of properties) {
    for (const name of namesOf(property, scope)) {
      const rival = byName.get(name) ?? property;
      if (rival !== property) colliding.add(rival).add(property);
      byName.set(name, property);
    }
  }
  return [...colliding];
}

/** As a reader sees them: with the namespace in the place of the prefix. */
function namesOf({ key, flat, field }: Property, scope: Scope): string[] {
  const { as = 'element', wrapped, items, ignore } = field;
  if (as === 'text' || ignore === true) return [];
  const { name, xmlns } = wrapped === false && typeof items === 'object' ? items : field;
  const inside = { uris: { ...scope.uris, ...(typeof xmlns === 'object' && xmlns) } };
  const expanded = (given: string): string => {
    const [local = '', prefix = ''] = given.split(':').reverse();
    const isInNone = as === 'attribute' && prefix === '';
    return `${as} ${local} ${isInNone ? '' : (uriOf(prefix, inside) ?? prefix)}`;
  };
  const ofBranches = flat.unions
    .filter(({ differsInTag }) => differsInTag && field.name === undefined)
    .flatMap(({ branches }) => branches.flatMap((branch) => branch?.xml.name ?? []));
  const isEntry = name === undefined && key.includes(':');
  return [isEntry ? key : expanded(name ?? key), ...ofBranches.map(expanded)];
}

/** An element and its attributes share one start tag, in which a prefix has only one namespace. */
function dropReboundPrefixes(
  properties: readonly Property[],
  scope: Scope,
  { flawed }: Dialect,
): void {
  if (flawed === undefined) return;
  const bound = new Map([[scope.prefix, uriOf(scope.prefix ?? '', scope)]]);
  for (const property of properties) {
    const { xmlns, ...field } = property.field;
    const [local, prefix] = field.name?.split(':').reverse() ?? [];
    if (field.as !== 'attribute' || prefix === undefined) continue;
    const uri = uriOf(prefix, { uris: { ...scope.uris, ...(typeof xmlns === 'object' && xmlns) } });
    if (!bound.has(prefix)) bound.set(prefix, uri);
    if (bound.get(prefix) === uri) continue;
    flawed(
      property.flat.at,
      `its element already uses the prefix ${prefix} for another namespace; choose another prefix`,
    );
    const isTaken = properties.some(
      (it) => it.field.as === 'attribute' && (it.field.name ?? it.key) === local,
    );
    property.field = { ...field, name: isTaken ? undefined : local };
  }
}

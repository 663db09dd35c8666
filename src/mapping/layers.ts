// Several mappings can describe one element: the option `fields`, a schema, a class. They are kept
// as a list of layers, the one that wins first. The first gives the shape, and all give types.
import type { ClassTypes } from './class-types.js';
import { factsOf } from './facts.js';
import { impliesList, type Mapping, mappingOf, NO_MAPPING, roleOf } from './model.js';
import { remembered } from './remembered.js';

/** An `open` element has no type, so the document decides what it is. */
export type Kind = 'scalar' | 'object' | 'list' | 'open';

export interface ResolvedLayers {
  /** The given layers, and last the mapping of the class that they name as the type. */
  readonly layers: readonly Mapping[];
  /** Each part from the first layer that has it. */
  readonly mapping: Mapping;
  readonly kind: Kind;
  /** What text with nothing beside it is read as. Unset where that is not known, or not allowed. */
  readonly readAs: Mapping['readAs'];
}

export function resolveLayers(given: readonly Mapping[], classTypes: ClassTypes): ResolvedLayers {
  const isList = given.map(impliesList).find((it) => it !== undefined) === true;
  const declared = given.find((it) => it.type !== undefined)?.type;
  const ofClass = typeof declared === 'function' && !isList ? classTypes.of(declared()) : undefined;
  const layers = ofClass === undefined ? given : [...given, ofClass];
  const mapping = layers.reduceRight((below, layer) => ({ ...below, ...mappingOf(layer) }), {});

  const type = ofClass === undefined ? declared : ofClass.type;
  const isScalar = !isList && typeof type === 'string' && type !== 'object';
  const readAs =
    layers.find((it) => (it.readAs ?? it.type) !== undefined)?.readAs ??
    ofClass?.readAs ??
    (isScalar ? [type] : undefined);
  let kind: Kind = type === 'object' ? 'object' : 'open';
  if (isList || ofClass?.list === true) kind = 'list';
  else if (isScalar) kind = 'scalar';
  return { layers, mapping, kind, readAs };
}

export function keysOfFields(layers: readonly Mapping[]): Set<string> {
  return new Set(layers.flatMap(({ fields }) => [...(fields?.keys() ?? [])]));
}

/**
 * The layers of one field. As in writing, the first mapping that has the field shapes it, and the
 * rest still give types.
 * @param atWildcard The field's mapping if it stands at a wildcard, and so in no layer's `fields`.
 */
export function layersOfField(
  layers: readonly Mapping[],
  key: string,
  atWildcard = NO_MAPPING,
): [Mapping, ...Mapping[]] {
  const [shape = atWildcard, ...below] = layers.flatMap(({ fields }) => fields?.get(key) ?? []);
  // A class knows types by key alone, so it is asked for the keys that other layers list.
  const ofClass = layers.flatMap(({ fields, others, wildcard }) =>
    others && !wildcard && !fields?.has(key) ? others(key) : [],
  );
  return [shape, ...[...below.filter((it) => it !== shape), ...ofClass].map(typesOf)];
}

/** The option `lists`. */
export type Lists = 'wrapped' | 'unwrapped';

const wrappedShapes = new WeakMap<Mapping, Mapping>();

/** Under `lists: 'wrapped'`, a list gets the wrapper that only its schema's default leaves out. */
export function wrappedIfAsked(shape: Mapping, lists: Lists | undefined): Mapping {
  const { whenWrapped, ...rest } = shape;
  if (lists !== 'wrapped' || whenWrapped === undefined) return shape;
  return remembered(wrappedShapes, shape, () => ({ ...rest, ...whenWrapped }));
}

const unwrappedShapes = new WeakMap<Mapping, Mapping>();

/** A field's layers under the option `lists`, which may wrap or unwrap the list of the first. */
export function underLists(
  layers: readonly Mapping[],
  lists: Lists | undefined,
  classTypes: ClassTypes,
): readonly Mapping[] {
  const [shape = NO_MAPPING, ...below] = layers;
  if (lists === 'wrapped') return [wrappedIfAsked(shape, lists), ...below];
  if (lists === undefined || shape.wrapped !== undefined || roleOf(shape) !== 'element') {
    return layers;
  }
  if (resolveLayers(layers, classTypes).kind !== 'list') return layers;
  return [remembered(unwrappedShapes, shape, () => ({ ...shape, wrapped: false })), ...below];
}

const typesAlone = new WeakMap<Mapping, Mapping>();

/** A mapping without its names and roles. The same mapping always gives the same object. */
function typesOf(mapping: Mapping): Mapping {
  return remembered(typesAlone, mapping, () => {
    const { type, fields, others, items, readAs, whenMissing, choice } = mapping;
    const types = mappingOf({
      ...factsOf(mapping),
      type,
      list: impliesList(mapping),
      fields,
      others,
      items: items && typesOf(items),
      readAs,
      whenMissing,
      choice,
    });
    typesAlone.set(types, types);
    return types;
  });
}

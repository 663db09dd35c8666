// Checks the literal form of a mapping, and turns it into the model.
import {
  aBoolean,
  aFunction,
  aRecord,
  aString,
  checkOptions,
  type Checks,
  listOf,
  oneOf,
  refuse,
  show,
} from '../checks.js';
import { aName, isDeclarationName, isLocalName, type Name } from '../xml/names.js';
import { bindingProblem } from '../xml/namespaces.js';
import { requireDistinctAttributes, requireFitForRole } from './conflicts.js';
import { type Constant, type Mapping, mappingOf, type Shape } from './model.js';

export interface RootShape extends Shape {
  readonly root?: Name | undefined;
}

export const aNulls = oneOf('empty', 'omit', 'nil');

const SHAPE_CHECKS: Checks<Shape> = {
  fields: someFields,
  order: listOf(aString),
  xmlns: someNamespaces,
  attributes: someConstants,
  item: aName,
  items: anItemMapping,
};

export const ROOT_CHECKS: Checks<RootShape> = { root: aName, ...SHAPE_CHECKS };

const FIELD_CHECKS: Checks<Omit<Mapping, 'getters'>> = {
  name: aName,
  as: oneOf('element', 'attribute', 'text'),
  ...SHAPE_CHECKS,
  wrapped: aBoolean,
  cdata: aBoolean,
  nulls: aNulls,
  ignore: aBoolean,
  value: aFunction,
};

const CLASS_CHECKS: Checks<RootShape & Pick<Mapping, 'value'>> = {
  ...ROOT_CHECKS,
  value: aFunction,
};

export function aClassMapping(given: unknown, place: string): Mapping {
  const { root, ...rest } = checkOptions(CLASS_CHECKS, given, place);
  return mappingOf({ name: root, ...rest });
}

function aField(given: unknown, place: string): Mapping {
  if (typeof given === 'string') return { name: aName(given, place) };
  const field = mappingOf(checkOptions(FIELD_CHECKS, given, place));
  requireFitForRole(field, place);
  requireDistinctAttributes(field, place);
  return field;
}

function anItemMapping(given: unknown, place: string): Mapping {
  const item = aField(given, place);
  if (item.ignore === true || (item.as ?? 'element') !== 'element') {
    throw new TypeError(`${place} cannot be ignored, an attribute or text: items are elements`);
  }
  return item;
}

type Fields = ReadonlyMap<string, Mapping>;

const compiled = new WeakMap<object, Fields>();
// A `fields` object may hold itself. Those under way are kept only once the outermost has passed.
const underWay = new Map<object, Fields>();

function someFields(given: unknown, place: string): Fields {
  const literal = aRecord(given, place);
  const known = compiled.get(literal) ?? underWay.get(literal);
  if (known !== undefined) return known;

  const isOutermost = underWay.size === 0;
  const fields = new Map<string, Mapping>();
  underWay.set(literal, fields);
  try {
    for (const [key, field] of Object.entries(literal)) {
      if (field !== undefined) fields.set(key, aField(field, `${place}.${key}`));
    }
    if (isOutermost) for (const [source, result] of underWay) compiled.set(source, result);
    return fields;
  } finally {
    if (isOutermost) underWay.clear();
  }
}

function someNamespaces(given: unknown, place: string): ReadonlyMap<string, string> {
  const uris = typeof given === 'string' ? { '': given } : aRecord(given, place);
  const namespaces = new Map<string, string>();
  for (const [prefix, value] of Object.entries(uris)) {
    if (prefix !== '' && !isLocalName(prefix)) refuse(`A key of ${place}`, 'a prefix', prefix);
    const uri = aString(value, `${place}[${show(prefix)}]`);
    const problem = bindingProblem({ prefix, uri });
    if (problem !== undefined) throw new TypeError(`${place}: ${problem}`);
    namespaces.set(prefix, uri);
  }
  return namespaces;
}

function someConstants(given: unknown, place: string): ReadonlyMap<string, Constant> {
  const constants = new Map<string, Constant>();
  for (const [key, value] of Object.entries(aRecord(given, place))) {
    if (value === null || value === undefined) continue;
    const text = aConstantText(value, `${place}.${key}`);
    if (isDeclarationName(key)) throw new TypeError(`${place}.${key} belongs in the option xmlns`);
    constants.set(key, { name: aName(key, `A key of ${place}`), text });
  }
  return constants;
}

function aConstantText(given: unknown, place: string): string {
  const isScalar = ['string', 'boolean', 'bigint'].includes(typeof given) || Number.isFinite(given);
  return isScalar ? String(given) : refuse(place, 'a string, a finite number or a boolean', given);
}

// Checks the literal form of a mapping, and turns it into the model.
import {
  aBoolean,
  aFunction,
  anything,
  aRecord,
  aString,
  type Check,
  checkOptions,
  isPlainObject,
  type Checks,
  listOf,
  oneOf,
  refuse,
  show,
} from '../checks.js';
import { aName, isDeclarationName, isLocalName, type Name } from '../xml/names.js';
import { bindingProblem } from '../xml/namespaces.js';
import { requireDistinctAttributes, requireFitForRole, requireFitForType } from './conflicts.js';
import {
  type Constant,
  type FieldShape,
  type FieldMappings,
  type Mapping,
  mappingOf,
  MODEL,
  type Resolve,
  type Shape,
  type WithModel,
} from './model.js';
import { withOverrides } from './override.js';

export interface RootShape extends Shape, WithModel {
  readonly root?: Name | undefined;
}

export const aNulls = oneOf('empty', 'omit', 'nil');

const aTypeName = oneOf(
  'string',
  'number',
  'integer',
  'decimal',
  'boolean',
  'date',
  'dateTime',
  'object',
);
const MOST_FRACTION_DIGITS = 100;

const SHAPE_CHECKS: Checks<Shape & WithModel> = {
  fields: someFields,
  order: listOf(aString),
  xmlns: someNamespaces,
  attributes: someConstants,
  item: (given, place) => (typeof given === 'function' ? aFunction : aName)(given, place),
  items: anItemMapping,
  unmapped: oneOf('keep', 'omit', 'throw'),
  [MODEL]: anything as Check<Mapping>,
};

export const ROOT_CHECKS: Checks<RootShape> = { root: aName, ...SHAPE_CHECKS };

const FIELD_CHECKS: Checks<FieldShape & WithModel> = {
  name: aName,
  as: oneOf('element', 'attribute', 'text'),
  ...SHAPE_CHECKS,
  wrapped: aBoolean,
  cdata: aBoolean,
  nulls: aNulls,
  ignore: aBoolean,
  value: aFieldResolver,
  type: aType,
  fractionDigits: aDigitCount,
  list: aBoolean,
  omitEmpty: aBoolean,
};

const CLASS_CHECKS: Checks<RootShape & Pick<Mapping, 'value'>> = {
  ...ROOT_CHECKS,
  value: aFunction,
};

let hasSeenFieldResolver = false;

/** Whether any mapping so far gives a field a `value`. Until then, a writer can spare itself some work. */
export function hasFieldResolvers(): boolean {
  return hasSeenFieldResolver;
}

function aFieldResolver(given: unknown, place: string): Resolve {
  hasSeenFieldResolver = true;
  return aFunction(given, place);
}

export function aClassMapping(given: unknown, place: string): Mapping {
  const checked = checkOptions(CLASS_CHECKS, given, place);
  return mappingOf({ ...shapeOf(checked), name: checked.root, value: checked.value });
}

/** The mapping of options that hold nothing else. */
export function aRootMapping(given: unknown, place: string): Mapping {
  const checked = checkOptions(ROOT_CHECKS, given, place);
  return mappingOf({ ...shapeOf(checked), name: checked.root });
}

/** What checked options say about the root's start tag and content. */
export function shapeOf(options: RootShape): Mapping {
  const { fields, order, xmlns, attributes, item, items, unmapped } = options;
  const literal = mappingOf({ fields, order, xmlns, attributes, item, items, unmapped });
  const model = options[MODEL];
  if (model === undefined) return literal;
  return model.fields === undefined ? underLiteral(model, literal) : withOverrides(model, literal);
}

/** A branch of the model's choice would replace `fields` and `order`, so it must not if they were changed. */
function underLiteral(model: Mapping | undefined, literal: Mapping): Mapping {
  const madeFor = model?.choice?.madeFor;
  const fields = madeFor?.fields && knownFieldsOf(madeFor.fields);
  const isChanged =
    madeFor !== undefined &&
    (fields !== literal.fields || madeFor.order?.join() !== literal.order?.join());
  return mappingOf({ ...model, ...literal, ...(isChanged && { choice: undefined }) });
}

export function aField(given: unknown, place: string): Mapping {
  if (typeof given === 'string') return { name: aName(given, place) };
  if (isPlainObject(given) && 'attribute' in given) {
    throw new TypeError(
      `${place} has an unknown option 'attribute', which is OpenAPI's; write as: 'attribute'`,
    );
  }
  const { [MODEL]: model, ...literal } = checkOptions(FIELD_CHECKS, given, place);
  const field = underLiteral(model, literal);
  requireFitForRole({ as: field.as, ...literal }, place);
  requireFitForType({ type: field.type, ...literal }, place);
  if (underWay.size === 0) requireDistinctAttributes(field, place);
  else lastChecks.push(() => requireDistinctAttributes(field, place));
  return field;
}

function aType(given: unknown, place: string): NonNullable<Mapping['type']> {
  if (typeof given !== 'function') return aTypeName(given, place);
  // A class, unlike any other function, has a prototype that cannot be replaced.
  const isClass = Object.getOwnPropertyDescriptor(given, 'prototype')?.writable === false;
  return isClass ? refuse(place, `() => ${given.name}`, given) : aFunction(given, place);
}

function aDigitCount(given: unknown, place: string): number {
  const isCount =
    Number.isInteger(given) && Number(given) >= 0 && Number(given) <= MOST_FRACTION_DIGITS;
  return isCount
    ? Number(given)
    : refuse(place, `an integer from 0 to ${MOST_FRACTION_DIGITS}`, given);
}

function anItemMapping(given: unknown, place: string): Mapping {
  const item = aField(given, place);
  if (item.ignore === true || (item.as ?? 'element') !== 'element') {
    throw new TypeError(`${place} cannot be ignored, an attribute or text: items are elements`);
  }
  return item;
}

const compiled = new WeakMap<object, FieldMappings>();
// A `fields` object may hold itself, or run deeper than the call stack. So those inside it wait
// their turn here, and all are kept only once the last has passed.
const underWay = new Map<object, { fields: Map<string, Mapping>; place: string }>();
/** Checks that need all `fields` filled. */
const lastChecks: (() => void)[] = [];

function knownFieldsOf(literal: object): FieldMappings | undefined {
  return compiled.get(literal) ?? underWay.get(literal)?.fields;
}

function someFields(given: unknown, place: string): FieldMappings {
  const literal = aRecord(given, place);
  const known = knownFieldsOf(literal);
  if (known !== undefined) return known;

  const fields = new Map<string, Mapping>();
  if (underWay.set(literal, { fields, place }).size === 1) compileAllUnderWay();
  return fields;
}

function compileAllUnderWay(): void {
  try {
    for (const [literal, { fields, place }] of underWay) {
      for (const [key, field] of Object.entries(literal)) {
        if (field !== undefined) fields.set(key, aField(field, `${place}.${key}`));
      }
    }
    for (const check of lastChecks) check();
    for (const [literal, { fields }] of underWay) compiled.set(literal, fields);
  } finally {
    underWay.clear();
    lastChecks.length = 0;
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

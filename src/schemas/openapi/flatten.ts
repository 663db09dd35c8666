// Follows `$ref`, `allOf` and nullable unions, and gathers what they say about one value.
import { isList } from '../../checks.js';
import {
  cannotExpress,
  childrenOf,
  holdsXmlKeyword,
  type Located,
  NOT_MERGED,
  reaches,
  type Schema,
  type SharedSchemas,
  step,
  targetOf,
} from './schemas.js';
import { nodeTypeOf, type XmlObject, xmlObjectOf } from './xml-object.js';

export interface FlatSchema {
  readonly at: string;
  xml: XmlObject;
  component: string | undefined;
  isList: boolean;
  isObject: boolean;
  /** Several schemas may describe one property, or the items. */
  readonly properties: Map<string, Located[]>;
  readonly items: Located[];
  /** Every schema that went into this one. */
  readonly sources: Set<Schema>;
}

export function flatten(schemas: readonly Located[], shared: SharedSchemas): FlatSchema {
  const flat: FlatSchema = {
    at: schemas.at(-1)?.at ?? '#',
    xml: {},
    component: undefined,
    isList: false,
    isObject: false,
    properties: new Map(),
    items: [],
    sources: new Set(),
  };
  for (const located of schemas) {
    const xml = gather(located, flat, shared);
    flat.xml = { ...flat.xml, ...xml };
  }
  return flat;
}

/** Adds `located` to `flat`, and returns its XML Object over those that it builds on. */
function gather(located: Located, flat: FlatSchema, shared: SharedSchemas): XmlObject {
  const { schema, component } = located;
  if (flat.sources.has(schema)) return {};
  flat.sources.add(schema);
  flat.component ??= component;
  refuseWhatIsNotMerged(located, shared);

  let inherited = schema.$ref === undefined ? {} : gatherTarget(located, flat, shared);
  for (const member of membersOf(located, shared)) {
    const { name, ...rest } = gather(member, flat, shared);
    // A component that extends another keeps its own name.
    const keepsName = component !== undefined && member.schema.$ref !== undefined;
    inherited = { ...inherited, ...rest, ...(name !== undefined && !keepsName && { name }) };
  }

  flat.isList ||= hasType(schema, 'array') || schema.items !== undefined;
  flat.isObject ||= hasType(schema, 'object') || schema.properties !== undefined;
  flat.items.push(...childrenOf(located, 'items').map(([, items]) => items));
  for (const [key, property] of childrenOf(located, 'properties')) {
    flat.properties.set(key, [...(flat.properties.get(key) ?? []), property]);
  }

  const own = xmlObjectOf(located);
  const onlyRefers = schema.$ref !== undefined && own.nodeType === 'none';
  return onlyRefers ? inherited : { ...inherited, ...own };
}

function gatherTarget(located: Located, flat: FlatSchema, shared: SharedSchemas): XmlObject {
  const { schema, at } = located;
  const target = targetOf(located, shared);
  if (target === undefined) {
    throw cannotExpress(at, `its $ref ${String(schema.$ref)} is not in the document given`);
  }
  const xml = gather(target, flat, shared);
  const targetNode = nodeTypeOf(xml, flat.isList);
  if (step(schema.xml, 'nodeType') === 'element' && targetNode !== 'none') {
    throw cannotExpress(at, "it is an element around its $ref; give the target nodeType 'none'");
  }
  return xml;
}

/** The members of `allOf`, and the one branch of a union that is not null. */
function membersOf(located: Located, shared: SharedSchemas): Located[] {
  const members = childrenOf(located, 'allOf').map(([, member]) => member);
  for (const keyword of ['anyOf', 'oneOf']) {
    const branches = childrenOf(located, keyword)
      .map(([, branch]) => branch)
      .filter((branch) => !isNull((targetOf(branch, shared) ?? branch).schema));
    if (branches.length === 1) members.push(...branches);
    else if (branches.some((branch) => hasShape(branch, shared))) {
      throw cannotExpress(`${located.at}/${keyword}`, 'the shape would depend on the branch');
    }
  }
  return members;
}

function hasShape(start: Located, shared: SharedSchemas): boolean {
  const isShaped = (schema: Schema): boolean =>
    hasType(schema, 'array') || (schema.properties ?? schema.xml) !== undefined;
  return reaches(start, ['allOf', 'anyOf', 'oneOf'], shared, isShaped);
}

function refuseWhatIsNotMerged(located: Located, shared: SharedSchemas): void {
  const { schema, at } = located;
  if (schema.prefixItems !== undefined || isList(schema.items)) {
    throw cannotExpress(at, 'prefixItems gives each place in a list a shape of its own');
  }
  if (schema.$dynamicRef !== undefined) throw cannotExpress(at, '$dynamicRef is not followed');
  for (const keyword of NOT_MERGED) {
    for (const [, child] of childrenOf(located, keyword)) {
      if (holdsXmlKeyword(child, shared)) {
        throw cannotExpress(child.at, `xml keywords under ${keyword} are not followed`);
      }
    }
  }
}

function hasType(schema: Schema, type: string): boolean {
  return [schema.type].flat().includes(type);
}

function isNull(schema: Schema): boolean {
  const isOnly = (choices: unknown, only: unknown): boolean =>
    [choices].flat().every((choice) => choice === only);
  return isOnly(schema.type, 'null') || isOnly(schema.enum, null) || schema.const === null;
}

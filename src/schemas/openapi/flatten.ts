// Follows `$ref`, `allOf` and unions, and gathers what they say about one value.
import { isList } from '../../checks.js';
import {
  type Allowed,
  allowedBy,
  allowedByBoth,
  allowedByEither,
  allowsNull,
  ANYTHING,
} from './allowed.js';
import {
  cannotExpress,
  childrenOf,
  holdsXmlKeyword,
  type Located,
  NOT_MERGED,
  type Schema,
  type SharedSchemas,
  targetOf,
} from './schemas.js';
import { nodeTypeOf, overlaid, type XmlObject, xmlObjectOf } from './xml-object.js';

/** What the branches of a union say about one value, each for itself. */
interface Union {
  readonly at: string;
  readonly branches: readonly (readonly Term[])[];
}

/** All the terms of a list hold together. */
export type Term = Located | Union;

export interface Dialect {
  readonly shared: SharedSchemas;
  /** The document's minor version: 2 for OpenAPI 3.2. Zero with no document. */
  readonly minor: number;
  /** Whether XML is shaped at all, or only types are wanted. */
  readonly shapes: boolean;
}

export interface FlatSchema {
  readonly at: string;
  xml: XmlObject;
  component: string | undefined;
  description: string | undefined;
  componentDescription: string | undefined;
  types: Allowed;
  isNullable: boolean;
  fitsDouble: boolean;
  /** Unset if the schema does not say. */
  hasOtherKeys: boolean | undefined;
  format: unknown;
  readonly required: Set<unknown>;
  /** Several schemas may describe one property, or the items. */
  readonly properties: Map<string, Term[]>;
  readonly items: Term[];
  readonly others: Term[];
  /** Every schema that went into this one. */
  readonly sources: Set<Schema>;
  /** The branches of each union, which have to agree on the XML. */
  readonly unions: { readonly at: string; readonly branches: readonly FlatSchema[] }[];
}

export function flatten(
  terms: readonly Term[],
  dialect: Dialect,
  around: readonly Schema[] = [],
): FlatSchema {
  const flat: FlatSchema = {
    at: terms.at(-1)?.at ?? '#',
    xml: {},
    component: undefined,
    description: undefined,
    componentDescription: undefined,
    types: ANYTHING,
    isNullable: false,
    fitsDouble: false,
    hasOtherKeys: undefined,
    format: undefined,
    required: new Set(),
    properties: new Map(),
    items: [],
    others: [],
    sources: new Set(),
    unions: [],
  };
  const gatherer = new Gatherer(flat, dialect, around);
  for (const term of terms) flat.xml = overlaid(flat.xml, gatherer.gather(term));
  return flat;
}

class Gatherer {
  /** @param around The schemas whose union this is a branch of. A branch may extend one of them. */
  constructor(
    private readonly flat: FlatSchema,
    private readonly dialect: Dialect,
    private readonly around: readonly Schema[],
  ) {}

  /** Adds `term`, and returns its XML Object over those that it builds on. */
  gather(term: Term): XmlObject {
    if ('branches' in term) return this.gatherUnion(term);
    const { flat, dialect } = this;
    const { schema, component } = term;
    if (flat.sources.has(schema) || this.around.includes(schema)) return {};
    flat.sources.add(schema);
    const description = typeof schema.description === 'string' ? schema.description : undefined;
    if (flat.component === undefined) {
      flat.component = component;
      if (component === undefined) flat.description ??= description;
      else flat.componentDescription = description;
    }
    if (dialect.shapes) refuseWhatIsNotMerged(term, dialect.shared);

    let inherited = schema.$ref === undefined ? {} : this.gatherTarget(term);
    const members = this.membersOf(term);
    const isUnion = (member: Term): boolean => 'branches' in member;
    for (const member of members.filter((it) => !isUnion(it))) {
      inherited = this.gatherMember(member, term, inherited);
    }
    // What all branches share comes before what each adds.
    this.gatherOwn(term);
    for (const member of members.filter(isUnion)) {
      inherited = this.gatherMember(member, term, inherited);
    }

    const own = dialect.shapes ? xmlObjectOf(term) : {};
    // From 3.2 on, a reference is no node unless it says so, and has no name to give.
    const nodeType =
      own.nodeType ?? (dialect.minor >= 2 && own.unsays === undefined ? 'none' : undefined);
    return schema.$ref !== undefined && nodeType === 'none' ? inherited : overlaid(inherited, own);
  }

  private gatherMember(member: Term, { component }: Located, inherited: XmlObject): XmlObject {
    const xml = this.gather(member);
    // A member that is no node of its own only adds what is inside it.
    if (xml.nodeType === 'none' && !this.flat.types.has('array')) return inherited;
    // A component that extends another keeps its own name.
    const keepsName =
      component !== undefined && ('branches' in member || member.schema.$ref !== undefined);
    const { name, ...unnamed } = xml;
    return overlaid(inherited, keepsName ? unnamed : xml);
  }

  private gatherOwn(located: Located): void {
    const { flat } = this;
    const { schema } = located;
    flat.types = allowedByBoth(flat.types, allowedBy(schema));
    flat.isNullable ||= allowsNull(schema);
    flat.fitsDouble ||= isSafeInteger(schema);
    const otherKeys = schema.patternProperties ?? schema.additionalProperties;
    if (otherKeys !== undefined) flat.hasOtherKeys = otherKeys !== false;
    flat.format = schema.format ?? flat.format;
    for (const key of isList(schema.required) ? schema.required : []) flat.required.add(key);
    const under = (keyword: string): Located[] => childrenOf(located, keyword).map(([, it]) => it);
    const items = [...under('prefixItems'), ...under('items')];
    flat.items.push(...either(located.at, items, alone));
    const others = [...under('additionalProperties'), ...under('patternProperties')];
    flat.others.push(...either(located.at, others, alone));
    for (const [key, property] of childrenOf(located, 'properties')) {
      this.addProperty(key, [property]);
    }
  }

  private gatherTarget(located: Located): XmlObject {
    const { schema, at } = located;
    const target = targetOf(located, this.dialect.shared);
    if (target === undefined) {
      throw cannotExpress(at, `its $ref ${String(schema.$ref)} is not in the document given`);
    }
    const xml = this.gather(target);
    const isElement =
      this.dialect.shapes && (schema.xml as XmlObject | undefined)?.nodeType === 'element';
    if (isElement && nodeTypeOf(xml, this.flat.types.has('array')) !== 'none') {
      throw cannotExpress(at, "it is an element around its $ref; give the target nodeType 'none'");
    }
    return xml;
  }

  /** The members of `allOf`, and each union. One whose other branches are null is no union. */
  private membersOf(located: Located): Term[] {
    const members: Term[] = childrenOf(located, 'allOf').map(([, member]) => member);
    for (const keyword of ['anyOf', 'oneOf']) {
      const all = childrenOf(located, keyword).map(([, branch]) => branch);
      const branches = all.filter(
        (it) => !isNull((targetOf(it, this.dialect.shared) ?? it).schema),
      );
      if (branches.length < all.length) this.flat.isNullable = true;
      members.push(...either(`${located.at}/${keyword}`, branches, alone));
    }
    return members;
  }

  private gatherUnion({ at, branches: terms }: Union): XmlObject {
    const { flat } = this;
    const around = [...this.around, ...flat.sources];
    const branches = terms.map((branch) => flatten(branch, this.dialect, around));
    flat.unions.push({ at, branches }, ...branches.flatMap((branch) => branch.unions));
    for (const branch of branches) {
      flat.isNullable ||= branch.isNullable;
      for (const source of branch.sources) flat.sources.add(source);
    }
    flat.types = allowedByBoth(flat.types, allowedByEither(branches.map(({ types }) => types)));
    const [first] = branches;
    if (branches.every(({ format }) => format === first?.format)) flat.format ??= first?.format;
    for (const key of first?.required ?? []) {
      if (branches.every(({ required }) => required.has(key))) flat.required.add(key);
    }
    for (const key of new Set(branches.flatMap((branch) => [...branch.properties.keys()]))) {
      const terms = either(at, branches, (branch) => branch.properties.get(key) ?? []);
      this.addProperty(key, terms);
    }
    flat.items.push(...either(at, branches, (branch) => branch.items));
    flat.others.push(...either(at, branches, (branch) => branch.others));
    return branches.map((branch) => branch.xml).reduce(overlaid, {});
  }

  private addProperty(key: string, terms: readonly Term[]): void {
    this.flat.properties.set(key, [...(this.flat.properties.get(key) ?? []), ...terms]);
  }
}

/** The terms for a value that fits one of `branches`. A branch that says nothing does not count. */
function either<Branch>(
  at: string,
  branches: readonly Branch[],
  termsOf: (branch: Branch) => readonly Term[],
): readonly Term[] {
  const given = branches.map(termsOf).filter((terms) => terms.length > 0);
  return given.length > 1 ? [{ at, branches: given }] : (given[0] ?? []);
}

function alone(term: Term): Term[] {
  return [term];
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

/** Whether every number that the schema allows is an integer that a double holds. */
function isSafeInteger(schema: Schema): boolean {
  const { type, format, minimum, maximum, exclusiveMinimum, exclusiveMaximum } = schema;
  const isBounded =
    [minimum, exclusiveMinimum].some(Number.isSafeInteger) &&
    [maximum, exclusiveMaximum].some(Number.isSafeInteger);
  return [type].flat().includes('integer') && (isBounded || format === 'int32');
}

function isNull(schema: Schema): boolean {
  const isOnly = (choices: unknown, only: unknown): boolean =>
    [choices].flat().every((choice) => choice === only);
  return isOnly(schema.type, 'null') || isOnly(schema.enum, null) || schema.const === null;
}

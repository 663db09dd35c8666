// Follows `$ref`, `allOf` and unions, and gathers what they say about one value.
import { type Allowed, allowedByBoth, allowedByEither, allowsOnlyNull } from './allowed.js';
import type { Dialect } from './dialect.js';
import { allowsKind, either, FlatSchema, kindOf, type Narrowing } from './flat-schema.js';
import { addKeywords, reportUnsupportedKeywords } from './keywords.js';
import { targetOf } from './references.js';
import { childrenOf, type Located, type Schema, step, type Term, type Union } from './schemas.js';
import { nodeTypeOf, overlaid, type XmlObject, xmlObjectOf } from './xml-object.js';

const ANY_VALUE: readonly Term[] = [{ schema: {}, at: '#', bases: [] }];

export function flatten(
  terms: readonly Term[],
  dialect: Dialect,
  narrowing: Narrowing = {},
): FlatSchema {
  const flat = new Gatherer(new FlatSchema(terms, narrowing), dialect, []).gatherAll();
  applyHints(flat);
  return flat;
}

function applyHints(flat: FlatSchema): void {
  const { hints, narrowing } = flat;
  if (flat.types.size === 0 && hints.types.size > 0) {
    flat.isOpen = true;
    flat.types = ofKind(hints.types, narrowing.kind);
  }
  if ((narrowing.kind ?? 'object') !== 'object') return;
  for (const [key, terms] of hints.properties) {
    if (flat.properties.has(key)) {
      flat.addProperty(key, terms);
    } else {
      // It stays an unlisted key, since listing it would change its place and its shape in writing.
      flat.patterns.push({ test: (it) => it === key });
      flat.others.push((it) => (it === key ? terms : []));
    }
  }
}

function ofKind(types: Allowed, kind: Narrowing['kind']): Allowed {
  return kind === undefined ? types : new Map([...types].filter(([type]) => kindOf(type) === kind));
}

class Gatherer {
  /** The schemas that lead to the one that is being gathered. */
  private readonly path: Schema[] = [];

  /** @param around The schemas whose union this is a branch of. A branch may extend one of them. */
  constructor(
    private readonly flat: FlatSchema,
    private readonly dialect: Dialect,
    private readonly around: readonly Schema[],
  ) {}

  gatherAll(): FlatSchema {
    const { flat } = this;
    const { subtype, kind } = flat.narrowing;
    flat.xml = this.gatherEach(flat.terms);
    if (subtype !== undefined) this.gatherBranch([subtype]);
    for (const terms of flat.hints.conditional) this.gatherHint(terms);
    if (kind !== undefined) {
      flat.types = ofKind(flat.types, kind);
      if (kind !== 'object') {
        flat.properties.clear();
        flat.others.length = 0;
      }
    }
    return flat;
  }

  private gatherEach(terms: readonly Term[]): XmlObject {
    return terms.map((term) => this.gather(term)).reduce(overlaid, {});
  }

  /** Adds `term`, and returns its XML Object over those that it builds on. */
  private gather(term: Term): XmlObject {
    if ('branches' in term) return this.gatherUnion(term);
    const { flat, dialect } = this;
    const { schema } = term;
    if (flat.sources.has(schema) || this.around.includes(schema)) return {};
    flat.sources.add(schema);
    const located = term.component === undefined ? (dialect.components.get(schema) ?? term) : term;
    if (located.component !== undefined) {
      flat.component ??= located;
      flat.namedType ??= located;
    } else if (flat.component === undefined && typeof schema.description === 'string') {
      flat.description ??= schema.description;
    }
    if (dialect.shapes) reportUnsupportedKeywords(located, dialect);

    this.path.push(schema);
    let inherited = schema.$ref === undefined ? {} : this.gatherTarget(located);
    const members = this.membersOf(located);
    const isUnion = (member: Term): boolean => 'branches' in member;
    for (const member of members.filter((it) => !isUnion(it))) {
      inherited = this.gatherMember(member, located, inherited);
    }
    // What all branches share comes before what each adds.
    addKeywords(flat, located);
    for (const member of members.filter(isUnion)) {
      inherited = this.gatherMember(member, located, inherited);
    }
    this.path.pop();

    const own = dialect.shapes ? xmlObjectOf(located, dialect.unsupported) : {};
    // From 3.2 on, a reference is no node unless it says so, and has no name to give.
    const nodeType =
      own.nodeType ?? (dialect.minor >= 2 && own.unsays === undefined ? 'none' : undefined);
    return schema.$ref !== undefined && nodeType === 'none' ? inherited : overlaid(inherited, own);
  }

  private gatherMember(member: Term, { component }: Located, inherited: XmlObject): XmlObject {
    const xml = this.gather(member);
    // A member that is no node of its own only adds what is inside it.
    if (xml.nodeType === 'none' && !this.flat.isList) return inherited;
    // A component that extends another keeps its own name.
    const isBorrowed =
      'branches' in member ||
      member.schema.$ref !== undefined ||
      this.dialect.components.has(member.schema);
    const { name, ...unnamed } = xml;
    return overlaid(inherited, component !== undefined && isBorrowed ? unnamed : xml);
  }

  private gatherTarget(located: Located): XmlObject {
    const { schema, at } = located;
    const { shared, shapes, unsupported, skipsUnknownRefs = false } = this.dialect;
    const target = targetOf(located, shared);
    if (target === undefined) {
      const reason = `its $ref ${String(schema.$ref)} is not in the document given; if it is in another file, bundle the document first`;
      if (!skipsUnknownRefs) unsupported(at, reason);
      return {};
    }
    const xml = this.gather(target);
    const isElement = shapes && step(schema.xml, 'nodeType') === 'element';
    if (isElement && nodeTypeOf(xml, this.flat.isList) !== 'none') {
      unsupported(
        at,
        "it is an element around its $ref, which would make two; give the target nodeType 'none'",
      );
    }
    return xml;
  }

  /** The members of `allOf`, and each union. One whose other branches are null is no union. */
  private membersOf(located: Located): Term[] {
    const members: Term[] = childrenOf(located, 'allOf').map(([, member]) => member);
    const resolved = (it: Located): Schema => (targetOf(it, this.dialect.shared) ?? it).schema;
    for (const keyword of ['anyOf', 'oneOf']) {
      const all = childrenOf(located, keyword).map(([, branch]) => branch);
      // A branch that extends its own union has already been chosen, if the way here led through it.
      if (all.some((it) => this.path.slice(0, -1).includes(resolved(it)))) continue;
      const branches = all.filter((it) => !allowsOnlyNull(resolved(it)));
      if (branches.length < all.length) this.flat.isNullable = true;
      members.push(
        ...either(
          `${located.at}/${keyword}`,
          branches.map((it) => [it]),
        ),
      );
    }
    return members;
  }

  /** A schema that may not hold for the value gives no names, and only hints at types. */
  private gatherHint(terms: readonly Term[]): void {
    const { flat } = this;
    const dialect = { ...this.dialect, shapes: false, skipsUnknownRefs: true };
    const around = [...this.around, ...flat.sources];
    const hint = new Gatherer(new FlatSchema(terms, {}), dialect, around).gatherAll();
    const asHint = (given: readonly Term[]): Term[] => [
      { at: flat.at, branches: [given], isHint: true },
    ];
    // An object needs no hint to be read, and OpenAPI's defaults would unwrap a list in writing.
    const isUseful = ([type]: [string, unknown]): boolean =>
      type !== 'object' && (type !== 'array' || !this.dialect.shapes);
    flat.hints.addTypes(new Map([...hint.hints.types, ...hint.types].filter(isUseful)));
    flat.hints.addProperties(
      new Map(Array.from(hint.properties, ([key, it]) => [key, asHint(it)])),
    );
    flat.hints.addProperties(hint.hints.properties);
    if (hint.items.length > 0) flat.items.push(...asHint(hint.items));
    for (const source of hint.sources) flat.sources.add(source);
  }

  private gatherUnion({ at, branches: terms, isHint = false }: Union): XmlObject {
    const { flat } = this;
    if (isHint) {
      flat.hints.conditional.push(...terms);
      return {};
    }
    const { picks, kind } = flat.narrowing;
    const picked = terms[picks?.[at] ?? -1];
    if (picked !== undefined) return this.gatherBranch(picked);

    const around = [...this.around, ...flat.sources];
    const all = terms
      .map((branch) => new Gatherer(new FlatSchema(branch, { kind }), this.dialect, around))
      .map((gatherer) => gatherer.gatherIfOfKind());
    const branches = all.filter((branch) => branch !== undefined);
    const [first, second] = branches;
    if (second === undefined) return this.gatherBranch(first?.terms ?? []);

    const differsInTag = differInTag(branches);
    flat.unions.push({ at, branches: all, differsInTag });
    mergeValues(flat, branches);
    mergeMembers(flat, at, branches);
    return differsInTag ? {} : branches.map(({ xml }) => xml).reduce(overlaid, {});
  }

  /** Undefined if the schema allows nothing of the kind that it is narrowed to. */
  private gatherIfOfKind(): FlatSchema | undefined {
    const { terms, narrowing } = this.flat;
    if (narrowing.kind !== undefined && narrowing.kind !== 'anything') {
      const whole = new Gatherer(new FlatSchema(terms, {}), this.dialect, this.around).gatherAll();
      if (!allowsKind(whole.types, narrowing.kind)) return undefined;
    }
    return this.gatherAll();
  }

  /** A branch names the type, but the element keeps the name that it has for all branches. */
  private gatherBranch(terms: readonly Term[]): XmlObject {
    const { flat } = this;
    const { component } = flat;
    flat.namedType = undefined;
    const xml = this.gatherEach(terms);
    flat.component = component;
    return xml;
  }
}

/** Adds what holds for a value whichever of the branches it fits. */
function mergeValues(flat: FlatSchema, branches: readonly FlatSchema[]): void {
  flat.types = allowedByBoth(flat.types, allowedByEither(branches.map(({ types }) => types)));
  const [first] = branches;
  if (branches.every(({ format }) => format === first?.format)) flat.format ??= first?.format;
  flat.fitsDouble ||= branches.every(
    ({ fitsDouble, types }) => fitsDouble || !(types.has('integer') || types.has('number')),
  );
  for (const branch of branches) {
    flat.hints.addTypes(branch.types.size > 0 ? branch.types : branch.hints.types);
    flat.hints.areFromUnion ||= branch.types.size > 0 || branch.hints.areFromUnion;
    flat.hints.addProperties(branch.hints.properties);
    flat.isNullable ||= branch.isNullable;
    flat.hasFloatBranch ||= branch.isFloat;
    if (branch.hasOtherKeys === true) flat.hasOtherKeys ??= true;
    flat.patterns.push(...branch.patterns);
    for (const source of branch.sources) flat.sources.add(source);
  }
}

function mergeMembers(flat: FlatSchema, at: string, branches: readonly FlatSchema[]): void {
  // A list counts too, since its items take the fields that the union has.
  const objects = branches.filter(({ types, isList }) => isList || allowsKind(types, 'object'));
  for (const key of objects[0]?.required ?? []) {
    if (objects.every(({ required }) => required.has(key))) flat.required.add(key);
  }
  // Beside a branch that takes anything, the members of the other branches may be anything too.
  const ifAny = flat.types.size === 0 ? [ANY_VALUE] : [];
  const inEither = (
    termsOf: (branch: FlatSchema) => readonly Term[] | undefined,
  ): readonly Term[] => either(at, [...branches.map((branch) => termsOf(branch) ?? []), ...ifAny]);
  for (const key of new Set(branches.flatMap(({ properties }) => [...properties.keys()]))) {
    flat.addProperty(
      key,
      inEither(({ properties }) => properties.get(key)),
    );
  }
  flat.items.push(
    ...inEither(({ isList, items }) => (isList && items.length === 0 ? ANY_VALUE : items)),
  );
  if (branches.some(({ others }) => others.length > 0)) {
    flat.others.push((key) => inEither((branch) => branch.termsOfOther(key)));
  }
}

function differInTag(branches: readonly FlatSchema[]): boolean {
  if (branches.some(({ unions }) => unions.some(({ differsInTag }) => differsInTag))) return true;
  // A branch that only lists required keys, say, asks for nothing.
  const shaped = branches.filter(
    ({ types, xml, required, properties }) =>
      Object.keys(xml).length > 0 ||
      (types.size > 0 && (required.size === 0 || properties.size > 0)),
  );
  const tags = shaped.map(({ xml: { nodeType = 'element', name, prefix, namespace } }) =>
    [nodeType === 'none' ? 'element' : nodeType, name, prefix, namespace].join(' '),
  );
  const lists = shaped.filter(({ isList }) => isList).map(({ xml }) => nodeTypeOf(xml, true));
  return new Set(tags).size > 1 || new Set(lists).size > 1;
}

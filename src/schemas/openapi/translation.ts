// From a JSON Schema to the literal of a mapping.
import { aField } from '../../mapping/compile.js';
import { type Choice, type Mapping, MODEL, NO_MAPPING } from '../../mapping/model.js';
import type { XmlField } from '../../mapping/types.js';
import { isLocalName, Name } from '../../xml/names.js';
import { type Alternatives, alternativesOf, narrowed, shapeOfBranch } from './alternatives.js';
import { choiceAmong } from './choice.js';
import { collidingAmong, type Property } from './collisions.js';
import type { Dialect } from './dialect.js';
import { factsOfProperty } from './facts.js';
import type { FlatSchema } from './flat-schema.js';
import { flatten } from './flatten.js';
import { Identities } from './identities.js';
import { holdsXmlKeyword } from './references.js';
import type { Shape } from './samples.js';
import type { Term } from './schemas.js';
import { isDeclaration, nameAt, nodeTypeAt, type Surroundings, tagOf } from './tags.js';
import {
  attributeOrElement,
  type Field,
  replacingContent,
  typeOf,
  withModel,
} from './value-types.js';
import { nodeTypeOf } from './xml-object.js';

const AT_ROOT: Surroundings = {
  position: 'root',
  name: undefined,
  prefers: 'component',
  declaredPrefixes: ['xml'],
};

/** Keys come from requests, and many patterns can match in very many combinations. */
const MOST_PATTERN_COMBINATIONS = 256;

export class Translation {
  private readonly dialect: Dialect;
  /** Each of these is made once, which ends the recursion of a schema that holds itself. */
  private readonly contents = new Map<string, Field>();
  private readonly choices = new Map<string, Choice>();
  private readonly ids = new Identities();
  /** A queue, since the references of a large API run deeper than the call stack. */
  private readonly waiting: (() => unknown)[] = [];
  /** The lists whose items are being translated. */
  private readonly openLists = new Set<string>();
  /** In OpenAPI 3.1, unwrapped lists of one component in one object. Their keys name their items. */
  private readonly twinLists = new WeakSet<FlatSchema>();
  /** What is translated during a request has been reported before, and must not throw. */
  private isLate = false;
  private unshaped: Translation | undefined = undefined;

  constructor(dialect: Dialect) {
    const unsupported = (at: string, reason: string): void => {
      if (!this.isLate) dialect.unsupported(at, reason);
    };
    this.dialect = { ...dialect, unsupported };
  }

  root(terms: readonly Term[]): Field {
    return this.completed(() => this.field(flatten(terms, this.dialect), AT_ROOT));
  }

  /** After a refusal, the translation starts afresh at its next use. */
  private completed<T>(make: () => T, isLate = false): T {
    this.isLate = isLate;
    try {
      const made = make();
      for (let next = this.waiting.pop(); next !== undefined; next = this.waiting.pop()) next();
      return made;
    } catch (error) {
      for (const cache of [this.contents, this.choices, this.openLists]) cache.clear();
      this.waiting.length = 0;
      throw error;
    }
  }

  private field(flat: FlatSchema, around: Surroundings): Field {
    const { shapes } = this.dialect;
    const isUnwrapped =
      shapes && around.position === 'property' && nodeTypeOf(flat.xml, true) === 'none';
    const alternatives = alternativesOf(flat, this.dialect, isUnwrapped);
    const merged = alternatives !== undefined && flat.isList ? this.withoutList(flat) : flat;
    const field = shapes ? this.shaped(merged, around) : this.typed(merged, around);
    if (alternatives === undefined || field.as !== undefined) return field;
    return withModel(field, { choice: this.choice(flat, alternatives, around, field) });
  }

  /** In a union, only the branch can tell whether there is a list, and whether that has an element. */
  private withoutList({ terms, narrowing }: FlatSchema): FlatSchema {
    const flat = flatten(terms, this.dialect, narrowing);
    flat.types = new Map([...flat.types].filter(([type]) => type !== 'array'));
    flat.xml = { ...flat.xml, nodeType: undefined };
    return flat;
  }

  /** With no shape, so that the library's own defaults hold. */
  private typed(flat: FlatSchema, around: Surroundings): Field {
    const items = flat.isList && { items: this.items(flat, around) };
    return { ...items, ...this.content(flat, around) };
  }

  private shaped(flat: FlatSchema, around: Surroundings): Field {
    if (isDeclaration(flat, around)) return { ignore: true };
    const { name, prefix, namespace } = flat.xml;
    if ((name ?? prefix ?? namespace) === undefined) flat.xml = { ...flat.xml, ...around.ofList };
    switch (nodeTypeAt(flat, around, this.dialect.unsupported)) {
      case 'none':
        return this.unwrappedList(flat, around);
      case 'text':
        return { as: 'text', ...typeOf(flat) };
      case 'cdata':
        return { as: 'text', cdata: true, ...typeOf(flat) };
      case 'attribute':
        return this.attribute(flat, around);
      case 'element':
        return this.element(flat, around);
    }
  }

  private attribute(flat: FlatSchema, around: Surroundings): Field {
    const { unsupported } = this.dialect;
    const name = nameAt(flat, around, false);
    if (name === undefined) {
      unsupported(flat.at, 'its key is no XML name, so as an attribute it needs an xml name');
      return this.element(flat, around);
    }
    const { declaredPrefixes, ...tag } = tagOf(flat, name, around, unsupported);
    if (!flat.types.has('object')) return { as: 'attribute', ...tag, ...typeOf(flat) };
    const content = this.content(flat, { ...around, declaredPrefixes });
    return { ...tag, ...attributeOrElement(flat, content) };
  }

  private element(flat: FlatSchema, around: Surroundings): Field {
    const { at, isList } = flat;
    const { position } = around;
    const name = nameAt(flat, around, true);
    const xml = { ...flat.xml, nodeType: undefined };
    const { declaredPrefixes, ...tag } = tagOf({ xml, at }, name, around, this.dialect.unsupported);
    const content = this.content(flat, { ...around, declaredPrefixes });
    if (!isList) return { ...tag, ...content };

    // The root has an element whatever its schema says. If it did not ask for one, that names no items.
    const namesItems = position !== 'root' || flat.xml.nodeType === 'element';
    const items = this.items(flat, {
      ...{ position, declaredPrefixes, prefers: this.itemsPrefer },
      ...(namesItems ? { name, ofList: namespaceOf(flat) } : { name: undefined }),
    });
    return { ...tag, ...(position !== 'root' && { wrapped: true }), items, ...content };
  }

  private unwrappedList(flat: FlatSchema, around: Surroundings): Field {
    const { name = '', nodeType, unsays } = flat.xml;
    const prefers =
      around.prefers === 'key' ? 'key' : this.twinLists.has(flat) ? 'xml name' : this.itemsPrefer;
    const items = this.items(flat, { ...around, prefers, ofList: namespaceOf(flat) });
    const list = { wrapped: false, items, ...this.content(flat, around) };
    if (nodeType !== undefined || unsays?.includes('element') === true) return list;
    const hasName = isLocalName(name) && prefers !== 'key';
    return withModel(list, {
      whenWrapped: { wrapped: true, ...(hasName && { name: Name.of(name) }) },
    });
  }

  private get itemsPrefer(): Surroundings['prefers'] {
    return this.dialect.minor >= 1 ? 'component' : 'xml name';
  }

  private items(list: FlatSchema, around: Surroundings): Field {
    const { shapes, unsupported } = this.dialect;
    const id = this.ids.ofContent(list);
    const flat = flatten(list.items, this.dialect);
    if (this.openLists.has(id)) {
      if (shapes) unsupported(list.at, 'the list is its own item; put an object between the two');
      return {};
    }
    this.openLists.add(id);
    const field = this.field(flat, { ...around, position: 'item' });
    this.openLists.delete(id);
    // Where the list may be a scalar too, the items would otherwise be read as that scalar is.
    const { type, [MODEL]: model } = field;
    const isScalar = typeof type === 'string' && type !== 'object';
    return isScalar && list.types.size > 1
      ? withModel(field, { readAs: model?.readAs ?? [type] })
      : field;
  }

  private content(flat: FlatSchema, { declaredPrefixes }: Surroundings): Field {
    if (flat.properties.size + flat.others.length === 0) return typeOf(flat);
    const id = `${this.ids.ofContent(flat)} ${declaredPrefixes.join()}`;
    let members = this.contents.get(id);
    if (members === undefined) {
      this.contents.set(id, (members = this.members(flat, declaredPrefixes)));
    }
    return withModel({ ...members, ...typeOf(flat) }, { others: members[MODEL]?.others });
  }

  private members(flat: FlatSchema, declaredPrefixes: readonly string[]): Field {
    const keys = [...flat.properties.keys()];
    const others = flat.others.length === 0 ? undefined : this.others(flat, declaredPrefixes);
    if (keys.length === 0) return withModel({}, { others });
    const fields = Object.fromEntries<XmlField>(keys.map((key) => [key, {}]));
    this.waiting.push(() => {
      for (const { key, flat: property, field } of this.properties(flat, declaredPrefixes)) {
        fields[key] = withModel(field, factsOfProperty(property, field, flat.required.has(key)));
      }
    });
    return withModel({ fields, ...(this.dialect.shapes && { order: keys }) }, { others });
  }

  private properties(owner: FlatSchema, declaredPrefixes: readonly string[]): Property[] {
    const { shapes, minor } = this.dialect;
    const flatOf = (key: string): FlatSchema =>
      flatten(owner.properties.get(key) ?? [], this.dialect);
    const fieldOf = (name: string, flat: FlatSchema, prefers: Surroundings['prefers']): Field =>
      this.field(flat, { position: 'property', name, prefers, declaredPrefixes });
    const flats = Array.from(owner.properties.keys(), (key) => ({ key, flat: flatOf(key) }));
    if (shapes && minor === 1) this.findTwinLists(flats.map(({ flat }) => flat));
    const properties = flats.map(({ key, flat }) => ({
      key,
      flat,
      field: fieldOf(key, flat, minor >= 2 ? 'component' : 'xml name'),
    }));

    // Where names collide, the keys tell the properties apart. A key may in turn meet another name.
    const renamed = new Set<Property>();
    for (let count = -1; shapes && count < renamed.size;) {
      count = renamed.size;
      for (const property of collidingAmong(properties)) {
        if (renamed.has(property)) continue;
        renamed.add(property);
        property.field = fieldOf(property.key, flatOf(property.key), 'key');
      }
    }
    return properties;
  }

  private findTwinLists(properties: readonly FlatSchema[]): void {
    const byComponent = new Map<string | undefined, FlatSchema>();
    for (const list of properties.filter((it) => nodeTypeOf(it.xml, it.isList) === 'none')) {
      const component = flatten(list.items, this.dialect).component?.component;
      const twin = byComponent.get(component);
      if (twin !== undefined) this.twinLists.add(twin).add(list);
      byComponent.set(component, list);
    }
  }

  /** The mappings of the keys that `properties` lacks. Made late, since they may hold themselves. */
  private others(owner: FlatSchema, declaredPrefixes: readonly string[]): Mapping['others'] {
    const around = { ...AT_ROOT, position: 'other', declaredPrefixes } as const;
    const translate = (terms: readonly Term[], by: Translation): Field =>
      by.field(flatten(terms, by.dialect), around);
    const ofAnyKey = owner.termsOfOther('');
    if (this.hasXmlKeyword(ofAnyKey)) this.waiting.push(() => translate(ofAnyKey, this));

    return byMatchingPatterns(owner.patterns, (key) => {
      const terms = owner.termsOfOther(key);
      if (terms.length === 0) return NO_MAPPING;
      const by = this.hasXmlKeyword(terms) ? this : this.typesAlone;
      const field = by.completed(() => translate(terms, by), true);
      return aField(field, owner.at);
    });
  }

  private hasXmlKeyword(terms: readonly Term[]): boolean {
    const { shapes, shared } = this.dialect;
    const holds = (term: Term): boolean =>
      'branches' in term
        ? term.isHint !== true && term.branches.flat().some(holds)
        : holdsXmlKeyword(term, shared);
    return shapes && terms.some(holds);
  }

  private get typesAlone(): Translation {
    const { dialect } = this;
    return dialect.shapes
      ? (this.unshaped ??= new Translation({ ...dialect, shapes: false }))
      : this;
  }

  private choice(
    flat: FlatSchema,
    { by, narrowings }: Alternatives,
    around: Surroundings,
    { fields, order }: Field,
  ): Choice {
    const { dialect, ids } = this;
    const isRoot = around.position === 'root';
    const id = JSON.stringify(
      dialect.shapes ? [ids.of(flat), around] : [ids.ofContent(flat), isRoot],
    );
    const known = this.choices.get(id);
    if (known !== undefined) return known;

    const translate = (): (readonly [FlatSchema, Field])[] =>
      narrowings.map((narrowing) => {
        const branch = narrowed(flat, narrowing, dialect);
        return [branch, this.field(branch, around)];
      });
    const branches = (): Shape[] =>
      this.completed(translate, true).map(([branch, field]) =>
        shapeOfBranch(branch, replacingContent(aField(field, flat.at)), flat, dialect),
      );
    const choice = { ...choiceAmong(branches, { by, isRoot }), madeFor: { fields, order } };
    this.choices.set(id, choice);
    // The merged mapping covers all the branches of a union of objects. Others are visited now, so
    // that what they cannot express is reported at start-up.
    if (dialect.shapes && by !== 'object' && !this.isLate) this.waiting.push(translate);
    return choice;
  }
}

/** Keys that match the same patterns share a mapping. */
function byMatchingPatterns(
  patterns: FlatSchema['patterns'],
  make: (key: string) => Mapping,
): (key: string) => Mapping {
  const known = new Map<string, Mapping>();
  return (key) => {
    const id = patterns.map((pattern) => pattern.test(key)).join();
    const mapping = known.get(id) ?? make(key);
    if (known.size < MOST_PATTERN_COMBINATIONS) known.set(id, mapping);
    return mapping;
  };
}

function namespaceOf({ xml: { prefix, namespace } }: FlatSchema): Surroundings['ofList'] {
  return { prefix, namespace };
}

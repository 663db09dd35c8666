// From a JSON Schema to the literal of a mapping.
import { aField } from '../../mapping/compile.js';
import { type Choice, type Mapping, MODEL, NO_MAPPING } from '../../mapping/model.js';
import type { XmlField } from '../../mapping/types.js';
import { isLocalName, Name } from '../../xml/names.js';
import { XML_URI } from '../../xml/namespaces.js';
import { type Alternatives, alternativesOf, schemasOf, shapeOfBranch } from './alternatives.js';
import { choiceAmong } from './choice.js';
import { distinctPropertiesOf } from './collisions.js';
import type { Dialect } from './dialect.js';
import { reportMissingTargets } from './discriminators.js';
import { factsOfProperty } from './facts.js';
import type { Clashes, FlatSchema } from './flat-schema.js';
import { flatten } from './flatten.js';
import { Identities } from './identities.js';
import { asksForShape, byMatchingPatterns } from './other-keys.js';
import type { Shape } from './samples.js';
import type { Term } from './schemas.js';
import { isDeclaration, nameAt, nodeTypeAt, type Scope, type Surroundings, tagOf } from './tags.js';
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
  scope: { uris: { xml: XML_URI } },
};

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
  /** By the `fields` of each content. */
  private readonly clashes = new WeakMap<object, Clashes>();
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
    const { scope, ...tag } = tagOf(flat, name, around, unsupported);
    if (!flat.types.has('object')) return { as: 'attribute', ...tag, ...typeOf(flat) };
    const content = this.content(flat, { ...around, scope });
    return { ...tag, ...attributeOrElement(flat, content) };
  }

  private element(flat: FlatSchema, around: Surroundings): Field {
    const { at, isList } = flat;
    const { position } = around;
    const name = nameAt(flat, around, true);
    const xml = { ...flat.xml, nodeType: undefined };
    const { scope, ...tag } = tagOf({ xml, at }, name, around, this.dialect.unsupported);
    const content = this.content(flat, { ...around, scope });
    if (!isList) return { ...tag, ...content };

    // The root has an element whatever its schema says. If it did not ask for one, that names no items.
    const namesItems = position !== 'root' || flat.xml.nodeType === 'element';
    const items = this.items(flat, {
      ...{ position, scope, prefers: this.itemsPrefer },
      ...(namesItems ? { name, ofList: namespaceOf(flat) } : { name: undefined }),
    });
    return { ...tag, ...(position !== 'root' && { wrapped: true }), items, ...content };
  }

  private unwrappedList(flat: FlatSchema, around: Surroundings): Field {
    const { name = '', nodeType, unsays } = flat.xml;
    const prefers =
      around.prefers === 'key' ? 'key' : around.isTwin === true ? 'xml name' : this.itemsPrefer;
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

  private content(flat: FlatSchema, { scope }: Surroundings): Field {
    if (flat.properties.size + flat.others.length === 0) return typeOf(flat);
    const id = `${this.ids.ofContent(flat)} ${JSON.stringify(scope)}`;
    let members = this.contents.get(id);
    if (members === undefined) {
      this.contents.set(id, (members = this.members(flat, scope)));
    }
    return withModel({ ...members, ...typeOf(flat) }, { others: members[MODEL]?.others });
  }

  private members(flat: FlatSchema, scope: Scope): Field {
    const keys = [...flat.properties.keys()];
    const others = flat.others.length === 0 ? undefined : this.others(flat, scope);
    if (keys.length === 0) return withModel({}, { others });
    const fields = Object.fromEntries<XmlField>(keys.map((key) => [key, {}]));
    this.waiting.push(() => {
      reportMissingTargets(flat, this.dialect);
      const { properties, clashes } = distinctPropertiesOf(flat, scope, this.dialect, (...args) =>
        this.field(...args),
      );
      this.clashes.set(fields, clashes);
      for (const { key, flat: property, field } of properties) {
        fields[key] = withModel(field, factsOfProperty(property, field, flat.required.has(key)));
      }
    });
    return withModel({ fields, ...(this.dialect.shapes && { order: keys }) }, { others });
  }

  /** The mappings of the keys that `properties` lacks. Made late, since they may hold themselves. */
  private others(owner: FlatSchema, scope: Scope): Mapping['others'] {
    const around = { ...AT_ROOT, position: 'other', scope } as const;
    const translate = (terms: readonly Term[], by: Translation): Field =>
      by.field(flatten(terms, by.dialect), around);
    const ofAnyKey = owner.termsOfOther('');
    if (asksForShape(ofAnyKey, this.dialect)) this.waiting.push(() => translate(ofAnyKey, this));

    return byMatchingPatterns(owner.patterns, (key) => {
      const terms = owner.termsOfOther(key);
      if (terms.length === 0) return NO_MAPPING;
      const by = asksForShape(terms, this.dialect) ? this : this.typesAlone;
      const field = by.completed(() => translate(terms, by), true);
      return aField(field, owner.at);
    });
  }

  private get typesAlone(): Translation {
    const { dialect } = this;
    return dialect.shapes
      ? (this.unshaped ??= new Translation({ ...dialect, shapes: false }))
      : this;
  }

  private choice(
    flat: FlatSchema,
    alternatives: Alternatives,
    around: Surroundings,
    { fields, order }: Field,
  ): Choice {
    const { dialect, ids } = this;
    const { by } = alternatives;
    const isRoot = around.position === 'root';
    const id = JSON.stringify(
      dialect.shapes ? [ids.of(flat), around] : [ids.ofContent(flat), isRoot],
    );
    const known = this.choices.get(id);
    if (known !== undefined) return known;

    const translate = (): (readonly [FlatSchema, Field])[] =>
      schemasOf(alternatives, flat, around, fields && this.clashes.get(fields), dialect).map(
        (branch) => [branch, this.field(branch, around)],
      );
    const branches = (): Shape[] =>
      this.completed(translate, true).map(([branch, field]) =>
        shapeOfBranch(branch, replacingContent(aField(field, flat.at)), flat, dialect),
      );
    const choice = { ...choiceAmong(branches, { by, isRoot }), madeFor: { fields, order } };
    this.choices.set(id, choice);
    // The merged mapping covers all the branches of a union of objects. Others are visited now, so
    // that what they cannot express is reported at start-up. They wait for the merged mapping's clashes.
    if (dialect.shapes && by !== 'object' && !this.isLate) this.waiting.unshift(translate);
    return choice;
  }
}

function namespaceOf({ xml: { prefix, namespace } }: FlatSchema): Surroundings['ofList'] {
  return { prefix, namespace };
}

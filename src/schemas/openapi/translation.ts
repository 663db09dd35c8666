// From a JSON Schema to the literal of a mapping.
import { aField } from '../../mapping/compile.js';
import type { Mapping } from '../../mapping/model.js';
import type { XmlField, XmlFields } from '../../mapping/types.js';
import { isLocalName } from '../../xml/names.js';
import { type Dialect, type FlatSchema, flatten, type Term } from './flatten.js';
import { cannotExpress, type Schema } from './schemas.js';
import { requireAgreement, requireElement, tagOf } from './tags.js';
import { type Field, typeOf, withModel } from './value-types.js';
import { nodeTypeOf, type XmlObject } from './xml-object.js';

/** What a schema takes from those around it. */
interface Surroundings {
  /** Its name, unless it gives one. */
  readonly name: string | undefined;
  /** Whether the name of its component would come before that. */
  readonly prefersComponent: boolean;
  readonly declaredPrefixes: readonly string[];
  /** The lists that it is directly inside. */
  readonly lists: readonly FlatSchema[];
}

export class Translation {
  /** Each `fields` is made once, which ends the recursion of a schema that holds itself. */
  private readonly made = new Map<string, XmlFields>();
  private readonly ids = new Map<Schema, number>();
  /** A queue, since the references of a large API run deeper than the call stack. */
  private readonly unfilled: (() => void)[] = [];
  /** Unwrapped lists of one component in one object. Only their keys can tell their items apart. */
  private readonly twinLists = new WeakSet<FlatSchema>();
  private typesAlone: Translation | undefined = undefined;

  constructor(private readonly dialect: Dialect) {}

  /** After a refusal, the translation starts afresh at its next use. */
  root(terms: readonly Term[]): Field {
    try {
      const flat = flatten(terms, this.dialect);
      const around = {
        name: undefined,
        prefersComponent: true,
        declaredPrefixes: ['xml'],
        lists: [],
      };
      const field = this.dialect.shapes ? this.shapedRoot(flat, around) : this.typed(flat, around);
      for (let fill = this.unfilled.pop(); fill !== undefined; fill = this.unfilled.pop()) fill();
      return field;
    } catch (error) {
      this.made.clear();
      this.unfilled.length = 0;
      throw error;
    }
  }

  private shapedRoot(flat: FlatSchema, around: Surroundings): Field {
    if (!flat.types.has('array')) {
      requireElement(flat, 'the root');
      return this.field(flat, around);
    }
    // A document has one root, so a list is wrapped here whatever it says.
    const isWrapped = flat.xml.nodeType === 'element';
    flat.xml = { ...flat.xml, nodeType: 'element' };
    return this.field(flat, around, isWrapped);
  }

  /** @param namesItems False for a list whose element is not one that its schema asked for. */
  private field(flat: FlatSchema, around: Surroundings, namesItems = true): Field {
    const { xml, at, types } = flat;
    const isList = types.has('array');
    const nodeType = nodeTypeOf(xml, isList);
    const isOverruled = flat.unions.every(({ branches }) =>
      branches.every((it) => it.xml.name !== xml.name),
    );
    requireAgreement(flat, around.name, isOverruled);
    if (nodeType === 'none' && isList) {
      return {
        wrapped: false,
        items: this.items(flat, around, xml),
        ...this.content(flat, around),
      };
    }
    if (nodeType === 'none') throw cannotExpress(at, "only a list can have nodeType 'none' here");
    if (nodeType !== 'element' && (isList || types.has('object'))) {
      throw cannotExpress(at, `a list or object cannot be a node of type ${nodeType}`);
    }
    if (nodeType === 'text') return { as: 'text', ...typeOf(flat) };
    if (nodeType === 'cdata') return { as: 'text', cdata: true, ...typeOf(flat) };

    const name = xml.name ?? defaultName(flat, around, nodeType === 'element');
    const { declaredPrefixes, ...tag } = tagOf(flat, name, around.declaredPrefixes);
    if (nodeType === 'attribute') return { as: 'attribute', ...tag, ...typeOf(flat) };
    const inside = { ...around, name: namesItems ? name : undefined, declaredPrefixes };
    const items = isList && { items: this.items(flat, inside, namesItems ? xml : {}) };
    return {
      ...tag,
      ...items,
      ...(isList && around.name !== undefined && { wrapped: true }),
      ...this.content(flat, inside),
    };
  }

  /** With no shape, so that the library's own defaults hold. */
  private typed(flat: FlatSchema, around: Surroundings): Field {
    const items = flat.types.has('array') && { items: this.items(flat, around, {}) };
    return { ...items, ...this.content(flat, around) };
  }

  /** Items with no name or namespace of their own take the list's namespace. */
  private items(list: FlatSchema, around: Surroundings, { prefix, namespace }: XmlObject): Field {
    const { shapes, minor } = this.dialect;
    const flat = flatten(list.items, this.dialect);
    if (around.lists.some((outer) => this.idOf(outer) === this.idOf(list))) {
      if (shapes) throw cannotExpress(list.at, 'the list is its own item');
      return {};
    }
    const inside = { ...around, lists: [...around.lists, list] };
    if (!shapes) return this.typed(flat, inside);
    if (!flat.types.has('array')) requireElement(flat, "a list's item");
    if ((flat.xml.name ?? flat.xml.prefix ?? flat.xml.namespace) === undefined) {
      flat.xml = { ...flat.xml, prefix, namespace };
    }
    const isTwin = this.twinLists.has(list);
    return this.field(flat, {
      ...inside,
      prefersComponent: minor >= 2 || (minor === 1 && !isTwin),
    });
  }

  private content(flat: FlatSchema, { declaredPrefixes }: Surroundings): Field {
    const typed = withModel(typeOf(flat), { others: this.others(flat.others) });
    if (flat.properties.size === 0) return typed;
    const keys = [...flat.properties.keys()];
    const id = `${this.idOf(flat)} ${declaredPrefixes.join()}`;
    let fields = this.made.get(id);
    if (fields === undefined) {
      const unfilled = Object.fromEntries<XmlField>(keys.map((key) => [key, {}]));
      this.made.set(id, (fields = unfilled));
      this.unfilled.push(() => this.fill(unfilled, flat, declaredPrefixes));
    }
    return { ...typed, fields, ...(this.dialect.shapes && { order: keys }) };
  }

  private fill(
    fields: Record<string, XmlField>,
    owner: FlatSchema,
    declaredPrefixes: readonly string[],
  ): void {
    const { shapes, minor } = this.dialect;
    const properties = Array.from(
      owner.properties,
      ([key, terms]) => [key, flatten(terms, this.dialect)] as const,
    );
    if (shapes && minor === 1) this.findTwinLists(properties.map(([, flat]) => flat));
    for (const [name, flat] of properties) {
      const around = { name, prefersComponent: minor >= 2, declaredPrefixes, lists: [] };
      const field = shapes ? this.field(flat, around) : this.typed(flat, around);
      fields[name] = withModel(field, {
        required: owner.required.has(name),
        whenMissing: whenMissing(field, flat, owner.required.has(name)),
      });
    }
  }

  private findTwinLists(properties: readonly FlatSchema[]): void {
    const byComponent = new Map<string | undefined, FlatSchema>();
    for (const list of properties.filter(
      (it) => nodeTypeOf(it.xml, it.types.has('array')) === 'none',
    )) {
      const { component } = flatten(list.items, this.dialect);
      const twin = byComponent.get(component);
      if (twin !== undefined) this.twinLists.add(twin).add(list);
      byComponent.set(component, list);
    }
  }

  /** The types of the keys that `properties` lacks. Worked out late, since they may hold themselves. */
  private others(terms: readonly Term[]): Mapping['others'] {
    if (terms.length === 0) return undefined;
    let mapping: Mapping | undefined;
    return () => {
      this.typesAlone ??= this.dialect.shapes
        ? new Translation({ ...this.dialect, shapes: false })
        : this;
      return (mapping ??= aField(this.typesAlone.root(terms), 'additionalProperties'));
    };
  }

  private idOf({ sources }: FlatSchema): string {
    const { ids } = this;
    for (const schema of sources) if (!ids.has(schema)) ids.set(schema, ids.size);
    return Array.from(sources, (schema) => ids.get(schema)).join();
  }
}

function defaultName(
  { component }: FlatSchema,
  around: Surroundings,
  isElement: boolean,
): string | undefined {
  // A key that is no name makes an `entry`, which a component's name would lose.
  if (around.name !== undefined && !isLocalName(around.name)) return undefined;
  const names =
    around.prefersComponent && isElement ? [component, around.name] : [around.name, component];
  return names.find((name) => name !== undefined && isLocalName(name));
}

function whenMissing(
  field: Field,
  { types, isNullable }: FlatSchema,
  isRequired: boolean,
): Mapping['whenMissing'] {
  if (!isRequired) return undefined;
  if (types.has('array')) return 'empty list';
  return field.as !== undefined && isNullable ? 'null' : undefined;
}

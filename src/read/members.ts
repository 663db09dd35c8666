import {
  impliesList,
  itemMappingOf,
  type Mapping,
  mappingOf,
  NO_MAPPING,
  roleOf,
} from '../mapping/model.js';
import type { Name } from '../xml/names.js';
import { nameOfField, nameOfItems } from '../options/naming.js';
import type { Place } from './place.js';

/** A field of an object that is being read. */
export class Member {
  readonly role: 'element' | 'attribute' | 'text' | 'ignored';
  /** Whether each element is one item of the field's list. */
  readonly isUnwrappedList: boolean;
  readonly whenMissing: Mapping['whenMissing'];
  private known: Place | undefined = undefined;

  /** @param name Undefined for an `entry`, and for a key that no mapping has. */
  constructor(
    readonly name: Name | undefined,
    private readonly layers: readonly Mapping[],
    private readonly owner: Place,
    readonly key = '',
  ) {
    const [shape = NO_MAPPING] = layers;
    this.role = roleOf(shape);
    this.isUnwrappedList = shape.wrapped === false && shape.list !== false;
    const whenMissing = layers.find((it) => it.whenMissing !== undefined)?.whenMissing;
    const leavesNoTrace = whenMissing === 'null' ? this.role !== 'element' : this.isUnwrappedList;
    this.whenMissing = leavesNoTrace ? whenMissing : undefined;
  }

  /** Of each of its elements. Worked out late, since mappings hold themselves. */
  get place(): Place {
    if (this.known === undefined) {
      const place = this.owner.inside(this.layers);
      this.known = this.isUnwrappedList ? place.item : place;
    }
    return this.known;
  }
}

/** The fields that the mappings of one place know. */
export class Members {
  readonly byKey = new Map<string, Member>();
  /** These two by local name. */
  readonly elements = new Map<string, Member[]>();
  readonly attributes = new Map<string, Member[]>();
  readonly text: Member | undefined;
  /** Those that get a value when the document lacks them. */
  readonly implied: readonly Member[];
  /** The local names of the constant attributes, which are no data. */
  readonly constants: ReadonlySet<string>;
  /** Whether there are `fields`, which is what makes a key unmapped. */
  readonly areListed: boolean;
  private readonly others: readonly NonNullable<Mapping['others']>[];
  private readonly untyped: Member;

  constructor(private readonly place: Place) {
    const { layers } = place;
    for (const key of new Set(layers.flatMap(({ fields }) => [...(fields?.keys() ?? [])]))) {
      this.add(key);
    }
    for (const [key, field] of place.mapping.wildcard?.fields() ?? []) {
      if (!this.byKey.has(key)) this.add(key, field);
    }
    const all = [...this.byKey.values()];
    this.text = all.find(({ role }) => role === 'text');
    this.implied = all.filter(({ whenMissing }) => whenMissing !== undefined);
    const constants = layers.flatMap(({ attributes }) => [...(attributes?.values() ?? [])]);
    this.constants = new Set(constants.map(({ name }) => name.local));
    this.areListed = layers.some(({ fields }) => fields !== undefined);
    this.others = layers.flatMap(({ others }) => others ?? []);
    this.untyped = new Member(undefined, [], place);
  }

  /** For a key that `byKey` lacks. Nothing is kept of it, since it comes from the document. */
  other(key: string): Member {
    if (this.others.length === 0) return this.untyped;
    const layers = this.others.map((others) => others(key));
    return new Member(undefined, layers, this.place);
  }

  private add(key: string, atWildcard = NO_MAPPING): void {
    const { layers, places } = this.place;
    const entries = layers.flatMap(({ fields }) => fields?.get(key) ?? []);
    // As in writing, the first mapping that has the field shapes it. The rest still give types.
    const shape = layers.find(({ fields }) => fields?.has(key))?.fields?.get(key) ?? atWildcard;
    const own = nameOfField(key, shape, places.naming);
    const itemName =
      shape.wrapped === false
        ? (itemMappingOf(shape).name ?? (own && nameOfItems(key, shape, places.naming)))
        : undefined;
    // A class knows types by key alone, so it is asked for those that others list.
    const ofClass = layers.flatMap(({ fields, others, wildcard }) =>
      others && !wildcard && !fields?.has(key) ? others(key) : [],
    );
    const below = [...entries.filter((it) => it !== shape), ...ofClass].map(typesOf);
    const member = new Member(itemName ?? own, [shape, ...below], this.place, key);
    this.byKey.set(key, member);

    const local = member.name?.local;
    if (local === undefined || member.role === 'text') return;
    const table = shape.as === 'attribute' ? this.attributes : this.elements;
    // An ignored field is never written, so a field that is comes before it.
    const rivals = (table.get(local) ?? []).filter(({ role }) => role !== 'ignored');
    if (member.role !== 'ignored' || rivals.length === 0) table.set(local, [...rivals, member]);
  }
}

const typesAlone = new WeakMap<Mapping, Mapping>();

function typesOf(mapping: Mapping): Mapping {
  let types = typesAlone.get(mapping);
  if (types === undefined) {
    const { type, fields, others, items, readAs, whenMissing } = mapping;
    const list = impliesList(mapping);
    types = mappingOf({
      type,
      list,
      fields,
      others,
      items: items && typesOf(items),
      readAs,
      whenMissing,
    });
    typesAlone.set(mapping, types).set(types, types);
  }
  return types;
}

// The fields of an object, by the names under which a document has them.
import type { ClassTypes } from '../mapping/class-types.js';
import { keysOfFields, layersOfField, underLists } from '../mapping/layers.js';
import { itemMappingOf, type Mapping, NO_MAPPING, roleOf, withBranch } from '../mapping/model.js';
import { nameOfField, nameOfItems, type Naming } from '../options/naming.js';
import type { Name } from '../xml/names.js';

/** What holds for all places of one call. */
export interface Rules {
  readonly naming: Naming;
  readonly classTypes: ClassTypes;
  readonly refusesOverflow: boolean;
  /** Whether the documents have passed their XSD, so that the app relies on each field to be valid. */
  readonly isValidated: boolean;
}

/** One way in which a field can stand in a document. */
export interface Member {
  readonly key: string;
  /** That of each item if the field is an unwrapped list. Undefined for an `entry`. */
  readonly name: Name | undefined;
  readonly role: ReturnType<typeof roleOf>;
  readonly layers: readonly Mapping[];
}

/** A field that gets a value when the document lacks it, since XML has no trace of that value. */
interface Implied {
  readonly key: string;
  readonly isList: boolean;
}

export class Members {
  readonly byKey = new Map<string, Member>();
  /** By local name. */
  readonly elements = new Map<string, Member[]>();
  /** By local name. */
  readonly attributes = new Map<string, Member[]>();
  /** The keys of a schema that have a prefix and no name, such as `'itunes:title'`. */
  readonly prefixed = new Map<string, Member>();
  readonly text: Member | undefined;
  readonly implied: Implied[] = [];
  /** The local names of the constant attributes, which are no data. */
  readonly constants: ReadonlySet<string>;
  /** Whether there are `fields`, which is what makes a key unmapped. */
  readonly areListed: boolean;
  private readonly others: readonly NonNullable<Mapping['others']>[];

  constructor(
    layers: readonly Mapping[],
    private readonly rules: Rules,
  ) {
    for (const key of keysOfFields(layers)) this.add(key, layersOfField(layers, key));
    const wildcard = layers.find((it) => it.wildcard !== undefined)?.wildcard;
    for (const [key, field] of wildcard?.fields() ?? []) {
      if (!this.byKey.has(key)) this.add(key, layersOfField(layers, key, field));
    }
    this.text = [...this.byKey.values()].find(({ role }) => role === 'text');
    const constants = layers.flatMap(({ attributes }) => [...(attributes?.values() ?? [])]);
    this.constants = new Set(constants.map(({ name }) => name.local));
    this.areListed = layers.some(({ fields }) => fields !== undefined);
    this.others = layers.flatMap(({ others }) => others ?? []);
  }

  /** For a key that `byKey` lacks. Undefined if nothing gives such keys a type. */
  layersOfOther(key: string): readonly Mapping[] | undefined {
    if (this.others.length === 0) return undefined;
    return this.withLists(this.others.map((others) => others(key)));
  }

  private withLists(layers: readonly Mapping[]): readonly Mapping[] {
    return underLists(layers, this.rules.naming.lists, this.rules.classTypes);
  }

  private add(key: string, given: readonly Mapping[]): void {
    const layers = this.withLists(given);
    const [shape = NO_MAPPING, ...below] = layers;
    const member = this.memberOf(key, layers);
    this.byKey.set(key, member);
    this.register(member);
    if (member.name === undefined && key.includes(':')) this.prefixed.set(key, member);

    // The branches of a union may have other names, and may be elements where it is an attribute.
    const branches = branchesOf(shape);
    for (const branch of branches) {
      const alias = this.memberOf(key, [branch, ...below]);
      const canPick = shape.choice?.forElement !== undefined && alias.role === member.role;
      this.register(canPick ? { ...alias, layers } : alias);
    }
    for (const { name } of isUnwrappedList(shape) ? branchesOf(itemMappingOf(shape)) : []) {
      this.register({ ...member, name });
    }

    const whenMissing = layers.find((it) => it.whenMissing !== undefined)?.whenMissing;
    const isList = whenMissing === 'empty list';
    const leavesNoTrace = isList
      ? [shape, ...branches].some(isUnwrappedList)
      : member.role !== 'element';
    if (whenMissing !== undefined && leavesNoTrace) this.implied.push({ key, isList });
  }

  private memberOf(key: string, layers: readonly Mapping[]): Member {
    const [shape = NO_MAPPING] = layers;
    const { naming } = this.rules;
    const own = nameOfField(key, shape, naming);
    const itemName =
      shape.wrapped === false
        ? (itemMappingOf(shape).name ?? (own && nameOfItems(key, shape, naming)))
        : undefined;
    return { key, name: itemName ?? own, role: roleOf(shape), layers };
  }

  private register(member: Member): void {
    const local = member.name?.local;
    if (local === undefined || member.role === 'text') return;
    const table = member.layers[0]?.as === 'attribute' ? this.attributes : this.elements;
    // An ignored field is never written, so a field that is written takes the name from it.
    const rivals = (table.get(local) ?? []).filter(({ role }) => role !== 'ignored');
    const isTaken = rivals.some(({ key }) => key === member.key || member.role === 'ignored');
    if (!isTaken) table.set(local, [...rivals, member]);
  }
}

export function isUnwrappedList({ wrapped, list }: Mapping): boolean {
  return wrapped === false && list !== false;
}

/** The mapping under each branch of its choice, and under the branches of those. */
export function branchesOf(mapping: Mapping, seen = new Set<Mapping>()): Mapping[] {
  return (mapping.choice?.branches() ?? []).flatMap((branch) => {
    if (seen.has(branch)) return [];
    const picked = withBranch(mapping, branch);
    return [picked, ...branchesOf(picked, seen.add(branch))];
  });
}

// What options say about the type of one value. Both printers walk the model through this class.
import { CLASS_TYPES } from '../mapping/class-types.js';
import { type Facts, factsOf } from '../mapping/facts.js';
import { keysOfFields, layersOfField, type Kind, resolveLayers } from '../mapping/layers.js';
import {
  itemMappingOf,
  type Mapping,
  mappingOf,
  NO_MAPPING,
  withBranch,
} from '../mapping/model.js';
import { remembered } from '../mapping/remembered.js';

export class Described {
  readonly layers: readonly Mapping[];
  /** Each part from the first layer that has it. */
  readonly mapping: Mapping;
  readonly kind: Kind;
  readonly readAs: Mapping['readAs'];
  readonly facts: Facts;
  /** Whether it is an object whose keys are listed, though the list may be empty. */
  readonly listsKeys: boolean;

  /** @param given The mappings that speak of the value. The one that wins comes first. */
  constructor(readonly given: readonly Mapping[]) {
    const { layers, mapping, kind, readAs } = resolveLayers(given, CLASS_TYPES);
    this.layers = layers;
    this.mapping = mapping;
    this.kind = kind;
    // A list that has no mapping of its items holds their type, fields and facts itself.
    const isOfItems = kind === 'list' && mapping.items === undefined;
    const { required, documentation } = mapping;
    this.readAs = isOfItems ? undefined : readAs;
    this.listsKeys = !isOfItems && kind !== 'scalar' && mapping.fields !== undefined;
    this.facts = isOfItems ? { required, documentation } : mapping;
  }

  get item(): Described {
    return new Described(
      this.layers.map((list) => ({ ...itemMappingOf(list), ...factsOf(list.items ?? list) })),
    );
  }

  get keys(): readonly string[] {
    return [...keysOfFields(this.layers)];
  }

  /** Whether it is an object that may have keys besides `keys`. */
  get hasOtherKeys(): boolean {
    return this.facts.hasOtherKeys ?? (this.kind === 'object' && !this.listsKeys);
  }

  field(key: string, atWildcard = NO_MAPPING): Described {
    return new Described(layersOfField(this.layers, key, atWildcard));
  }

  /** The value under a key that is not listed. */
  get otherField(): Described {
    return new Described(this.layers.flatMap(({ others }) => others?.('') ?? []));
  }

  /** The branches of a union, in the order of its choice. Each may be null if the union may. */
  get branches(): readonly Described[] {
    const { choice, nullable } = this.mapping;
    const choosing = (branch: Mapping): Mapping[] =>
      this.given.map((it) => (it.choice === choice ? { ...withBranch(it, branch), nullable } : it));
    return choice?.branches().map((branch) => new Described(choosing(branch))) ?? [];
  }

  /**
   * The same text for values of one type, which is how a type that holds itself is noticed.
   * Mappings are copied freely, but the parts that can lead back to them are not.
   */
  get identity(): string {
    const isNamed = this.facts.typeName !== undefined;
    const parts = this.layers.flatMap(({ fields, items, choice, others }) => [
      fields === undefined ? idOf(others) : isNamed ? idOfEntries(fields) : idOf(fields),
      idOf(items),
      idOf(choice),
    ]);
    return parts.filter((id) => id !== '').join();
  }
}

const ids = new WeakMap<object, string>();
let idCount = 0;

function idOf(part: object | undefined): string {
  return part === undefined ? '' : remembered(ids, part, () => `#${idCount++}`);
}

const entryIds = new WeakMap<object, string>();

/** Options hold a copy of the root type's fields, which must still count as that type. */
function idOfEntries(fields: ReadonlyMap<string, Mapping>): string {
  const shallow = (part: unknown): unknown => (Object(part) === part ? idOf(part as object) : part);
  const partsOf = (field: Mapping): unknown[] =>
    Object.entries(mappingOf(field)).map(([name, part]) => [name, shallow(part)]);
  return remembered(entryIds, fields, () =>
    JSON.stringify(Array.from(fields, ([key, it]) => [key, partsOf(it)])),
  );
}

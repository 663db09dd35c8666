// A slot is a place where a value is written: the root, a field, or a list's item.
import type { Resolve } from '../mapping/model.js';
import { isUnwrapped, type ListPlace } from '../options/lists.js';
import { ENTRY } from '../options/naming.js';
import type { Name } from '../xml/names.js';
import { currentGeneration } from './cache.js';
import type { JsonKey } from './json-key.js';
import type { Layout, Part, Role } from './layout.js';

export interface Place extends ListPlace {
  /** Whether `name` is only a default, which the root of the value's class replaces. */
  readonly hasDefaultName?: boolean;
}

const AN_ELEMENT: Part = { role: 'element', position: 0, isWild: false };

/** Added to the position of an attribute, so that attributes are written before all other fields. */
const ATTRIBUTES_FIRST = -(2 ** 29);

/**
 * The two slots that last came next, such as those of the fields that followed `id`. Objects of one
 * shape follow the same links, which costs far less than a lookup in the cache. Once the cache has
 * been emptied, an old link takes no new slot, or else a long conversion could chain any number.
 */
export class Link {
  last: Slot | undefined = undefined;
  beforeLast: Slot | undefined = undefined;
  private readonly generation = currentGeneration();

  note(slot: Slot): Slot {
    if (this.generation === currentGeneration()) {
      this.beforeLast = this.last;
      this.last = slot;
    }
    return slot;
  }
}

/**
 * A place, the layout of the value there, and the part that it plays in its object. The flags follow
 * from those three. They are worked out once, since the walk asks for them at every value.
 */
export class Slot {
  /** For an item, the key of its list. */
  readonly key: string;
  readonly name: Name;
  readonly role: Role;
  /** Fields are written from the lowest rank up, and within a rank in the order of their keys. */
  readonly rank: number;
  readonly isWild: boolean;
  /** The mapping's `value`. */
  readonly resolver: Resolve | undefined;
  /** Whether a list here has no element of its own. */
  readonly isUnwrapped: boolean;

  // Each of these lets the writer take a short cut.
  /** Whether the start tag is only a name that is sure to be valid. */
  readonly hasBareTag: boolean;
  /** Whether a scalar is simply written as `<name>scalar</name>` or as `name="scalar"`. */
  readonly isPlain: boolean;
  /** Whether a field becomes an element whatever its value is. */
  readonly isAlwaysElement: boolean;
  /** Whether the mapping puts something else in a value's place: a resolver's result, or a spelling. */
  readonly changesValue: boolean;

  // What earlier values have taught. It only saves time, and `slots.ts` follows the links.
  readonly firstField = new Link();
  readonly nextField = new Link();
  readonly items = new Link();
  readonly classes = new Link();
  /** Whether the objects here have turned out to have a few named fields. */
  holdsRecords = false;
  /** The key as the transcriber looks for it in JSON text. */
  jsonKey: JsonKey | undefined = undefined;

  /** @param classMapping Set if the slot was made for the instances of one class. */
  constructor(
    readonly place: Place,
    readonly layout: Layout,
    readonly part: Part = AN_ELEMENT,
    readonly classMapping?: object,
  ) {
    const { name, kind } = place;
    const { role, position, isWild } = part;
    const { mapping, bindings, constants, inherited, format } = layout;
    this.key = place.key;
    this.name = name ?? ENTRY;
    this.role = role;
    this.rank = role === 'attribute' ? ATTRIBUTES_FIRST + position : position;
    this.isWild = isWild;
    this.resolver = mapping.value;
    this.isUnwrapped = isUnwrapped(place, mapping, inherited.naming);
    this.hasBareTag =
      name?.prefix === '' &&
      !name.declaresNamespace &&
      name.highestCode <= inherited.naming.charset.maxCode &&
      bindings.length + constants.length === 0 &&
      mapping.refusal === undefined;
    this.isAlwaysElement = role === 'element' && !isWild && !inherited.omitEmpty;
    this.changesValue = (mapping.value ?? layout.spelled) !== undefined;
    this.isPlain =
      this.hasBareTag &&
      (role === 'element' || role === 'attribute') &&
      (mapping.value ?? format ?? layout.pickBranch) === undefined &&
      !layout.isCdata &&
      !(kind === 'field' && inherited.omitEmpty);
  }

  /** Whether a field is written after the start tag. */
  get isContent(): boolean {
    return this.role !== 'ignored' && this.role !== 'attribute';
  }
}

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

/** Takes an attribute's rank below that of any other field. */
const ATTRIBUTES_FIRST = -(2 ** 29);

/**
 * A link to the slots that were last used from one spot. Following it costs far less than a lookup
 * in the cache, which is what keeps them. Once that is emptied a link takes no new slot, or else a
 * long conversion could string together any number of them.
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

export class Slot implements Part {
  /** For an item, the key of its list. */
  readonly key: string;
  readonly name: Name;
  readonly role: Role;
  readonly position: number;
  /** Fields are written from the lowest rank up, and within a rank in the order of their keys. */
  readonly rank: number;
  readonly isWild: boolean;
  /** The mapping's `value`. */
  readonly resolver: Resolve | undefined;
  /** Whether a list here has no element of its own. */
  readonly isUnwrapped: boolean;
  /** Whether the start tag is only a name that is sure to be valid. */
  readonly hasBareTag: boolean;
  /** Whether a scalar is simply written as `<name>scalar</name>` or as `name="scalar"`. */
  readonly isPlain: boolean;
  /** Whether a field becomes an element whatever its value is. */
  readonly isAlwaysElement: boolean;
  /** Whether a field's turn comes after the start tag: it is neither an attribute nor ignored. */
  readonly isContent: boolean;
  /** Whether the mapping puts something else in a value's place: a resolver's result, or a spelling. */
  readonly changesValue: boolean;

  // What earlier values have taught. It only saves time.
  readonly firstField = new Link();
  readonly nextField = new Link();
  readonly items = new Link();
  readonly classes = new Link();
  /** Whether the objects here have turned out to have a few named fields. */
  holdsRecords = false;
  jsonKey: JsonKey | undefined = undefined;

  /** @param madeFor The class mapping that `layout` includes, if that is why the slot was made. */
  constructor(
    readonly place: Place,
    readonly layout: Layout,
    { role, position, isWild }: Part = AN_ELEMENT,
    readonly madeFor?: object,
  ) {
    const { name, kind } = place;
    const { mapping, bindings, constants, inherited, format } = layout;
    this.key = place.key;
    this.name = name ?? ENTRY;
    this.role = role;
    this.position = position;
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
    this.isContent = role !== 'ignored' && role !== 'attribute';
    this.changesValue = (mapping.value ?? layout.spelled) !== undefined;
    this.isPlain =
      this.hasBareTag &&
      (role === 'element' || role === 'attribute') &&
      (mapping.value ?? format ?? layout.pickBranch) === undefined &&
      mapping.cdata !== true &&
      !(kind === 'field' && inherited.omitEmpty);
  }
}

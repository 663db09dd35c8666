import { classMappingOf, prototypeOfClass } from '../mapping/classes.js';
import {
  impliesList,
  type ItemNamer,
  type Mapping,
  NO_MAPPING,
  type Resolve,
  withVariant,
} from '../mapping/model.js';
import { Fault } from '../xml/error.js';
import { invalidName, LONGEST_CACHED_NAME, Name } from '../xml/names.js';
import { Guess } from './guess.js';
import { JsonKey } from './json-key.js';
import type { Layout } from './layout.js';
import { ENTRY, nameOfItems, unknownVariant } from '../options/naming.js';

/** A `refused` key is one that `unmapped: 'throw'` does not let through. A `variant` names one. */
export type Role = 'element' | 'attribute' | 'text' | 'ignored' | 'refused' | 'variant';

/** A `default` name gives way to the root of the value's class. */
type Kind = 'field' | 'item' | 'root' | 'default root' | 'default item';

/** What a field is to the object that holds it. */
interface Part {
  readonly role: Role;
  /** Fields are written from the lowest rank up, and within a rank as they come. */
  readonly rank: number;
  /** Whether it stands at its owner's wildcard. */
  readonly isWild: boolean;
}

const AN_ELEMENT: Part = { role: 'element', rank: 0, isWild: false };

/** An `item` function may make its names from data. */
const MOST_RENAMED = 256;

/** A place where a value is written: the root, a field, or a list's item. */
export class Slot implements Part {
  readonly name: Name;
  readonly isEntry: boolean;
  readonly role: Role;
  readonly rank: number;
  readonly isWild: boolean;
  readonly value: Resolve | undefined;
  readonly itemNamer: ItemNamer | undefined;
  readonly isUnwrapped: boolean;
  readonly omitsEmpty: boolean;
  /** Whether the start tag is only a name that is sure to be valid. */
  readonly hasBareTag: boolean;
  /** Whether a scalar is written as `<name>scalar</name>`, with nothing to work out. */
  readonly isPlain: boolean;
  readonly isPlainAttribute: boolean;
  /** Whether a field is an element, whatever its value. */
  readonly isAlwaysElement: boolean;
  /** False for an ignored field, whose getter need not run. */
  readonly takesValue: boolean;
  /** Whether a list or object can be written as its JSON text goes by. */
  readonly isTranscribable: boolean;
  /** Whether an object's slot has to come from `forObject`. */
  readonly dependsOnObject: boolean;
  readonly firstField = new Guess<Slot>();
  readonly nextField = new Guess<Slot>();
  isCached = false;
  /** Whether the objects here have turned out to have a few named fields. */
  holdsRecords = false;
  private items: Slot | undefined = undefined;
  private json: JsonKey | undefined = undefined;
  private lastClass: Mapping = NO_MAPPING;
  private forLastClass: Slot = this;
  private byClass: WeakMap<Mapping, Slot> | undefined = undefined;
  private byVariant: Map<string, Slot> | undefined = undefined;
  private byName: Map<string, Slot> | undefined = undefined;

  /**
   * @param key For an item, that of its list.
   * @param name Undefined for an `entry`.
   */
  constructor(
    readonly key: string,
    name: Name | undefined,
    readonly layout: Layout,
    private readonly kind: Kind,
    { role, rank, isWild }: Part = AN_ELEMENT,
  ) {
    const { mapping, bindings, constants, layouts, handedDown, format } = layout;
    this.name = name ?? ENTRY;
    this.isEntry = name === undefined;
    this.role = role;
    this.rank = rank;
    this.isWild = isWild;
    this.value = mapping.value;
    this.itemNamer =
      typeof mapping.item === 'function' && mapping.items?.name === undefined
        ? mapping.item
        : undefined;
    this.isUnwrapped = mapping.wrapped === false;
    this.omitsEmpty = kind === 'field' && handedDown.omitEmpty;
    this.hasBareTag =
      name?.prefix === '' &&
      name.highestCode <= layouts.naming.charset.maxCode &&
      bindings.length + constants.length === 0 &&
      mapping.refusal === undefined;
    this.isPlain =
      this.hasBareTag &&
      (this.value ?? format) === undefined &&
      mapping.cdata !== true &&
      !this.omitsEmpty;
    this.isPlainAttribute = this.isPlain && role === 'attribute' && !this.name.declaresNamespace;
    this.isAlwaysElement = role === 'element' && !this.omitsEmpty && !isWild;
    this.dependsOnObject = typeof mapping.type === 'function' || mapping.variants !== undefined;
    this.takesValue = role !== 'ignored' || isWild;
    this.isTranscribable =
      (this.isAlwaysElement || !this.takesValue) &&
      (this.value ?? this.itemNamer ?? mapping.sequence?.arrange) === undefined &&
      typeof mapping.type !== 'function';
  }

  get itemSlot(): Slot {
    return (this.items ??= this.createItemSlot());
  }

  /** This slot with no mapping. */
  get unshaped(): Slot {
    return this.with(this.layout.inside(NO_MAPPING), ENTRY);
  }

  get jsonKey(): JsonKey {
    return (this.json ??= new JsonKey(this.key));
  }

  /** This slot, for a value whose class has this mapping. */
  forClass(classMapping: Mapping): Slot {
    if (classMapping === NO_MAPPING) return this;
    if (classMapping === this.lastClass) return this.forLastClass;
    let slot = this.byClass?.get(classMapping);
    if (slot === undefined) {
      const name = this.kind.startsWith('default') ? classMapping.name : undefined;
      slot = this.with(this.layout.overClass(classMapping), name);
      (this.byClass ??= new WeakMap()).set(classMapping, slot);
    }
    this.lastClass = classMapping;
    return (this.forLastClass = slot);
  }

  /** This slot, shaped by the class that its `type` names, or by the variant that the object names. */
  forObject(variantName: unknown): Slot {
    const { mapping } = this.layout;
    if (typeof mapping.type === 'function') {
      const prototype = prototypeOfClass(mapping.type(), `What the type of ${this.key} returns`);
      return this.forClass(classMappingOf(prototype));
    }
    if (variantName === undefined || variantName === null) return this;
    const name = typeof variantName === 'string' ? variantName : '';
    let slot = this.byVariant?.get(name);
    if (slot === undefined) {
      const variant = mapping.variants?.(name);
      if (variant === undefined) throw unknownVariant(variantName);
      slot = this.with(this.layout.inside(withVariant(mapping, variant)));
      (this.byVariant ??= new Map()).set(name, slot);
    }
    return slot;
  }

  /** This item's slot, under the name that an `item` function gave. */
  named(given: unknown): Slot {
    if (given === undefined) return this;
    let slot = typeof given === 'string' ? this.byName?.get(given) : undefined;
    if (slot === undefined) {
      const name = Name.of(given);
      if (name.prefix === 'xmlns') throw invalidName(given);
      slot = new Slot(this.key, name, this.layout, 'item');
      if (this.byName === undefined || this.byName.size >= MOST_RENAMED) this.byName = new Map();
      if (name.text.length <= LONGEST_CACHED_NAME) this.byName.set(name.text, slot);
    }
    return slot;
  }

  /** Cuts the links that would keep a dropped table alive. */
  retire(): void {
    this.isCached = false;
    this.firstField.forget();
    this.nextField.forget();
    this.items = this.byClass = undefined;
    this.lastClass = NO_MAPPING;
    this.forLastClass = this;
  }

  private with(layout: Layout, name = this.isEntry ? undefined : this.name): Slot {
    return new Slot(this.key, name, layout, this.kind, this);
  }

  private createItemSlot(): Slot {
    const { key, kind, layout, isEntry } = this;
    const { itemLayout, layouts } = layout;
    const { naming } = layouts;
    const { list, ...mapping } = layout.mapping;
    if (list === false && impliesList(mapping) !== true && layout.handedDown.unmapped === 'throw') {
      throw new Fault('XML_INVALID_VALUE', 'A list stands where there is room for one value');
    }
    const item = (name: Name | undefined): Slot => new Slot(key, name, itemLayout, 'item');
    if (itemLayout.mapping.name !== undefined) return item(itemLayout.mapping.name);
    if (kind !== 'field' && kind !== 'item') {
      return new Slot(key, naming.strayItem, itemLayout, 'default item');
    }
    // With no wrapper to carry the key, each item does.
    if (isEntry) return item(this.isUnwrapped ? undefined : naming.strayItem);
    if (kind === 'item') return item(this.name);
    return item(nameOfItems(key, layout.mapping, naming) ?? this.name);
  }
}

// Mappings made ready to write. All that can be worked out once, for a key or a class, is kept here.
import {
  type Constant,
  itemMappingOf,
  type Mapping,
  mappingOf,
  merge,
  NO_MAPPING,
  type Resolve,
} from '../mapping/model.js';
import { LONGEST_CACHED_NAME, Name } from '../xml/names.js';
import type { Binding } from '../xml/namespaces.js';
import { Guess } from './guess.js';
import { nameOfField, nameOfItems, type Naming } from './naming.js';

/** Keys come from data, so each table of them is bounded. */
const MOST_SLOTS = 2048;
const MOST_ARRANGED_KEYS = 256;
const ENTRY = Name.of('entry');

/** The layouts for one way of naming. There is one for each mapping, so data cannot add any. */
export class Layouts {
  private readonly byMapping = new WeakMap<Mapping, Layout>();

  constructor(readonly naming: Naming) {}

  of(mapping: Mapping): Layout {
    let layout = this.byMapping.get(mapping);
    if (layout === undefined) this.byMapping.set(mapping, (layout = new Layout(mapping, this)));
    return layout;
  }
}

/** What a mapping says about an element's start tag and content. */
export class Layout {
  readonly bindings: readonly Binding[];
  readonly constants: readonly Constant[];
  /** Whether fields cannot simply be written as they come. */
  readonly needsArranging: boolean;
  readonly hasTextField: boolean;
  private readonly slots = new Map<string, Slot>();
  private readonly byClass = new WeakMap<Mapping, Layout>();
  private items: Layout | undefined = undefined;
  private last: { readonly keys: readonly string[]; readonly slots: Slot[] } | undefined =
    undefined;

  constructor(
    readonly mapping: Mapping,
    readonly layouts: Layouts,
  ) {
    const { xmlns, attributes, fields, order, getters } = mapping;
    this.bindings = Array.from(xmlns ?? [], ([prefix, uri]) => ({ prefix, uri }));
    this.constants = [...(attributes?.values() ?? [])];
    const roles = Array.from(fields?.values() ?? [], (field) => field.as ?? 'element');
    this.hasTextField = roles.includes('text');
    this.needsArranging = (order ?? getters) !== undefined || roles.some((it) => it !== 'element');
  }

  slotFor(key: string): Slot {
    const known = this.slots.get(key);
    if (known !== undefined) return known;

    const mapping = this.mapping.fields?.get(key) ?? NO_MAPPING;
    const name = nameOfField(key, mapping, this.layouts.naming);
    const slot = new Slot(key, name, this.layouts.of(mapping), 'field');
    if (key.length > LONGEST_CACHED_NAME) return slot;
    if (this.slots.size >= MOST_SLOTS) {
      for (const old of this.slots.values()) old.retire();
      this.slots.clear();
    }
    slot.isCached = true;
    this.slots.set(key, slot);
    return slot;
  }

  /** The slots for an object's keys: attributes first, then by `order`, without the ignored. */
  arrange(keys: readonly string[]): readonly Slot[] {
    if (this.last !== undefined && sameKeys(this.last.keys, keys)) return this.last.slots;
    const first = this.mapping.order?.filter((key) => keys.includes(key)) ?? [];
    const all = [...new Set([...first, ...keys])].map((key) => this.slotFor(key));
    const slots = [
      ...all.filter(({ role }) => role === 'attribute'),
      ...all.filter(({ role }) => role === 'element' || role === 'text'),
    ];
    const isSmall = keys.length <= MOST_ARRANGED_KEYS && all.every((slot) => slot.isCached);
    if (isSmall) this.last = { keys, slots };
    return slots;
  }

  /** This layout, over that of a value's class. */
  overClass(classMapping: Mapping): Layout {
    let layout = this.byClass.get(classMapping);
    if (layout === undefined) {
      const shape = mappingOf({ ...classMapping, name: undefined, value: undefined });
      layout = this.layouts.of(merge(shape, this.mapping));
      this.byClass.set(classMapping, layout);
    }
    return layout;
  }

  get itemLayout(): Layout {
    return (this.items ??= this.layouts.of(itemMappingOf(this.mapping)));
  }
}

function sameKeys(one: readonly string[], other: readonly string[]): boolean {
  if (one.length !== other.length) return false;
  for (let index = 0; index < one.length; index++) if (one[index] !== other[index]) return false;
  return true;
}

/** A place where a value is written: the root, a field, or a list's item. */
export class Slot {
  readonly name: Name;
  readonly isEntry: boolean;
  readonly role: 'element' | 'attribute' | 'text' | 'ignored';
  readonly value: Resolve | undefined;
  /** Whether the start tag is only a name that is sure to be valid. */
  readonly hasBareTag: boolean;
  /** Whether a scalar is written as `<name>scalar</name>`, with nothing to work out. */
  readonly isPlain: boolean;
  readonly firstField = new Guess<Slot>();
  readonly nextField = new Guess<Slot>();
  isCached = false;
  private items: Slot | undefined = undefined;
  private byClass: WeakMap<Mapping, Slot> | undefined = undefined;

  /**
   * @param name Undefined for an `entry`.
   * @param kind A `default` name gives way to the root of the value's class.
   */
  constructor(
    readonly key: string,
    name: Name | undefined,
    readonly layout: Layout,
    private readonly kind: 'field' | 'item' | 'root' | 'default root' | 'default item',
  ) {
    const { mapping, bindings, constants, layouts } = layout;
    this.name = name ?? ENTRY;
    this.isEntry = name === undefined;
    this.role = mapping.ignore === true ? 'ignored' : (mapping.as ?? 'element');
    this.value = mapping.value;
    this.hasBareTag =
      name?.prefix === '' &&
      name.highestCode <= layouts.naming.charset.maxCode &&
      bindings.length + constants.length === 0;
    this.isPlain = this.hasBareTag && this.value === undefined && mapping.cdata !== true;
  }

  /** This slot, for a value whose class has a mapping. */
  forClass(classMapping: Mapping): Slot {
    let slot = this.byClass?.get(classMapping);
    if (slot === undefined) {
      const own = this.isEntry ? undefined : this.name;
      const name = this.kind.startsWith('default') ? (classMapping.name ?? own) : own;
      slot = new Slot(this.key, name, this.layout.overClass(classMapping), this.kind);
      (this.byClass ??= new WeakMap()).set(classMapping, slot);
    }
    return slot;
  }

  get itemSlot(): Slot {
    return (this.items ??= this.createItemSlot());
  }

  /** Cuts the links that would keep a dropped table alive. */
  retire(): void {
    this.isCached = false;
    this.firstField.forget();
    this.nextField.forget();
    this.items = this.byClass = undefined;
  }

  private createItemSlot(): Slot {
    const { key, kind, layout } = this;
    const { itemLayout, layouts, mapping } = layout;
    const { name } = itemLayout.mapping;
    if (name !== undefined) return new Slot(key, name, itemLayout, 'item');
    if (kind === 'item' && !this.isEntry) return new Slot(key, this.name, itemLayout, 'item');
    if (kind !== 'field' && kind !== 'item') {
      return new Slot(key, layouts.naming.strayItem, itemLayout, 'default item');
    }
    if (!this.isEntry) {
      return new Slot(key, nameOfItems(key, layouts.naming) ?? this.name, itemLayout, 'item');
    }
    // With no wrapper to carry the key, each item does.
    const stray = mapping.wrapped === false ? undefined : layouts.naming.strayItem;
    return new Slot(key, stray, itemLayout, 'item');
  }
}

// Mappings made ready to write. All that can be worked out once, for a key or a class, is kept here.
import {
  type Constant,
  itemMappingOf,
  type Mapping,
  mappingOf,
  merge,
  NO_MAPPING,
  roleOf,
  VARIANT_KEY,
} from '../mapping/model.js';
import type { Unmapped } from '../mapping/types.js';
import { LONGEST_CACHED_NAME } from '../xml/names.js';
import type { Binding } from '../xml/namespaces.js';
import { Arrangements } from './arrangements.js';
import { type Format, formatOf } from './formats.js';
import { nameOfField, type Naming } from '../options/naming.js';
import { type Role, Slot } from './slot.js';

/** Keys come from data, so each table of them is bounded. */
const MOST_SLOTS = 2048;

/** What holds for a mapping and for all inside it, until one of them says otherwise. */
export interface HandedDown {
  readonly unmapped: Unmapped;
  readonly omitEmpty: boolean;
  readonly keyPrefix: string;
}

/** The layouts for one way of naming. They come from mappings alone, so data cannot add any. */
export class Layouts {
  private readonly byMapping = new WeakMap<Mapping, Map<string, Layout>>();

  constructor(readonly naming: Naming) {}

  of(mapping: Mapping, around: HandedDown): Layout {
    const {
      unmapped = around.unmapped,
      omitEmpty = around.omitEmpty,
      keyPrefix = around.keyPrefix,
    } = mapping;
    const id = `${unmapped} ${String(omitEmpty)} ${keyPrefix}`;
    const known = this.byMapping.get(mapping) ?? new Map<string, Layout>();
    let layout = known.get(id);
    if (layout === undefined) {
      layout = new Layout(mapping, { unmapped, omitEmpty, keyPrefix }, this);
      this.byMapping.set(mapping, known.set(id, layout));
    }
    return layout;
  }
}

/** What a mapping says about an element's start tag and content. */
export class Layout {
  readonly bindings: readonly Binding[];
  readonly constants: readonly Constant[];
  /** For a scalar as the whole content. */
  readonly format: Format | undefined;
  /** Unset where fields can simply be written as they come. */
  readonly arrangements: Arrangements<Slot> | undefined;
  /** Whether an object's own keys do not tell what is written, and in which order. */
  readonly needsWholeObject: boolean;
  private readonly places: ReadonlyMap<string, number>;
  private readonly slots = new Map<string, Slot>();
  private readonly byClass = new WeakMap<Mapping, Layout>();

  constructor(
    readonly mapping: Mapping,
    readonly handedDown: HandedDown,
    readonly layouts: Layouts,
  ) {
    const { xmlns, attributes, order, getters } = mapping;
    this.bindings = Array.from(xmlns ?? [], ([prefix, uri]) => ({ prefix, uri }));
    this.constants = [...(attributes?.values() ?? [])];
    this.places = new Map(Array.from(new Set(order), (key, place) => [key, 2 * place]));
    const fields = [...(mapping.fields?.values() ?? [])];
    const text = fields.find((field) => field.as === 'text');
    this.format = formatOf(mapping) ?? (text && formatOf(text));
    const needsArranging =
      (order ?? getters) !== undefined || fields.some(({ as = 'element' }) => as !== 'element');
    this.needsWholeObject = (getters ?? mapping.sequence?.arrange) !== undefined;
    this.arrangements = needsArranging ? new Arrangements(this) : undefined;
  }

  slotFor(key: string): Slot {
    const known = this.slots.get(key);
    if (known !== undefined) return known;

    const slot = this.createSlot(key);
    if (key.length > LONGEST_CACHED_NAME) return slot;
    if (this.slots.size >= MOST_SLOTS) {
      for (const old of this.slots.values()) old.retire();
      this.slots.clear();
    }
    slot.isCached = true;
    this.slots.set(key, slot);
    return slot;
  }

  /** This layout, over that of a value's class. */
  overClass(classMapping: Mapping): Layout {
    let layout = this.byClass.get(classMapping);
    if (layout === undefined) {
      const shape = mappingOf({ ...classMapping, name: undefined, value: undefined });
      layout = this.inside(merge(shape, mappingOf({ ...this.mapping, type: this.scalarType })));
      this.byClass.set(classMapping, layout);
    }
    return layout;
  }

  get itemLayout(): Layout {
    return this.inside(itemMappingOf(this.mapping));
  }

  inside(mapping: Mapping): Layout {
    return this.layouts.of(mapping, this.handedDown);
  }

  /** A class as the `type` gives way to the class that a value has. */
  private get scalarType(): Mapping['type'] {
    const { type } = this.mapping;
    return typeof type === 'function' ? undefined : type;
  }

  private createSlot(key: string): Slot {
    const { fields, others, wildcard } = this.mapping;
    const own = fields?.get(key);
    const named = own ?? (key === VARIANT_KEY ? undefined : wildcard?.fields().get(key));
    const mapping = named ?? others?.(key) ?? NO_MAPPING;
    const role = named === undefined ? this.roleOfUnnamed(key) : roleOf(named);
    const isWild = own === undefined && wildcard !== undefined && role !== 'variant';
    // Places count in twos, which leaves room for a wildcard between them.
    const last = 2 * this.places.size;
    const place = this.places.get(key) ?? (isWild ? 2 * wildcard.at - 1 : last);
    const name = nameOfField(key, mapping, this.layouts.naming, this.handedDown.keyPrefix);
    const field = { role, rank: role === 'attribute' ? place - last - 2 : place, isWild };
    return new Slot(key, name, this.inside(mapping), 'field', field);
  }

  private roleOfUnnamed(key: string): Role {
    const { fields, wildcard, variants } = this.mapping;
    const { unmapped } = this.handedDown;
    if (variants !== undefined && key === VARIANT_KEY) return 'variant';
    if (fields === undefined || unmapped === 'keep') return 'element';
    if (unmapped === 'omit') return 'ignored';
    return wildcard?.takesKeys === true ? 'element' : 'refused';
  }
}

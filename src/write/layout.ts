// A layout is a mapping made ready to write: what it says about a start tag, and about each field.
import { isLosslessKey } from '../mapping/lossless.js';
import { wrappedIfAsked } from '../mapping/layers.js';
import {
  type Arrange,
  type Choice,
  type ClassGetter,
  type Constant,
  type ItemNamer,
  itemNamerOf,
  type Mapping,
  NO_MAPPING,
  roleOf,
  VARIANT_KEY,
} from '../mapping/model.js';
import type { Unmapped } from '../mapping/types.js';
import type { Naming } from '../options/naming.js';
import type { Binding } from '../xml/namespaces.js';
import { Cache } from './cache.js';
import { type Format, formatOf } from './formats.js';

/** What holds for a mapping and for all inside it, until one of them says otherwise. */
export interface Inherited {
  readonly naming: Naming;
  readonly unmapped: Unmapped;
  readonly omitEmpty: boolean;
  readonly keyPrefix: string;
}

export type Role =
  | 'element'
  | 'attribute'
  | 'text'
  /** Its value is not even read, so its getter does not run. */
  | 'ignored'
  /** Its value is not written as a field: it names an `xsi:type`, or it stands at a wildcard. */
  | 'unwritten'
  /** One of the keys that `lossless` adds, such as `xmlOrder`. */
  | 'lossless'
  /** A key that `unmapped: 'throw'` does not let through. */
  | 'refused';

/** What a field is to the object that holds it. */
export interface Part {
  readonly role: Role;
  /** Where the mapping's `order` has it. */
  readonly position: number;
  /** Whether it stands at the object's wildcard, where builder elements replace the field. */
  readonly isWild: boolean;
}

/** Its position comes before the first child, since some of these keys add to the start tag. */
const LOSSLESS_PART: Part = { role: 'lossless', position: -2, isWild: false };

/** It repeats parts of its mapping, because mappings have so many shapes that V8 reads them slowly. */
export class Layout {
  // The start tag.
  readonly bindings: readonly Binding[];
  readonly constants: readonly Constant[];
  readonly refusal: string | undefined;

  // A scalar or null as the whole content.
  readonly format: Format | undefined;
  /** The mapping of the text, where that spells bytes or a list in a way of its own. */
  readonly spelled: Mapping | undefined;
  readonly isCdata: boolean;
  readonly nulls: Mapping['nulls'];

  // An object's fields, and a list's items.
  /** How many fields are attributes or text. */
  readonly inlineCount: number;
  /** False where it is enough to write the attributes first, and all in the order of their keys. */
  readonly needsSorting: boolean;
  readonly getters: Mapping['getters'];
  readonly arrange: Arrange | undefined;
  /** Under `lossless`, whitespace in mixed content is read as text, so none may be added to it. */
  readonly keepsWhitespace: boolean;
  readonly itemNamer: ItemNamer | undefined;

  // What a value can change about the mapping.
  readonly pickBranch: Choice['forValue'];
  /** Whether the branch that is picked says if this field is an attribute or an element. */
  readonly branchesOnRole: boolean;
  readonly declaredClass: ClassGetter | undefined;
  readonly hasVariants: boolean;
  readonly dependsOnValue: boolean;

  /** The position of each key of `order`. They count in twos, so a wildcard fits between two keys. */
  private readonly positions: ReadonlyMap<string, number>;

  constructor(
    readonly mapping: Mapping,
    readonly inherited: Inherited,
  ) {
    const { xmlns, attributes, order, type } = mapping;
    const fields = [...(mapping.fields?.values() ?? [])];
    const text = fields.find((field) => field.as === 'text');
    this.bindings = Array.from(xmlns ?? [], ([prefix, uri]) => ({ prefix, uri }));
    this.constants = [...(attributes?.values() ?? [])];
    this.refusal = mapping.refusal;

    this.format = formatOf(mapping) ?? (text && formatOf(text));
    this.spelled = [mapping, text].find(hasOwnSpelling);
    this.isCdata = mapping.cdata === true;
    this.nulls = mapping.nulls;

    this.inlineCount = fields.filter(({ as = 'element' }) => as !== 'element').length;
    this.getters = mapping.getters;
    this.arrange = mapping.sequence?.arrange;
    this.keepsWhitespace = text !== undefined && mapping.lossless !== undefined;
    this.needsSorting =
      (order ?? this.getters ?? this.arrange ?? mapping.lossless) !== undefined ||
      mapping.hasNilKey === true ||
      fields.some(branchesOnRole);
    this.itemNamer = itemNamerOf(mapping);

    this.pickBranch = mapping.choice?.forValue;
    this.branchesOnRole = branchesOnRole(mapping);
    this.declaredClass = typeof type === 'function' ? type : undefined;
    this.hasVariants = mapping.variants !== undefined;
    this.dependsOnValue = this.hasVariants || (this.pickBranch ?? this.declaredClass) !== undefined;

    this.positions = new Map(Array.from(new Set(order), (key, index) => [key, 2 * index]));
  }

  fieldAt(key: string): { readonly mapping: Mapping; readonly part: Part } {
    const { fields, others, wildcard, variants } = this.mapping;
    const own = fields?.get(key);
    if (own === undefined && isLosslessKey(key, this.mapping)) {
      return { mapping: NO_MAPPING, part: LOSSLESS_PART };
    }
    const listed = own ?? (key === VARIANT_KEY ? undefined : wildcard?.fields().get(key));
    const namesVariant = own === undefined && key === VARIANT_KEY && variants !== undefined;
    const isWild = own === undefined && wildcard !== undefined && !namesVariant;
    const mapped = listed === undefined ? this.roleOfUnlisted : roleOf(listed);
    const role = namesVariant || (isWild && mapped === 'ignored') ? 'unwritten' : mapped;
    const last = 2 * this.positions.size;
    const position = this.positions.get(key) ?? (isWild ? 2 * wildcard.at - 1 : last);
    return {
      mapping: wrappedIfAsked(listed ?? others?.(key) ?? NO_MAPPING, this.inherited.naming.lists),
      part: { role, position, isWild },
    };
  }

  private get roleOfUnlisted(): Role {
    const { fields, wildcard } = this.mapping;
    const { unmapped } = this.inherited;
    if (fields === undefined || unmapped === 'keep') return 'element';
    if (unmapped === 'omit') return 'ignored';
    return wildcard?.takesKeys === true ? 'element' : 'refused';
  }
}

function branchesOnRole({ choice, as = 'element' }: Mapping): boolean {
  return choice?.forValue !== undefined && choice.branches().some((it) => (it.as ?? as) !== as);
}

function hasOwnSpelling(text: Mapping | undefined): boolean {
  return text?.spelling === 'hexBinary' || text?.listItem !== undefined;
}

const inheritances = new Cache<Naming, string, Inherited>();
const layouts = new Cache<Inherited, Mapping, Layout>();

/** There is one layout for a mapping wherever it inherits the same, so recursion adds none. */
export function layoutOf(mapping: Mapping, around: Inherited): Layout {
  const { naming } = around;
  const {
    unmapped = around.unmapped,
    omitEmpty = around.omitEmpty,
    keyPrefix = around.keyPrefix,
  } = mapping;
  const id = `${unmapped} ${String(omitEmpty)} ${keyPrefix}`;
  const inherited = inheritances.get(naming, id, () => ({
    naming,
    unmapped,
    omitEmpty,
    keyPrefix,
  }));
  return layouts.get(inherited, mapping, () => new Layout(mapping, inherited));
}

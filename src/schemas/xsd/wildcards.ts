// The global elements that a type's wildcards admit are fields of that type too.
import { isPlainObject } from '../../checks.js';
import { type ChildSorter, ELEMENTS_KEY } from '../../mapping/lossless.js';
import { type Choice, type Mapping, VARIANT_KEY } from '../../mapping/model.js';
import { ContentModel } from './content-model.js';
import type { QName, SchemaNode } from './documents.js';
import { type KeyMaker, keyOf } from './keys.js';
import type { KeyOf } from './ordering.js';
import { admittedByAny, type Group, type Leaf, leavesOf, type Occurs } from './particles.js';
import { idOf, nameOf, type SchemaSet } from './schema-set.js';

/** For content that no schema describes: an element that repeats is a list, and is written so again. */
export const UNTYPED: Mapping = { wrapped: false, list: false, others: () => UNTYPED };

/** One element is a single value, and several are a list. */
export const ONE_OR_MORE: Mapping = { mayRepeat: true, wrapped: false };

/** Laid over a mapping, this hides all that its type says. */
export const NO_CONTENT: Mapping = {
  type: undefined,
  fields: undefined,
  order: undefined,
  attributes: undefined,
  wildcard: undefined,
  others: undefined,
  sequence: undefined,
  lossless: undefined,
  skipsUnknownAttributes: undefined,
  refusal: undefined,
  readAs: undefined,
  whiteSpace: undefined,
  spelling: undefined,
  listItem: undefined,
  mostFractionDigits: undefined,
  holdsPrefixes: undefined,
  enumeration: undefined,
  fitsDouble: undefined,
  typeName: undefined,
  typeDocumentation: undefined,
};

interface Context {
  readonly set: SchemaSet;
  readonly keys: KeyMaker | undefined;
  readonly isLossless: boolean;
  /** The finished mapping of a global element. */
  readonly element: (name: QName, declaration: SchemaNode, occurs: Occurs) => Mapping;
}

interface Declared {
  readonly fields: ReadonlyMap<string, Mapping>;
  /** By the id of each element's name. */
  readonly keys: ReadonlyMap<string, string>;
}

export class Wildcards {
  readonly admits: (uri: string) => boolean;
  /** Whether a declaration holds for an element of this namespace, which `skip` rules out. */
  private readonly isChecked: (uri: string) => boolean;
  /** The type's own children that are global elements, by the id of their names. */
  private readonly references = new Map<string, Leaf>();
  private known: Declared | undefined = undefined;
  private model: ContentModel | undefined = undefined;

  /**
   * @param named The type's own fields.
   * @param occurs Of each global element. Undefined if one is a value, and several are a list.
   */
  constructor(
    private readonly content: Group,
    private readonly keyOfLeaf: KeyOf,
    private readonly named: ReadonlyMap<string, Mapping>,
    private readonly occurs: Occurs | undefined,
    private readonly context: Context,
  ) {
    const leaves = leavesOf(content);
    const wildcards = leaves.filter((leaf) => leaf.kind === 'wildcard');
    for (const leaf of leaves) {
      if (leaf.kind === 'element' && leaf.declaration.isGlobal) {
        this.references.set(idOf(leaf.name), leaf);
      }
    }
    this.admits = admittedByAny(wildcards);
    this.isChecked = admittedByAny(wildcards.filter(({ skips }) => !skips));
  }

  /** There can be thousands, so they are made at their first use. */
  readonly fields = (): ReadonlyMap<string, Mapping> => this.declared.fields;

  readonly sorter = (): ChildSorter => {
    const follow = (this.model ??= new ContentModel(this.content)).follower();
    return (uri, local) => {
      const leaf = follow(uri, local);
      if (leaf?.kind !== 'wildcard') return leaf && this.keyOfLeaf(leaf);
      return this.keyAtWildcard(idOf({ uri, local }), leaf.skips) ?? ELEMENTS_KEY;
    };
  };

  private keyAtWildcard(id: string, skips: boolean): string | undefined {
    const key = this.declared.keys.get(id);
    if (this.context.isLossless) return skips ? undefined : key;
    // A field that refers to the global element takes it here too.
    const own = skips ? undefined : this.references.get(id);
    return key ?? (own && this.keyOfLeaf(own));
  }

  private get declared(): Declared {
    return (this.known ??= this.translate());
  }

  /** Where keys collide, they get their prefixes. */
  private translate(): Declared {
    const { set, keys, isLossless } = this.context;
    const isField = isLossless ? this.isChecked : this.admits;
    const taken = new Set(Array.from(this.named.values(), (it) => it.as ?? it.name?.text));
    const elements = set
      .all('element')
      .filter((it) => isField(nameOf(it).uri) && !it.is('abstract'))
      .map((it) => ({ name: nameOf(it), field: this.fieldOf(it) }))
      .filter(({ field }) => !taken.has(field.name?.text))
      .map((it) => ({ ...it, key: keyOf(it.name, 'element', keys) }));
    const counts = new Map<string, number>();
    for (const key of [...this.named.keys(), ...elements.map(({ key }) => key)]) {
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    const keyed = elements
      .map((it) => (counts.get(it.key) === 1 ? it : { ...it, key: String(it.field.name?.text) }))
      .filter(({ key }) => !this.named.has(key));
    return {
      fields: new Map(keyed.map(({ key, field }) => [key, field])),
      keys: new Map(keyed.map(({ key, name }) => [idOf(name), key])),
    };
  }

  private fieldOf(declaration: SchemaNode): Mapping {
    const name = nameOf(declaration);
    const field = this.context.element(name, declaration, this.occurs ?? { min: 0, max: 1 });
    return {
      ...field,
      ...(this.occurs === undefined && ONE_OR_MORE),
      ...(!this.isChecked(name.uri) && { choice: untypedUnlessFitting(field) }),
    };
  }
}

const NO_TYPE: Mapping = {
  ...NO_CONTENT,
  emptyText: undefined,
  variants: undefined,
  others: () => UNTYPED,
};

/** Under `skip` any content is valid, so it is read with no type. Data that fits keeps its shape. */
function untypedUnlessFitting({ fields, wildcard }: Mapping): Choice {
  const isKnown = (key: string): boolean =>
    wildcard !== undefined || key === VARIANT_KEY || fields?.has(key) === true;
  return {
    branches: () => [NO_TYPE],
    forElement: () => NO_TYPE,
    forValue: (value) =>
      isPlainObject(value) && !Object.keys(value).every(isKnown) ? NO_TYPE : undefined,
  };
}

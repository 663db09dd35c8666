// Mappings made ready to read. Shape and types may come from several, so a place has layers of them.
import type { ClassTypes } from '../mapping/class-types.js';
import {
  impliesList,
  itemMappingOf,
  type Mapping,
  mappingOf,
  NO_MAPPING,
  withVariant,
} from '../mapping/model.js';
import type { Unmapped } from '../mapping/types.js';
import { Members } from './members.js';
import type { Naming } from '../options/naming.js';

/** `open` has no type, so the document decides. */
export type Kind = 'scalar' | 'object' | 'list' | 'open';

interface Tree {
  readonly below: WeakMap<Mapping, Tree>;
  readonly places: Partial<Record<Unmapped, Place>>;
}

/** One place for each list of mappings, so that no document, however deep, can add any. */
export class Places {
  private readonly tree: Tree = { below: new WeakMap(), places: {} };

  constructor(
    readonly naming: Naming,
    readonly classTypes: ClassTypes,
  ) {}

  /** @param given The one that wins comes first. */
  of(given: readonly Mapping[], unmapped: Unmapped): Place {
    const layers = given.filter((it, index) => it !== NO_MAPPING && given.indexOf(it) === index);
    let { tree } = this;
    for (const layer of layers) {
      const below = tree.below.get(layer) ?? { below: new WeakMap(), places: {} };
      tree.below.set(layer, below);
      tree = below;
    }
    return (tree.places[unmapped] ??= new Place(layers, unmapped, this));
  }
}

/** Where an element, an attribute or text is read. */
export class Place {
  readonly layers: readonly Mapping[];
  /** Each part from the first layer that has it. */
  readonly mapping: Mapping;
  readonly kind: Kind;
  /** What text with nothing beside it is read as. Unset where that is not known, or not allowed. */
  readonly readAs: Mapping['readAs'];
  readonly unmapped: Unmapped;
  /** Whether a reader has to note more than children and text. */
  readonly hasSpecialContent: boolean;
  private items: Place | undefined = undefined;
  private known: Members | undefined = undefined;
  private readonly variants = new Map<string, Place>();

  constructor(
    given: readonly Mapping[],
    unmappedAround: Unmapped,
    readonly places: Places,
  ) {
    const isList = given.map(impliesList).find((it) => it !== undefined) === true;
    const declared = given.find((it) => it.type !== undefined)?.type;
    const ofClass =
      typeof declared === 'function' && !isList ? places.classTypes.of(declared()) : undefined;
    this.layers = ofClass === undefined ? given : [...given, ofClass];
    this.mapping = this.layers.reduceRight(
      (below, layer) => ({ ...below, ...mappingOf(layer) }),
      {},
    );
    this.unmapped = this.mapping.unmapped ?? unmappedAround;
    const { refusal, sequence, wildcard } = this.mapping;
    this.hasSpecialContent = (refusal ?? sequence ?? wildcard) !== undefined;

    const type = ofClass === undefined ? declared : ofClass.type;
    const isScalar = !isList && typeof type === 'string' && type !== 'object';
    if (isList || ofClass?.list === true) this.kind = 'list';
    else if (isScalar) this.kind = 'scalar';
    else this.kind = type === 'object' ? 'object' : 'open';
    const readAs =
      this.layers.find((it) => (it.readAs ?? it.type) !== undefined)?.readAs ?? ofClass?.readAs;
    this.readAs = readAs ?? (isScalar ? [type] : undefined);
  }

  get item(): Place {
    return (this.items ??= this.inside(this.layers.map(itemMappingOf)));
  }

  get members(): Members {
    return (this.known ??= new Members(this));
  }

  inside(layers: readonly Mapping[]): Place {
    return this.places.of(layers, this.unmapped);
  }

  /** This place under an `xsi:type`. Undefined if the mapping knows no such type. */
  variant(name: string): Place | undefined {
    if (!this.variants.has(name)) {
      const variant = this.mapping.variants?.(name);
      if (variant !== undefined) {
        this.variants.set(name, this.inside([withVariant(this.mapping, variant)]));
      }
    }
    return this.variants.get(name);
  }

  /** The URI that the mapping gives a prefix here, if it does. */
  uriOf(prefix: string): string | undefined {
    return this.layers.find((layer) => layer.xmlns?.has(prefix))?.xmlns?.get(prefix);
  }
}

// Mappings made ready to read. Shape and types may come from several, so a place has layers of them.
import { type Kind, resolveLayers, underLists } from '../mapping/layers.js';
import {
  type Choice,
  itemMappingOf,
  type Mapping,
  NO_MAPPING,
  roleOf,
  withBranch,
  withVariant,
} from '../mapping/model.js';
import type { Unmapped } from '../mapping/types.js';
import type { Name } from '../xml/names.js';
import type { Attribute } from '../xml/parser/parser.js';
import { branchesOf, isUnwrappedList, type Member, Members, type Rules } from './members.js';

/** How a value joins its object. A key that `may repeat` becomes a list once it does. */
export type Joining = 'once' | 'may repeat' | 'as item';

/** Where the value of an element, an attribute or a text goes, and the place that it is read at. */
export interface Target {
  /** Empty for the root, and for the items of a wrapped list. */
  readonly key: string;
  readonly joining: Joining;
  readonly place: Place;
  /** For `<entry key="…">`: the attribute that gave the key, and so is no data. */
  readonly keyAttribute?: Attribute;
}

interface Tree {
  readonly below: WeakMap<Mapping, Tree>;
  readonly places: Partial<Record<Unmapped, Place>>;
}

/** Makes one place for each list of mappings, so that a type that holds itself adds none. */
export class Places {
  private readonly tree: Tree = { below: new WeakMap(), places: {} };

  constructor(readonly rules: Rules) {}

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

/** All that the mappings say of one element, attribute or text. Its parts are made at first use. */
export class Place {
  /** Each part from the first layer that has it. */
  readonly mapping: Mapping;
  readonly kind: Kind;
  /** Whether no mapping says anything of it. */
  readonly isUntyped: boolean;
  /** What text with nothing beside it is read as. Unset where that is not known, or not allowed. */
  readonly readAs: Mapping['readAs'];
  readonly unmapped: Unmapped;
  readonly rules: Rules;
  readonly choice: Choice | undefined;
  /** Whether a reader has to note more than children and text. */
  readonly hasSpecialContent: boolean;
  /** The URIs that the mappings give prefixes here. */
  readonly xmlns: ReadonlyMap<string, string> | undefined;
  /** The local names that the mappings give the items of a list here. Unset if they give none. */
  readonly itemNames: readonly string[] | undefined;
  /** By position, the children that elements at this place have last had. */
  readonly lastChildren: ({ readonly name: Name; readonly target: Target } | undefined)[] = [];
  private readonly layers: readonly Mapping[];
  private knownMembers: Members | undefined = undefined;
  private knownItem: Target | undefined = undefined;
  private knownUntyped: Place | undefined = undefined;
  private readonly targets = new Map<Member, Target>();
  private readonly variants = new Map<string, Place>();
  private readonly branches = new WeakMap<Mapping, Place>();

  constructor(
    private readonly given: readonly Mapping[],
    unmappedAround: Unmapped,
    private readonly places: Places,
  ) {
    this.rules = places.rules;
    const { layers, mapping, kind, readAs } = resolveLayers(given, this.rules.classTypes);
    this.layers = layers;
    this.mapping = mapping;
    this.kind = kind;
    this.isUntyped = layers.length === 0;
    this.readAs = readAs;
    this.unmapped = mapping.unmapped ?? unmappedAround;
    this.choice = mapping.choice;
    this.hasSpecialContent =
      (mapping.refusal ?? mapping.sequence ?? mapping.lossless) !== undefined;
    const bindings = layers.toReversed().flatMap(({ xmlns }) => [...(xmlns ?? [])]);
    this.xmlns = bindings.length === 0 ? undefined : new Map(bindings);
    this.itemNames = kind === 'list' ? itemNamesOf(layers) : undefined;
  }

  get members(): Members {
    return (this.knownMembers ??= new Members(this.layers, this.rules));
  }

  /** For each child of a list. */
  get item(): Target {
    return (this.knownItem ??= targetAt(this.inside(this.layers.map(itemMappingOf))));
  }

  /** For a child that has no type. */
  get untyped(): Place {
    return (this.knownUntyped ??= this.inside([]));
  }

  targetOf(member: Member): Target {
    let target = this.targets.get(member);
    if (target === undefined) {
      this.targets.set(member, (target = this.fieldTarget(member.key, member.layers)));
    }
    return target;
  }

  /** For any key. Nothing is kept of one that no field has, since it comes from the document. */
  targetOfKey(key: string): Target {
    const member = this.members.byKey.get(key);
    if (member !== undefined) return this.targetOf(member);
    const layers = this.members.layersOfOther(key);
    if (layers !== undefined) return this.fieldTarget(key, layers);
    return { key, joining: 'may repeat', place: this.untyped };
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

  /** This place once its `choice` is made. With no branch, it is the same place with no choice. */
  branch(branch = NO_MAPPING): Place {
    let place = this.branches.get(branch);
    if (place === undefined) {
      const holder = this.layers.find(({ choice }) => choice !== undefined) ?? NO_MAPPING;
      const layers = this.given.includes(holder)
        ? this.given.map((it) => (it.choice === this.choice ? withBranch(it, branch) : it))
        : // The choice is that of a class, and naming the class as the type would bring it back.
          [...this.given.map(({ type, ...rest }) => rest), withBranch(holder, branch)];
      this.branches.set(branch, (place = this.inside(layers)));
    }
    return place;
  }

  private inside(layers: readonly Mapping[]): Place {
    return this.places.of(layers, this.unmapped);
  }

  private fieldTarget(key: string, layers: readonly Mapping[]): Target {
    const place = this.inside(layers);
    const [shape = NO_MAPPING] = layers;
    if (isUnwrappedList(shape)) return { key, joining: 'as item', place: place.item.place };
    const isUntyped = place.kind === 'open' && place.readAs === undefined;
    const mayRepeat = place.mapping.mayRepeat ?? (isUntyped && roleOf(shape) === 'element');
    return { key, joining: mayRepeat ? 'may repeat' : 'once', place };
  }
}

export function targetAt(place: Place): Target {
  return { key: '', joining: 'once', place };
}

/** A target once the choice of its place is made. A branch may make its element one of several. */
export function targetUnder(branch: Mapping | undefined, target: Target): Target {
  const { key, joining } = target;
  const place = target.place.branch(branch);
  if (branch === undefined || joining === 'as item') return { ...target, place };
  const { naming, classTypes } = place.rules;
  const [shape = branch] =
    place.kind === 'list' ? underLists([branch], naming.lists, classTypes) : [];
  if (key !== '' && isUnwrappedList(shape)) {
    return { ...target, joining: 'as item', place: place.item.place };
  }
  const mayRepeat = place.mapping.mayRepeat ?? (place.kind === 'open' && joining === 'may repeat');
  return { ...target, joining: mayRepeat ? 'may repeat' : 'once', place };
}

function itemNamesOf(layers: readonly Mapping[]): string[] | undefined {
  if (typeof layers[0]?.item === 'function') return undefined;
  const named = layers.map(itemMappingOf).find(({ name }) => name !== undefined);
  return named && [named, ...branchesOf(named)].flatMap(({ name }) => name?.local ?? []);
}

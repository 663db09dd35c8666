// Decides what is written for a value: a resolver's result, a built-in form, or what its JSON has.
//
// A value has up to three versions on its way in, and one on its way out. Take a `User` in an object
// whose `toJSON` copies it, under a replacer that drops `password`:
// - `original` is what the app's own object has at that path: the User. It only tells the class.
// - `serialized` is what JSON.stringify met there: the copy, which still has the password.
// - `value` is what the filter has let through: the copy without the password.
// - `data` is what is written: the value after its resolver, its `toJSON` or its built-in form.
// With no filter and no parent's `toJSON`, the first three are one object.
import { hasMadeNodes } from '../builder/node.js';
import { isObject } from '../checks.js';
import { allDefinitions } from '../mapping/classes.js';
import { hasFieldResolvers } from '../mapping/compile.js';
import { type Mapping, NO_MAPPING, type Resolve } from '../mapping/model.js';
import type { Resolvers } from '../mapping/resolvers.js';
import { expanded, xmlFormOf } from './built-in.js';
import {
  instanceBehind,
  isStockDate,
  isStockList,
  mappingOfValue,
  ordinaryMappingOf,
} from './classes.js';
import { Comparison, type VisiblePart } from './comparison.js';
import { afterToJson, jsonViewOf, type Key, normalize } from './json-view.js';
import { isInstance, withoutReference } from './originals.js';
import type { Replacements } from './replacements.js';
import { Shown } from './shown.js';
import { Source } from './source.js';
import type { Trail } from './trail.js';

interface Rules {
  /** A response shows only what its JSON shows. */
  readonly isResponse: boolean;
  readonly resolvers: Resolvers | undefined;
}

/** Where a value stands: the key that a resolver is told, and the `value` of the field's mapping. */
interface Place {
  readonly key: string;
  readonly resolver: Resolve | undefined;
}

export class Viewer {
  /** False if a resolver is given for strings, numbers or booleans. */
  readonly leavesScalars: boolean;
  private readonly resolvers: Resolvers | undefined;
  readonly isResponse: boolean;
  private replacements: Replacements | undefined = undefined;
  /** Made at its first use, by `comparison`. */
  private compared: Comparison | undefined = undefined;

  constructor(
    rules: Rules,
    private readonly trail: Trail,
  ) {
    this.resolvers = rules.resolvers;
    this.isResponse = rules.isResponse;
    this.leavesScalars = rules.resolvers?.coversScalars !== true;
  }

  /** Takes what is known of the filter that the next value has been through. */
  follow(replacements: Replacements | undefined): void {
    this.replacements = replacements?.isEmpty === false ? replacements : undefined;
    this.compared = undefined;
  }

  /** Returns the class mapping of a list or object that is written as it is, and undefined for any other. */
  ordinaryMappingOf(value: object): Mapping | undefined {
    if (this.hasResolver(value)) return undefined;
    return Array.isArray(value) && isStockList(value) ? NO_MAPPING : ordinaryMappingOf(value);
  }

  isOrdinaryList(list: readonly unknown[]): boolean {
    return isStockList(list) && !this.hasResolver(list);
  }

  isOrdinaryDate(value: unknown): value is Date {
    return isObject(value) && isStockDate(value) && !this.hasResolver(value);
  }

  /** False if no original can change a scalar field, so that none has to be looked up. */
  get mindsScalarFields(): boolean {
    return this.resolvers !== undefined || allDefinitions.someShapesScalars || hasMadeNodes();
  }

  /** Whether a scalar in the JSON is all that there is to write of its original. */
  addsNothing(original: unknown): boolean {
    if (!isObject(original)) return typeof original !== 'bigint' || !this.hasResolver(original);
    if (this.isOrdinaryDate(original)) return true;
    const entity = withoutReference(original);
    if (this.hasResolver(entity) || mappingOfValue(entity) !== NO_MAPPING) return false;
    return xmlFormOf(original) === undefined;
  }

  /** Whether neither `resolvers` nor the class of its original has a say in a scalar. */
  isFinal(scalar: unknown, key: Key, source: Source | undefined): boolean {
    if (!this.leavesScalars) return false;
    if (source === undefined || (typeof key === 'string' && !this.mindsScalarFields)) return true;
    const serialized = source.serializedAt(key, scalar);
    return this.addsNothing(source.originalAt(key, serialized, this.resolvers !== undefined));
  }

  /** Decides what is written for a member of `source`. With no source, the value is its own original. */
  show(place: Place, key: Key, value: unknown, source: Source | undefined): Shown {
    if (source === undefined) return this.showFiltered(place, key, value, value);
    const serialized = source.serializedAt(key, value);
    const mayBeResolved = (place.resolver ?? this.resolvers) !== undefined;
    const original = source.originalAt(key, serialized, mayBeResolved);
    if (original !== serialized) this.replacements?.noteGuess(original, serialized, source.holder);
    return this.complete(place, new Shown(key, value, original), serialized);
  }

  /** Decides what is written for a value that a filter has made of `original`. */
  showFiltered(place: Place, key: Key, value: unknown, original: unknown): Shown {
    return this.complete(place, new Shown(key, value, original), original);
  }

  /** Returns what is written for each item of a list. */
  itemsOf({ key }: Place, list: Shown): unknown[] {
    const place = { key, resolver: undefined };
    this.trail.enter(list);
    const show = (item: unknown, index: number): unknown =>
      this.show(place, index, item, list.source).data;
    const items = Array.from(list.data as unknown[], show);
    this.trail.leave();
    return items;
  }

  /**
   * Whether it matters which original each item of a list is paired with. With no class mapping and
   * no resolver, an original only gives a built-in form, and that is compared with the JSON first.
   */
  private get mindsOrder(): boolean {
    return this.resolvers !== undefined || allDefinitions.count > 0 || hasFieldResolvers();
  }

  private get comparison(): Comparison {
    return (this.compared ??= new Comparison(this.replacements));
  }

  private hasResolver(value: unknown): boolean {
    return this.resolvers?.find(instanceBehind(value)) !== undefined;
  }

  /** Fills in the class, the data and the source of a new `Shown`. */
  private complete(place: Place, shown: Shown, serialized: unknown): Shown {
    const { replacements } = this;
    // If a filter has put another instance in this place, that one is the original.
    const successor =
      replacements === undefined ? serialized : replacements.successorOf(serialized);
    if (successor !== serialized && isObject(serialized)) shown.original = successor;
    const { original } = shown;
    const mayBeOrdinary = place.resolver === undefined && successor === original;
    const ordinary =
      mayBeOrdinary && isObject(original) ? this.ordinaryMappingOf(original) : undefined;
    shown.classMapping = ordinary ?? mappingOfValue(withoutReference(original));
    let holder = original;
    if (ordinary === undefined) {
      this.resolve(place, shown);
      holder = this.view(shown, shown.resolved === undefined ? successor : shown.data);
    }
    if (isObject(shown.data) && shown.data !== shown.original) {
      if (shown.resolved === undefined) holder = replacements?.resultOf(serialized) ?? holder;
      shown.source = new Source(shown.data, holder, shown.original, this.mindsOrder);
    }
    return shown;
  }

  /** Sets the data to the result of the value's resolver, if it has one that may run. */
  private resolve(place: Place, shown: Shown): void {
    const { key, value, classMapping } = shown;
    if ((place.resolver ?? this.resolvers ?? classMapping.value) === undefined) return;
    const original = instanceBehind(withoutReference(shown.original));
    // Outside a response, a plain value that a parent's toJSON has changed is resolved as changed.
    const takesOriginal =
      this.isResponse || isInstance(original) || this.comparison.isSame(value, original, key);
    const from = takesOriginal ? original : value;
    if (from === null || ['undefined', 'function', 'symbol'].includes(typeof from)) return;

    const resolver = place.resolver ?? this.resolvers?.find(from) ?? classMapping.value;
    if (resolver === undefined || this.trail.isInsideResultOf(resolver, from)) return;
    const visible = this.isResponse ? this.visiblePartOf(from, shown, place) : whole(from);
    if (visible === undefined) return;
    try {
      // From here on, the result is the data and its own original.
      shown.data = resolver(visible.value, { key: place.key, owner: this.trail.owner });
    } catch (error) {
      // A stand-in lacks private fields and what the JSON hides, so its methods may fail.
      if (visible.hasStandIn) return;
      throw error;
    }
    shown.original = shown.data;
    shown.resolved = { by: resolver, from };
  }

  /** What a resolver may see in a response. Undefined if it may not run. */
  private visiblePartOf(from: unknown, shown: Shown, place: Place): VisiblePart | undefined {
    const { key, value, original } = shown;
    const json = jsonViewOf(value, key);
    if (json === undefined) return undefined;
    if (this.comparison.showsWhole(value, original, key)) return whole(from);
    const canBeTrimmed =
      place.resolver !== undefined && isObject(original) && !isInstance(original);
    return canBeTrimmed && isObject(json)
      ? this.comparison.visiblePartOf(value, original, key)
      : undefined;
  }

  /**
   * Sets the data to its JSON view or its built-in form. Returns the holder of its members, which is
   * `serialized` after its `toJSON`.
   */
  private view(shown: Shown, serialized: unknown): unknown {
    const { key, data: value, original } = shown;
    const form = isObject(original) ? xmlFormOf(original) : undefined;
    if (form !== undefined && this.comparison.isSame(value, original, key)) {
      shown.data = form;
      return original;
    }

    const json = afterToJson(value, key);
    const view = normalize(json);
    shown.data = this.isResponse || !isObject(view) ? view : expanded(view);
    const isFromText = serialized !== value;
    let holder = json;
    if (isFromText) holder = isObject(view) ? afterToJson(serialized, key) : undefined;

    // A resolver's result may have a class of its own. The class of what toJSON returns comes last.
    const ofResult = shown.resolved === undefined ? NO_MAPPING : mappingOfValue(original);
    if (ofResult !== NO_MAPPING) shown.classMapping = ofResult;
    if (shown.classMapping === NO_MAPPING) shown.classMapping = mappingOfValue(holder);
    return isFromText ? holder : shown.data;
  }
}

function whole(value: unknown): VisiblePart {
  return { value, hasStandIn: false };
}

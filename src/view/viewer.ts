// Decides what is written for a value: a resolver's result, a built-in form, or what its JSON has.
//
// Under a filter, such as a replacer or a response schema, a value comes in up to three versions:
// - The `value` is what the filter has let through. Only this is data.
// - The `serialized` value is what the filter was given, which a parent's `toJSON` may have made.
// - The `original` is what the app's own object has at that path. It tells the class.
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
   * Whether an original can give a mapping or reach a resolver. If not, it only gives a built-in form,
   * and that is compared with the JSON first.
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

  /** @param given What the serializer was given here. Outside JSON text, the value itself. */
  private complete(place: Place, shown: Shown, given: unknown): Shown {
    const serialized =
      this.replacements === undefined ? given : this.replacements.successorOf(given);
    if (serialized !== given && isObject(given)) shown.original = serialized;
    const { original } = shown;
    const mayBeOrdinary = place.resolver === undefined && serialized === original;
    const ordinary =
      mayBeOrdinary && isObject(original) ? this.ordinaryMappingOf(original) : undefined;
    shown.classMapping = ordinary ?? mappingOfValue(withoutReference(original));
    let json = original;
    if (ordinary === undefined) {
      this.resolve(place, shown);
      json = this.view(shown, shown.resolved === undefined ? serialized : shown.data);
    }
    if (isObject(shown.data) && shown.data !== shown.original) {
      const watched = shown.resolved === undefined ? this.replacements?.resultOf(given) : undefined;
      shown.source = new Source(shown.data, watched ?? json, shown.original, this.mindsOrder);
    }
    return shown;
  }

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

  /** Sets the data to the value's JSON view or built-in form. Returns `serialized` after its `toJSON`. */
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
    const read = !isFromText ? json : isObject(view) ? afterToJson(serialized, key) : undefined;

    // A resolver's result may have a class of its own. The class of what toJSON returns comes last.
    const ofResult = shown.resolved === undefined ? NO_MAPPING : mappingOfValue(original);
    if (ofResult !== NO_MAPPING) shown.classMapping = ofResult;
    if (shown.classMapping === NO_MAPPING) shown.classMapping = mappingOfValue(read);
    return isFromText ? read : shown.data;
  }
}

function whole(value: unknown): VisiblePart {
  return { value, hasStandIn: false };
}

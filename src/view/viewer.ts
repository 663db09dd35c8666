// Decides what is written for a value: a resolver's result, a built-in form, or its JSON view.
import { hasMadeNodes } from '../builder/node.js';
import { isObject } from '../checks.js';
import { allDefinitions } from '../mapping/classes.js';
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
import { Comparison } from './comparison.js';
import { afterToJson, jsonViewOf, normalize } from './json-view.js';
import { isInstance, withoutReference } from './originals.js';
import { Shown } from './shown.js';
import type { Trail } from './trail.js';

interface Rules {
  /** A response shows only what its JSON shows. */
  readonly isResponse: boolean;
  readonly resolvers: Resolvers | undefined;
}

/** Where a value stands: the key that a resolver is told, and the field's own `value`. */
interface Place {
  readonly key: string;
  readonly value: Resolve | undefined;
}

type Key = string | number;

export class Viewer {
  /** Whether a string, a number or a boolean may be written with no further question. */
  readonly leavesScalars: boolean;
  private readonly resolvers: Resolvers | undefined;
  private readonly isResponse: boolean;
  private compared: Comparison | undefined = undefined;

  constructor(
    rules: Rules,
    private readonly trail: Trail,
  ) {
    this.resolvers = rules.resolvers;
    this.isResponse = rules.isResponse;
    this.leavesScalars = rules.resolvers?.coversScalars !== true;
  }

  /** The class mapping of a list or object that is written just as it is. Else undefined. */
  ordinaryMappingOf(value: object): Mapping | undefined {
    return this.hasResolver(value) ? undefined : ordinaryMappingOf(value);
  }

  isOrdinaryList(list: readonly unknown[]): boolean {
    return isStockList(list) && !this.hasResolver(list);
  }

  isOrdinaryDate(value: unknown): value is Date {
    return isObject(value) && isStockDate(value) && !this.hasResolver(value);
  }

  /** False where `addsNothing` is sure of each field, whose original then need not be looked up. */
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

  /** As `addsNothing`, for a member of `source`. */
  addsNothingAt(source: Shown, key: Key, scalar: unknown): boolean {
    if (typeof key === 'string' && !this.mindsScalarFields) return true;
    const met = source.metAt(key, scalar);
    return this.addsNothing(source.originalAt(key, met, this.resolvers !== undefined));
  }

  /** A member of `source`'s data, or a value that is its own original. */
  show(place: Place, key: Key, value: unknown, source: Shown | undefined): Shown {
    if (source === undefined) return this.showWith(place, new Shown(key, value, value), value);
    const met = source.metAt(key, value);
    const original = source.originalAt(key, met, (place.value ?? this.resolvers) !== undefined);
    return this.showWith(place, new Shown(key, value, original), met);
  }

  /** Data that a filter made of `original`. */
  showFiltered(place: Place, key: Key, data: unknown, original: unknown): Shown {
    return this.showWith(place, new Shown(key, data, original), original);
  }

  private get comparison(): Comparison {
    return (this.compared ??= new Comparison());
  }

  private hasResolver(value: unknown): boolean {
    return this.resolvers?.find(instanceBehind(value)) !== undefined;
  }

  /** @param met What JSON.stringify met here. It differs from the data only in parsed JSON. */
  private showWith(place: Place, shown: Shown, met: unknown): Shown {
    const { original } = shown;
    const mayBeOrdinary = place.value === undefined && met === original && isObject(original);
    const ordinary = mayBeOrdinary ? this.ordinaryMappingOf(original) : undefined;
    shown.classMapping = ordinary ?? mappingOfValue(withoutReference(original));
    if (ordinary !== undefined) return shown;

    this.resolve(place, shown);
    this.view(shown, shown.resolution === undefined ? met : shown.data);
    return shown;
  }

  private resolve(place: Place, shown: Shown): void {
    const { key, given, original, classMapping } = shown;
    if ((place.value ?? this.resolvers ?? classMapping.value) === undefined) return;
    const own = instanceBehind(withoutReference(original));
    // With no JSON to keep to, a plain value that a parent's toJSON changed is resolved as changed.
    const takesOwn = this.isResponse || isInstance(own) || this.comparison.isSame(given, own, key);
    const subject = takesOwn ? own : given;
    if (subject === null || ['undefined', 'function', 'symbol'].includes(typeof subject)) return;

    const resolver = place.value ?? this.resolvers?.find(subject) ?? classMapping.value;
    if (resolver === undefined || this.trail.isInsideResultOf(resolver, subject)) return;
    const argument = this.isResponse ? this.visiblePartOf(subject, shown, place) : subject;
    if (argument === undefined) return;
    // From here on, the result is the data and its own original.
    shown.data = shown.original = resolver(argument, { key: place.key, owner: this.trail.owner });
    shown.resolution = { resolver, subject };
  }

  /** What a resolver may see in a response. Undefined if it may not run. */
  private visiblePartOf(subject: unknown, { key, given, original }: Shown, place: Place): unknown {
    const json = jsonViewOf(given, key);
    if (json === undefined) return undefined;
    if (this.comparison.isSame(given, instanceBehind(original), key)) return subject;
    const canBeTrimmed = place.value !== undefined && isObject(original) && !isInstance(original);
    return canBeTrimmed && isObject(json)
      ? this.comparison.trimmed(given, original, key)
      : undefined;
  }

  private view(shown: Shown, met: unknown): void {
    const { key, data: value, original } = shown;
    const form = isObject(original) ? xmlFormOf(original) : undefined;
    if (form !== undefined && this.comparison.isSame(value, original, key)) {
      shown.data = form;
      return;
    }

    const json = afterToJson(value, key);
    const view = normalize(json);
    shown.data = this.isResponse || !isObject(view) ? view : expanded(view);
    const metJson = met === value ? json : isObject(view) ? afterToJson(met, key) : undefined;
    shown.originalJson = met === value ? shown.data : metJson;

    // A resolver's result may have a class of its own. That of what toJSON returns comes last.
    const ofResult = shown.resolution === undefined ? NO_MAPPING : mappingOfValue(original);
    if (ofResult !== NO_MAPPING) shown.classMapping = ofResult;
    if (shown.classMapping === NO_MAPPING) shown.classMapping = mappingOfValue(metJson);
  }
}

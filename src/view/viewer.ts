// Decides what is written for a value: a resolver's result, a built-in form, or its JSON view.
import { isObject } from '../checks.js';
import { classMappingOf, parentOf } from '../mapping/classes.js';
import { type Mapping, NO_MAPPING, type Resolve } from '../mapping/model.js';
import type { Resolvers } from '../mapping/resolvers.js';
import { expanded, withoutReference, xmlFormOf } from './built-in.js';
import { afterToJson, jsonViewOf, normalize, sameJson } from './json-view.js';
import { isInstance, type Visit } from './visit.js';

interface Settings {
  readonly isResponse: boolean;
  readonly resolvers: Resolvers | undefined;
}

/** Fills in `visit.view`, and what its members need to find their originals. */
export function read(visit: Visit, fieldValue: Resolve | undefined, settings: Settings): Visit {
  const mayBeResolved = fieldValue !== undefined || settings.resolvers !== undefined;
  if (!mayBeResolved && readOrdinary(visit)) return visit;

  visit.classMapping = classMappingOr(withoutReference(visit.original), NO_MAPPING);
  resolve(visit, fieldValue, settings);
  readView(visit, settings);
  return visit;
}

/** The usual case, in few steps: null, or an object or list that JSON takes as it is. */
function readOrdinary(visit: Visit): boolean {
  const { value, held, original } = visit;
  if (original === null && value === null) return true;
  if (held !== original || !isObject(original)) return false;
  if ((original as { toJSON?: unknown }).toJSON !== undefined) return false;
  visit.isOwnOriginal = value === original;
  const prototype = parentOf(original);
  if (prototype === Object.prototype || prototype === Array.prototype) return true;
  // Maps, Sets, bytes and boxed primitives all have another tag.
  const tag = Object.prototype.toString.call(original);
  if (prototype === null || tag !== '[object Object]') return false;
  visit.classMapping = classMappingOf(prototype);
  return visit.classMapping.value === undefined;
}

function classMappingOr(value: unknown, fallback: Mapping): Mapping {
  const mapping = isObject(value) ? classMappingOf(parentOf(value)) : NO_MAPPING;
  return mapping === NO_MAPPING ? fallback : mapping;
}

function resolve(visit: Visit, fieldValue: Resolve | undefined, settings: Settings): void {
  if ((fieldValue ?? settings.resolvers ?? visit.classMapping.value) === undefined) return;
  // With no JSON to keep to, a plain value that a parent's toJSON changed is resolved as changed.
  const takesOriginal = settings.isResponse || isInstance(visit.original) || isUnfiltered(visit);
  const subject = takesOriginal ? withoutReference(visit.original) : visit.value;
  if (subject === null || ['undefined', 'function', 'symbol'].includes(typeof subject)) return;

  const resolver = fieldValue ?? settings.resolvers?.find(subject) ?? visit.classMapping.value;
  if (resolver === undefined || isInsideOwnResult(visit, resolver, subject)) return;
  if (settings.isResponse && !isShownWhole(visit)) return;
  visit.replace(resolver(subject, visit.context), resolver);
}

function isUnfiltered({ value, original, key }: Visit): boolean {
  return sameJson(value, original, key);
}

function isShownWhole(visit: Visit): boolean {
  return isUnfiltered(visit) && jsonViewOf(visit.value, visit.key) !== undefined;
}

/** A resolver that wraps its value would otherwise meet it again without end. */
function isInsideOwnResult(visit: Visit, resolver: Resolve, subject: unknown): boolean {
  for (let above = visit.parent; above !== undefined; above = above.parent) {
    if (above.resolvedBy !== resolver) continue;
    if (!isObject(subject) || withoutReference(above.replaced) === subject) return true;
  }
  return false;
}

function readView(visit: Visit, { isResponse }: Settings): void {
  const { key, held, original } = visit;
  const value = visit.view;
  const form = isObject(original) ? xmlFormOf(original) : undefined;
  if (form !== undefined && sameJson(value, original, key)) {
    visit.view = form;
    return;
  }

  const json = afterToJson(value, key);
  const view = normalize(json);
  visit.view = isResponse || !isObject(view) ? view : expanded(view);
  const heldJson = held === value ? json : isObject(view) ? afterToJson(held, key) : undefined;
  visit.heldView = held === value ? visit.view : heldJson;
  visit.isOwnOriginal = json === original;

  // A resolver's result may have a class of its own. That of what toJSON returns comes last.
  if (visit.resolvedBy !== undefined) {
    visit.classMapping = classMappingOr(original, visit.classMapping);
  }
  if (visit.classMapping === NO_MAPPING) visit.classMapping = classMappingOr(heldJson, NO_MAPPING);
}

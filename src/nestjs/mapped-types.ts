// `PartialType(User)`, and Nest's other mapped types, make a class that does not extend `User` and
// keeps no reference to it. They do copy its validator and transformer rules, and a copy shares its
// options with the rule that it was made from. That leads back to `User` and its XML decorators.
import type { Rule } from 'class-transformer/cjs/storage.js';
import { isObject } from '../checks.js';
import { allDefinitions, classMappingOf } from '../mapping/classes.js';
import { type Mapping, mappingOf, merge, NO_MAPPING } from '../mapping/model.js';
import { allRules, lineageOf } from './metadata.js';

const known = new WeakMap<object, { definitionCount: number; mapping: Mapping }>();

/** The mapping of a class, over those of the classes that a mapped type has made it from. */
export function dtoMappingOf(prototype: object): Mapping {
  let entry = known.get(prototype);
  if (entry?.definitionCount !== allDefinitions.count) {
    const mapping = merge(copiedMappingOf(prototype), classMappingOf(prototype));
    known.set(prototype, (entry = { definitionCount: allDefinitions.count, mapping }));
  }
  return entry.mapping;
}

function copiedMappingOf(prototype: object): Mapping {
  const lineage = lineageOf(prototype);
  const rules = allRules();
  const originals = rules
    .filter(({ target }) => lineage.includes(target))
    .flatMap((rule) => rules.find((it) => isSameRule(it, rule)) ?? [])
    .filter(({ target }) => typeof target === 'function' && !lineage.includes(target));
  const sources = [...new Set(originals.map(({ target }) => target as { prototype: object }))]
    .map((it) => it.prototype)
    .sort((a, b) => lineageOf(a).length - lineageOf(b).length);
  if (sources.length === 0) return NO_MAPPING;

  // A property whose rules were not copied was left out, by `PickType` or `OmitType`.
  const copied = new Set(originals.map((it) => it.propertyName));
  const sourceClasses = sources.flatMap(lineageOf);
  const isLeftOut = (property: string): boolean =>
    !copied.has(property) &&
    rules.some((it) => it.propertyName === property && sourceClasses.includes(it.target));

  // A class's `value` and getters are methods, which a mapped type does not have.
  const { value, getters, fields, order, ...rest } = sources.map(classMappingOf).reduce(merge);
  return mappingOf({
    ...rest,
    fields: fields && new Map([...fields].filter(([property]) => !isLeftOut(property))),
    order: order?.filter((property) => !isLeftOut(property)),
  });
}

/** Whether two rules are one decorator's, for whichever class. */
function isSameRule(rule: Rule, other: Rule): boolean {
  if (rule.propertyName !== other.propertyName) return false;
  // Two classes may each have `@Type(() => Date)`, but then not with the very same objects.
  const parts = Object.entries(rule).filter(([name]) => name !== 'target');
  return (
    parts.every(([name, part]) => part === other[name as keyof Rule]) &&
    parts.some(([, part]) => isObject(part) || isAnonymousValidator(part))
  );
}

/** class-validator makes such a class for each use of a decorator. */
function isAnonymousValidator(part: unknown): boolean {
  return typeof part === 'function' && part.name === 'CustomConstraint';
}

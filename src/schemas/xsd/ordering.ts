// From a content model to an order of keys. Children of one name are one field, so most need no more.
import {
  type Group,
  type Leaf,
  leavesOf,
  mayBeEmpty,
  type Occurs,
  type Particle,
} from './particles.js';

/** Stands for all wildcards among the keys of a type. */
export const WILD = '';

export type KeyOf = (leaf: Leaf) => string;

export interface Ordering {
  readonly order: readonly string[];
  /** Sets of keys for which no one order is always valid, since they take turns. */
  readonly ties: readonly ReadonlySet<string>[];
  /** The keys of each sequence such as `(sku?, note?)*`. Any order is valid, but it carries meaning. */
  readonly pairings: readonly ReadonlySet<string>[];
  /** A number for each key that rises along `order`. Keys that may mingle have the same. */
  readonly zones: ReadonlyMap<string, number>;
  /** Whether `order` is the only valid one. */
  readonly isFixed: boolean;
}

export function orderingOf(content: Group, keyOf: KeyOf): Ordering {
  const keysIn = (particle: Particle): string[] => leavesOf(particle).map(keyOf);
  const all = keysIn(content);
  const keys = [...new Set(all)];
  const ties: Set<string>[] = [];
  const pairings: Set<string>[] = [];
  const mingling: string[][] = [];
  const earlier = new Map(keys.map((key) => [key, new Set<string>()]));

  const visit = (particle: Particle, repeatsAround: number): void => {
    if (!('children' in particle)) return;
    const { kind, children } = particle;
    const repeats = repeatsAround * particle.max;
    for (const child of children) visit(child, repeats);
    if (repeatsAround === 1 && (repeats > 1 || kind === 'all')) mingling.push(keysIn(particle));
    if (kind !== 'sequence' || (repeats === 1 && keys.length === all.length)) return;

    const parts = children.map(keysIn).filter((part) => part.length > 0);
    const own = new Set(parts.flat());
    const takesTurns = repeats > 1 && parts.length > 1 && own.size > 1;
    // Optional children that repeat without end may come in any order, as those of a choice do.
    if (repeats === Infinity && children.every(mayBeEmpty)) {
      const areSingle = children.every((it) => it.kind === 'element' && it.max === 1);
      if (takesTurns && areSingle) pairings.push(own);
      return;
    }
    if (takesTurns) ties.push(own);
    for (const [index, part] of keys.length === all.length ? [] : parts.entries()) {
      for (const before of parts.slice(0, index).flat()) {
        for (const key of part) if (key !== before) earlier.get(key)?.add(before);
      }
    }
  };
  visit(content, 1);

  const { sorted, circular } = sortedBy(earlier);
  const order = [...sorted, ...circular];
  const zones = new Map(order.map((key, index) => [key, index]));
  for (const group of mingling) {
    const zone = Math.min(...group.map((key) => zones.get(key) ?? 0));
    for (const key of group) zones.set(key, zone);
  }
  if (circular.length > 0) ties.push(new Set(circular));
  const isFixed = keys.length === all.length && mingling.every((it) => it.length < 2);
  // Pairing up the items of a key that also stands elsewhere could move one out of its place.
  const standsOnce = (key: string): boolean => all.indexOf(key) === all.lastIndexOf(key);
  return {
    order,
    ties,
    pairings: pairings.filter((it) => [...it].every(standsOnce)),
    zones,
    isFixed,
  };
}

/** A name that stands in several branches goes where it suits them all, if there is such a place. */
function sortedBy(earlier: ReadonlyMap<string, ReadonlySet<string>>): {
  sorted: string[];
  circular: string[];
} {
  const left = [...earlier.keys()];
  const sorted = new Set<string>();
  for (;;) {
    const next = left.findIndex((key) =>
      [...(earlier.get(key) ?? [])].every((it) => sorted.has(it)),
    );
    if (next < 0) return { sorted: [...sorted], circular: left };
    sorted.add(left.splice(next, 1)[0] as string);
  }
}

/** How often each key occurs at the least and at the most. */
export function occurrencesIn(particle: Particle, keyOf: KeyOf): Map<string, Occurs> {
  if (!('children' in particle)) return new Map([[keyOf(particle), particle]]);
  const isChoice = particle.kind === 'choice' && particle.children.length > 1;
  const totals = new Map<string, Occurs>();
  for (const child of particle.children) {
    for (const [key, { min, max }] of occurrencesIn(child, keyOf)) {
      const total = totals.get(key) ?? { min: 0, max: 0 };
      totals.set(
        key,
        isChoice
          ? { min: 0, max: Math.max(total.max, max) }
          : { min: total.min + min, max: total.max + max },
      );
    }
  }
  for (const [key, { min, max }] of totals) {
    totals.set(key, { min: min * particle.min, max: max * particle.max });
  }
  return totals;
}

// From a content model to an order of keys. Children of one name are one field, so most need no more.
import type { ElementParticle, Group, Particle, WildcardParticle } from './particles.js';
import { leavesOf } from './particles.js';

export type KeyOf = (leaf: ElementParticle | WildcardParticle) => string;

export interface Ordering {
  readonly order: readonly string[];
  /** Sets of keys for which no one order is always valid, since they take turns. */
  readonly ties: readonly ReadonlySet<string>[];
}

export function orderingOf(content: Group, keyOf: KeyOf): Ordering {
  const keysIn = (particle: Particle): string[] => leavesOf(particle).map(keyOf);
  const all = keysIn(content);
  const keys = [...new Set(all)];
  const ties: Set<string>[] = [];
  const earlier = new Map(keys.map((key) => [key, new Set<string>()]));

  const visit = (particle: Particle, repeatsAround: number): void => {
    if (!('children' in particle)) return;
    const repeats = repeatsAround * particle.max;
    for (const child of particle.children) visit(child, repeats);
    // Optional children that repeat without end may come in any order, as those of a choice do.
    if (
      particle.kind !== 'sequence' ||
      (repeats === Infinity && particle.children.every(mayBeEmpty))
    ) {
      return;
    }
    const parts = particle.children.map(keysIn).filter((part) => part.length > 0);
    if (repeats > 1 && parts.length > 1) ties.push(new Set(parts.flat()));
    if (keys.length === all.length) return;
    for (const [index, part] of parts.entries()) {
      for (const before of parts.slice(0, index).flat()) {
        for (const key of part) if (key !== before) earlier.get(key)?.add(before);
      }
    }
  };
  visit(content, 1);

  // A name that stands in several branches goes where it suits them all.
  const order = new Set<string>();
  while (keys.length > 0) {
    const next = keys.findIndex((key) =>
      [...(earlier.get(key) ?? [])].every((it) => order.has(it)),
    );
    if (next < 0) return { order: [...order, ...keys], ties: [...ties, new Set(keys)] };
    order.add(keys.splice(next, 1)[0] as string);
  }
  return { order: [...order], ties };
}

export function mayBeEmpty(particle: Particle): boolean {
  if (particle.min === 0) return true;
  if (!('children' in particle)) return false;
  const { kind, children } = particle;
  return kind === 'choice' && children.length > 0
    ? children.some(mayBeEmpty)
    : children.every(mayBeEmpty);
}

/** How often each key occurs at the least and at the most. */
export function occurrencesIn(
  particle: Particle,
  keyOf: KeyOf,
): Map<string, { min: number; max: number }> {
  if (!('children' in particle)) return new Map([[keyOf(particle), particle]]);
  const isChoice = particle.kind === 'choice' && particle.children.length > 1;
  const totals = new Map<string, { min: number; max: number }>();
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

// Puts children in an order that their content model allows, from how many there are of each.
// In a sequence that repeats they take turns: key, value, key, value.
import type { KeyOf } from './ordering.js';
import { type Group, leavesOf, mayBeEmpty, type Particle } from './particles.js';

export type Counts = ReadonlyMap<string, number>;

/** Children put in order so far, and how many are left of each key. */
interface Deal {
  readonly keys: string[];
  readonly left: Map<string, number>;
  /** False if a required child was missing. */
  isComplete: boolean;
}

/** Each branch of a choice is tried. Past so many tries for each child and leaf, none is clearly best. */
const STEPS_FOR_EACH = 16;

/** `isClear` is false if a required child was missing, or if some had no place and come last. */
export function inTurns(
  content: Group,
  keyOf: KeyOf,
  counts: Counts,
): { keys: string[]; isClear: boolean } {
  const total = [...counts.values()].reduce((sum, count) => sum + count, 1);
  const dealer = new Dealer(keyOf, STEPS_FOR_EACH * total * leavesOf(content).length);
  const deal: Deal = { keys: [], left: new Map(counts), isComplete: true };
  dealer.deal(content, deal);
  const rest = repeated(deal.left);
  return { keys: [...deal.keys, ...rest], isClear: deal.isComplete && rest.length === 0 };
}

/** Each key as often as it is counted. */
export function repeated(counts: Iterable<readonly [string, number]>): string[] {
  return [...counts].flatMap(([key, count]) => new Array<string>(count).fill(key));
}

class Dealer {
  constructor(
    private readonly keyOf: KeyOf,
    private stepsLeft: number,
  ) {}

  deal(particle: Particle, deal: Deal): void {
    let rounds = 0;
    while (rounds < particle.max && this.dealRound(particle, deal)) rounds++;
    // What a wildcard took may have been skipped in reading, so it is never missed.
    if (rounds === 0 && !mayBeEmpty(particle) && particle.kind !== 'wildcard') {
      deal.isComplete = false;
    }
  }

  /** Returns whether there was anything to put. */
  private dealRound(particle: Particle, deal: Deal): boolean {
    if (this.stepsLeft-- <= 0) return false;
    if (!('children' in particle)) {
      const key = this.keyOf(particle);
      const left = deal.left.get(key) ?? 0;
      if (left > 0) deal.left.set(key, left - 1);
      return left > 0 && deal.keys.push(key) > 0;
    }
    const ways =
      particle.kind === 'choice' ? particle.children.map((it) => [it]) : [particle.children];
    const tries = ways.map((children) => {
      const tried: Deal = { keys: [], left: new Map(deal.left), isComplete: true };
      for (const child of children) this.deal(child, tried);
      return tried;
    });
    const [best] = tries
      .filter(({ keys }) => keys.length > 0)
      .sort(
        (one, other) =>
          Number(other.isComplete) - Number(one.isComplete) || other.keys.length - one.keys.length,
      );
    if (best === undefined) return false;
    for (const key of best.keys) deal.keys.push(key);
    for (const [key, left] of best.left) deal.left.set(key, left);
    deal.isComplete &&= best.isComplete;
    return true;
  }
}

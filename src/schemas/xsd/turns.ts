// For children that take turns, as in a sequence that repeats: key, value, key, value.
import type { Sequence } from '../../mapping/model.js';
import { Fault } from '../../xml/error.js';
import { type KeyOf, mayBeEmpty } from './ordering.js';
import type { Group, Particle } from './particles.js';

type Counts = ReadonlyMap<string, number>;

/** Children put in order so far, and how many are left of each key. */
interface Deal {
  readonly keys: string[];
  readonly left: Map<string, number>;
  /** False if a required child was missing. */
  isComplete: boolean;
}

export class Turns implements Sequence {
  constructor(
    private readonly content: Group,
    private readonly keyOf: KeyOf,
    private readonly ties: readonly ReadonlySet<string>[],
    private readonly place: string,
  ) {}

  readonly arrange = (counts: Counts): readonly string[] => {
    const deal: Deal = { keys: [], left: new Map(counts), isComplete: true };
    this.deal(this.content, deal);
    const rest = [...deal.left].flatMap(([key, count]) => new Array<string>(count).fill(key));
    // With one of each there is no doubt about what belongs together, and we do not validate.
    const [tie] = this.repeatingTies(counts);
    if (tie !== undefined && (!deal.isComplete || rest.length > 0)) throw this.unclear(tie);
    return [...deal.keys, ...rest];
  };

  check(keys: readonly string[]): void {
    const counts = new Map<string, number>();
    for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
    const arranged = this.arrange(counts);
    for (const tie of this.repeatingTies(counts)) {
      const [given, again] = [keys, arranged].map((list) =>
        list.filter((key) => tie.has(key)).join(),
      );
      if (given !== again) throw this.unclear(tie);
    }
  }

  private repeatingTies(counts: Counts): ReadonlySet<string>[] {
    return this.ties.filter((tie) => [...tie].some((key) => (counts.get(key) ?? 0) > 1));
  }

  private deal(particle: Particle, deal: Deal): void {
    if (particle.kind === 'wildcard') return;
    let rounds = 0;
    while (rounds < particle.max && this.dealRound(particle, deal)) rounds++;
    if (rounds === 0 && !mayBeEmpty(particle)) deal.isComplete = false;
  }

  /** Returns whether there was anything to put. */
  private dealRound(particle: Particle, deal: Deal): boolean {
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

  private unclear(tie: ReadonlySet<string>): Fault {
    const names = [...tie].filter((key) => key !== '').join(', ');
    const reason = `${names} take turns in an xs:sequence, and lists by name cannot tell which belong together`;
    return new Fault('XML_INVALID_VALUE', `${reason} (in ${this.place})`);
  }
}

/** Text is one field, written first, so text between or after elements would move. */
export function withTextFirst(textKey: string, turns: Turns | undefined, place: string): Sequence {
  return {
    arrange: turns?.arrange,
    check(keys) {
      if (keys.lastIndexOf(textKey) > 0) {
        throw new Fault(
          'XML_INVALID_VALUE',
          `Mixed content, with text after an element, is not supported (in ${place})`,
        );
      }
      turns?.check(keys.filter((key) => key !== textKey));
    },
  };
}

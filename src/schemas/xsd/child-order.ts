// The order of one type's children, in both directions: the order that we write by ourselves, the
// order that `xmlOrder` asks for, and whether a document's order is one that we would write again.
import { ELEMENTS_KEY, ORDER_KEY } from '../../mapping/lossless.js';
import type { Sequence } from '../../mapping/model.js';
import { Fault } from '../../xml/error.js';
import { type KeyOf, type Ordering, WILD } from './ordering.js';
import type { Group } from './particles.js';
import { type Counts, inTurns, repeated } from './turns.js';

interface Children extends Ordering {
  readonly content: Group;
  readonly keyOf: KeyOf;
  /** Unset unless the content is mixed. */
  readonly textKey: string | undefined;
  /** The keys that may come once more than the type declares them, since a wildcard takes them too. */
  readonly alsoWild: ReadonlySet<string>;
  readonly isLossless: boolean;
  /** Of the type in the schema, for an error. */
  readonly place: string;
}

export class ChildOrder implements Sequence {
  readonly arrange: Sequence['arrange'];

  constructor(private readonly children: Children) {
    const { ties, pairings, alsoWild, isLossless } = children;
    const isByRank = !isLossless && ties.length + pairings.length + alsoWild.size === 0;
    this.arrange = isByRank ? undefined : (counts, asked) => this.arranged(counts, asked);
  }

  private arranged(counts: Counts, asked: readonly string[] | undefined): readonly string[] {
    if (asked !== undefined) return this.asAsked(counts, asked);
    const { keys, unclear } = this.usual(counts);
    if (unclear !== undefined) throw this.unclear(unclear);
    return keys;
  }

  check(keys: readonly string[]): boolean {
    const { textKey, ties, pairings, isLossless, place } = this.children;
    if (!isLossless && textKey !== undefined && keys.lastIndexOf(textKey) > 0) {
      const reason = `Mixed content, with text after an element, can only be read with ${REMEDY}`;
      throw new Fault('XML_INVALID_VALUE', `${reason} (in ${place})`);
    }
    if (this.arrange === undefined) return false;
    const counts = countsOf(keys);
    const usual = this.usual(counts);
    if (isLossless) return usual.unclear !== undefined || !areSame(keys, usual.keys);

    // Without `lossless`, only the order that carries meaning has to come back.
    const comesBack = (tie: ReadonlySet<string>): boolean => {
      const [given = [], again = []] = [keys, usual.keys].map((list) =>
        list.map((key) => this.leafKeyOf(key)).filter((key) => tie.has(key)),
      );
      const isInDoubt = given.includes(WILD) || new Set(given).size < given.length;
      return !isInDoubt || areSame(given, again);
    };
    const lost = usual.unclear ?? [...ties, ...pairings].find((tie) => !comesBack(tie));
    if (lost !== undefined) throw this.unclear(lost);
    return false;
  }

  /** The order that we write by ourselves, and the keys for which that is only a guess. */
  private usual(given: Counts): { keys: string[]; unclear: ReadonlySet<string> | undefined } {
    const { content, keyOf, order, ties, pairings, textKey, alsoWild, isLossless } = this.children;
    const counts = new Map(order.map((key) => [key, given.get(key) ?? 0]));
    const atWildcards = new Map(given);
    for (const [key, count] of counts) {
      const declared = alsoWild.has(key) ? Math.min(count, 1) : count;
      counts.set(key, declared);
      atWildcards.set(key, count - declared);
    }
    const text = textKey === undefined ? [] : repeated([[textKey, given.get(textKey) ?? 0]]);
    atWildcards.delete(textKey ?? WILD);
    const wild = repeated(isLossless ? byKey(atWildcards) : atWildcards).reverse();
    counts.set(WILD, wild.length);

    const turns = ties.length === 0 ? undefined : inTurns(content, keyOf, counts);
    const keys = pairings.reduce(pairedUp, turns?.keys ?? repeated(counts));
    // With one of each there is no doubt about what belongs together, and we do not validate.
    const unclear = ties.find((tie) => [...tie].some((key) => (counts.get(key) ?? 0) > 1));
    return {
      keys: [...text, ...keys.map((key) => (key === WILD ? (wild.pop() as string) : key))],
      unclear: turns?.isClear === false ? unclear : undefined,
    };
  }

  /** A handler may have added or removed items since `asked` was noted. */
  private asAsked(counts: Counts, asked: readonly string[]): string[] {
    const left = new Map(counts);
    const placed = asked.filter((key) => {
      const count = left.get(key) ?? 0;
      if (count > 0) left.set(key, count - 1);
      return count > 0;
    });
    const { textKey, zones } = this.children;
    const added = this.usual(left).keys;
    const waiting = added.filter((key) => key !== textKey).reverse();
    const zoneOf = (key: string): number => zones.get(this.leafKeyOf(key)) ?? Infinity;
    const keys: string[] = [];
    for (const key of placed) {
      while (key !== textKey && waiting.length > 0) {
        if (zoneOf(waiting.at(-1) as string) >= zoneOf(key)) break;
        keys.push(waiting.pop() as string);
      }
      keys.push(key);
    }
    return [...keys, ...waiting.reverse(), ...added.filter((key) => key === textKey)];
  }

  private leafKeyOf(key: string): string {
    return key === this.children.textKey || this.children.zones.has(key) ? key : WILD;
  }

  private unclear(tie: ReadonlySet<string>): Fault {
    const { isLossless, place } = this.children;
    const names = Array.from(tie, (key) => (key === WILD ? 'the elements of xs:any' : key));
    const remedy = isLossless
      ? `list their keys in ${ORDER_KEY}`
      : `keep their order with ${REMEDY}`;
    return new Fault(
      'XML_INVALID_VALUE',
      `${names.join(', ')} take turns in an xs:sequence, and lists by name cannot tell which ` +
        `belong together; ${remedy} (in ${place})`,
    );
  }
}

const REMEDY = 'the option lossless: true of fromXsd';

/** Where the keys of `pairing` all have equally many items, the first of each go together, and so on. */
function pairedUp(keys: string[], pairing: ReadonlySet<string>): string[] {
  const counts = countsOf(keys.filter((key) => pairing.has(key)));
  if (new Set(counts.values()).size !== 1) return keys;
  const round = [...counts.keys()];
  let index = 0;
  return keys.map((key) => (pairing.has(key) ? (round[index++ % round.length] as string) : key));
}

/** A database may store an object's keys in another order, so what must not be lost ignores theirs. */
function byKey(counts: Counts): [string, number][] {
  const rankOf = (key: string): string => (key === ELEMENTS_KEY ? '1' : `0${key}`);
  return [...counts].sort(([one], [other]) => (rankOf(one) < rankOf(other) ? -1 : 1));
}

function countsOf(keys: readonly string[]): Counts {
  const counts = new Map<string, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

function areSame(one: readonly string[], other: readonly string[]): boolean {
  return one.length === other.length && one.every((key, index) => key === other[index]);
}

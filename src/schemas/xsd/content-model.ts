// Follows an element's children through its content model. A name alone does not always say whether
// a child is a declared one or stands at a wildcard: in `(a, any)`, the second `<a>` does.
import { firstLeavesOf, type Group, type Leaf, mayBeEmpty, type Particle } from './particles.js';

/** Gives the leaf that each child in turn stands at. Undefined if none has its name. */
export type Follower = (uri: string, local: string) => Leaf | undefined;

export class ContentModel {
  /** For each leaf, the leaves that may come next. The inner lists are shared, to keep this small. */
  private readonly next = new Map<Leaf, (readonly Leaf[])[]>();
  /** For each leaf, how often it may come in all. */
  private readonly most = new Map<Leaf, number>();
  private readonly first: readonly Leaf[];

  constructor(content: Group) {
    this.first = firstLeavesOf(content);
    this.link(content, [], 1);
  }

  /** It counts the repeats of each leaf, but not the rounds of a group: it sorts, and does not validate. */
  follower(): Follower {
    let current: Leaf | undefined;
    let count = 0;
    const totals = new Map<Leaf, number>();
    return (uri, local) => {
      const hasName = (leaf: Leaf): boolean => fits(leaf, uri, local);
      const hasRoom = (leaf: Leaf): boolean =>
        hasName(leaf) && (totals.get(leaf) ?? 0) < (this.most.get(leaf) ?? 0);
      const stays = current !== undefined && count < current.max && hasName(current);
      const expected = current === undefined ? [this.first] : (this.next.get(current) ?? []);
      const leaf = stays ? current : (pick(expected, hasRoom) ?? pick([this.next.keys()], hasName));
      if (leaf === undefined) return undefined;
      count = stays ? count + 1 : 1;
      totals.set(leaf, (totals.get(leaf) ?? 0) + 1);
      return (current = leaf);
    };
  }

  /**
   * @param after What may come once `particle` has ended.
   * @param rounds How often the groups around it may repeat.
   */
  private link(particle: Particle, after: (readonly Leaf[])[], rounds: number): void {
    if (!('children' in particle)) {
      this.next.set(particle, after);
      this.most.set(particle, rounds * particle.max);
      return;
    }
    const repeats = particle.max > 1 || particle.kind === 'all';
    let following = repeats ? [firstLeavesOf(particle), ...after] : after;
    for (const child of particle.children.toReversed()) {
      this.link(child, following, rounds * particle.max);
      if (particle.kind !== 'sequence') continue;
      following = [firstLeavesOf(child), ...(mayBeEmpty(child) ? following : [])];
    }
  }
}

function fits(leaf: Leaf, uri: string, local: string): boolean {
  if (leaf.kind === 'wildcard') return leaf.admits(uri);
  return leaf.name.local === local && leaf.name.uri === uri;
}

/** An element comes before a wildcard. */
function pick(lists: readonly Iterable<Leaf>[], mayBe: (leaf: Leaf) => boolean): Leaf | undefined {
  let wildcard: Leaf | undefined;
  for (const leaves of lists) {
    for (const leaf of leaves) {
      if (!mayBe(leaf)) continue;
      if (leaf.kind === 'element') return leaf;
      wildcard ??= leaf;
    }
  }
  return wildcard;
}

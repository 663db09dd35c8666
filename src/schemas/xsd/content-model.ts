// Follows an element's children through its content model. A name alone does not always say whether
// a child is a declared one or stands at a wildcard: in `(a, any)`, the second `<a>` does.
import { firstLeavesOf, type Group, type Leaf, mayBeEmpty, type Particle } from './particles.js';

/** Gives the leaf that each child in turn stands at. Undefined if none has its name. */
export type Follower = (uri: string, local: string) => Leaf | undefined;

export class ContentModel {
  /** For each leaf, the leaves that may come next. The inner lists are shared, to keep this small. */
  private readonly next = new Map<Leaf, (readonly Leaf[])[]>();
  private readonly first: readonly Leaf[];

  constructor(content: Group) {
    this.first = firstLeavesOf(content);
    this.link(content, []);
  }

  /** It counts the repeats of a leaf, but not those of a group: it sorts, and does not validate. */
  follower(): Follower {
    let current: Leaf | undefined;
    let count = 0;
    return (uri, local) => {
      const stays = current !== undefined && count < current.max && fits(current, uri, local);
      const expected = current === undefined ? [this.first] : (this.next.get(current) ?? []);
      const leaf = stays
        ? current
        : (pick(expected, uri, local) ?? pick([this.next.keys()], uri, local));
      if (leaf === undefined) return undefined;
      count = stays ? count + 1 : 1;
      return (current = leaf);
    };
  }

  /** @param after What may come once `particle` has ended. */
  private link(particle: Particle, after: (readonly Leaf[])[]): void {
    if (!('children' in particle)) {
      this.next.set(particle, after);
      return;
    }
    const repeats = particle.max > 1 || particle.kind === 'all';
    let following = repeats ? [firstLeavesOf(particle), ...after] : after;
    for (const child of particle.children.toReversed()) {
      this.link(child, following);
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
function pick(lists: readonly Iterable<Leaf>[], uri: string, local: string): Leaf | undefined {
  let wildcard: Leaf | undefined;
  for (const leaves of lists) {
    for (const leaf of leaves) {
      if (!fits(leaf, uri, local)) continue;
      if (leaf.kind === 'element') return leaf;
      wildcard ??= leaf;
    }
  }
  return wildcard;
}

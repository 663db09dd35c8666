import { show } from '../checks.js';
import { Fault } from '../xml/error.js';
import type { Content, Tag } from '../xml/parser/cursor.js';

/** What has been learnt of the names among the children of one element. */
export class SiblingNames {
  /** In a list whose mapping names the items: whether any child has that name. */
  hasNamedItem: boolean | undefined = undefined;
  /** Once the siblings have been looked at: the local names that stand in several namespaces. */
  shared: ReadonlySet<string> | undefined = undefined;
  /** The keys that had a value before the siblings were looked at. */
  earlierKeys: ReadonlySet<string> | undefined = undefined;
  /** The untyped keys that a foreign element has, each until a namesake comes. Then it is `shared`. */
  borrowedKeys: Map<string, Tag | 'shared'> | undefined = undefined;
  private namesByKey: Map<string, string> | undefined = undefined;

  /** Under the option `keyName`, two names must not be merged into one key. */
  claim(key: string, name: string): void {
    const earlier = (this.namesByKey ??= new Map<string, string>()).get(key) ?? name;
    this.namesByKey.set(key, earlier);
    if (earlier === name) return;
    const reason = `${show(earlier)} and ${show(name)} both get the key ${show(key)} under keyName`;
    throw new Fault('XML_INVALID_NAME', reason);
  }
}

/** The local names that these elements or attributes have in more than one namespace. */
export function sharedNames(
  all: Content | readonly { local: string; uri: string }[],
): ReadonlySet<string> {
  const uris = new Map<string, string>();
  const shared = new Set<string>();
  for (const it of all) {
    if (typeof it === 'string') continue;
    if ((uris.get(it.local) ?? it.uri) === it.uri) uris.set(it.local, it.uri);
    else shared.add(it.local);
  }
  return shared;
}

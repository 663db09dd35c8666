// The keys that elements and attributes have in the data.
import { refuse, show } from '../../checks.js';
import { TEXT_KEY } from '../../mapping/model.js';
import { Inexpressible, type QName, type SchemaNode } from './documents.js';
import type { Prefixes } from './prefixes.js';
import { idOf } from './schema-set.js';

export interface KeyContext {
  readonly kind: 'element' | 'attribute';
  /** Empty where there is none. */
  readonly namespace: string;
}

type Kind = KeyContext['kind'];

export type KeyMaker = (name: string, context: KeyContext) => unknown;

/** For the text of a mixed type in which an element or an attribute has the usual key. */
const SPARE_TEXT_KEY = '#text';

/** Names that differ have one key by the app's own doing, so it hears of that at once. */
export class KeysCollide extends Inexpressible {}

export function keyOf({ uri, local }: QName, kind: Kind, keys: KeyMaker | undefined): string {
  const key = keys === undefined ? local : keys(local, { kind, namespace: uri });
  return typeof key === 'string' && key !== ''
    ? key
    : refuse(`The result of keys(${show(local)})`, 'a key', key);
}

/**
 * The keys of one type, each of which stands for one thing. Of several things with one local name,
 * the first to be added gets the bare key. A later one gets its prefix, as in `o:id`, and a later
 * attribute that has no prefix gets `@`.
 */
export class KeyTable {
  private readonly owners = new Map<string, { what: string; local: string }>();
  private readonly byName = new Map<string, string>();

  constructor(
    private readonly type: SchemaNode,
    private readonly keys: KeyMaker | undefined,
    private readonly prefixes: Prefixes,
  ) {}

  isFree(name: QName, kind: Kind): boolean {
    return !this.owners.has(keyOf(name, kind, this.keys));
  }

  add(name: QName, kind: Kind): string {
    const id = `${kind} ${idOf(name)}`;
    const key = this.byName.get(id) ?? this.freeKeyFor(name, kind);
    this.byName.set(id, key);
    this.owners.set(key, { what: `the ${kind} ${name.local}`, local: name.local });
    return key;
  }

  addText(): string {
    const key = this.owners.has(TEXT_KEY) ? SPARE_TEXT_KEY : TEXT_KEY;
    this.owners.set(key, { what: 'the text', local: TEXT_KEY });
    return key;
  }

  private freeKeyFor(name: QName, kind: Kind): string {
    const key = keyOf(name, kind, this.keys);
    const other = this.owners.get(key);
    if (other === undefined) return key;
    // The prefix of the default namespace is empty, and an attribute's never is.
    const prefix = this.prefixes.prefixOf(name.uri, 'attribute');
    const qualified = prefix === '' ? key : `${prefix}:${key}`;
    const spares = kind === 'attribute' ? [qualified, `@${qualified}`] : [qualified];
    const spare =
      other.local === name.local ? spares.find((it) => !this.owners.has(it)) : undefined;
    if (spare !== undefined) return spare;
    throw new KeysCollide(
      this.type,
      `The key ${show(key)} would be both ${other.what} and the ${kind} ${name.local}; ` +
        'tell them apart with the option keys',
    );
  }
}

// The keys that elements and attributes have in the data.
import { refuse, show } from '../../checks.js';
import { TEXT_KEY } from '../../mapping/model.js';
import { Inexpressible, type QName, type SchemaNode } from './documents.js';
import type { Prefixes } from './prefixes.js';

export interface KeyContext {
  readonly kind: 'element' | 'attribute';
  /** Empty where there is none. */
  readonly namespace: string;
}

type Kind = KeyContext['kind'];

/** What a key stands for. */
interface Owner extends QName {
  readonly key: string;
  readonly kind: Kind | 'text';
}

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
  private readonly owners = new Map<string, Owner>();
  private readonly byLocalName = new Map<string, Owner[]>();

  constructor(
    private readonly type: SchemaNode,
    private readonly keys: KeyMaker | undefined,
    private readonly prefixes: Prefixes,
  ) {}

  isFree(name: QName, kind: Kind): boolean {
    return !this.owners.has(keyOf(name, kind, this.keys));
  }

  add(name: QName, kind: Kind): string {
    const namesakes = this.byLocalName.get(name.local) ?? [];
    const known = namesakes.find((it) => it.kind === kind && it.uri === name.uri);
    if (known !== undefined) return known.key;
    const key = this.freeKeyFor(name, kind);
    const owner = { key, kind, uri: name.uri, local: name.local };
    this.byLocalName.set(name.local, [...namesakes, owner]);
    this.owners.set(key, owner);
    return key;
  }

  addText(): string {
    const key = this.owners.has(TEXT_KEY) ? SPARE_TEXT_KEY : TEXT_KEY;
    this.owners.set(key, { key, kind: 'text', uri: '', local: TEXT_KEY });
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
    const first = other.kind === 'text' ? 'the text' : `the ${other.kind} ${other.local}`;
    throw new KeysCollide(
      this.type,
      `The key ${show(key)} would be both ${first} and the ${kind} ${name.local}; ` +
        'tell them apart with the option keys',
    );
  }
}

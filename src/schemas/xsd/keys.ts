import { refuse, show } from '../../checks.js';
import { Inexpressible, type QName, type SchemaNode } from './documents.js';

export interface KeyContext {
  readonly kind: 'element' | 'attribute';
  /** Empty where there is none. */
  readonly namespace: string;
}

export type KeyMaker = (name: string, context: KeyContext) => unknown;

/** Names that differ have one key by the app's own doing, so it hears of that at once. */
export class KeysCollide extends Inexpressible {}

export function keyOf(
  { uri, local }: QName,
  kind: KeyContext['kind'],
  keys: KeyMaker | undefined,
): string {
  const key = keys === undefined ? local : keys(local, { kind, namespace: uri });
  return typeof key === 'string' && key !== ''
    ? key
    : refuse(`The result of keys(${show(local)})`, 'a key', key);
}

/** The keys of one type, each of which must stand for one thing. */
export class KeyTable {
  private readonly owners = new Map<string, { what: string; name: QName }>();

  constructor(
    private readonly type: SchemaNode,
    private readonly keys: KeyMaker | undefined,
  ) {}

  has(key: string): boolean {
    return this.owners.has(key);
  }

  isFree(name: QName, kind: KeyContext['kind']): boolean {
    return !this.has(keyOf(name, kind, this.keys));
  }

  add(name: QName, kind: KeyContext['kind']): string {
    return this.claim(keyOf(name, kind, this.keys), name, `the ${kind} ${name.local}`);
  }

  claim(key: string, name: QName, what: string): string {
    const other = this.owners.get(key) ?? { what, name };
    this.owners.set(key, other);
    if (other.what === what && other.name.uri === name.uri) return key;
    const Refusal = other.name.local === name.local ? Inexpressible : KeysCollide;
    const both =
      other.what === what
        ? `${what} of ${other.name.uri} and that of ${name.uri}`
        : `${other.what} and ${what}`;
    throw new Refusal(
      this.type,
      `The key ${show(key)} would be both ${both}; tell them apart with the option keys`,
    );
  }
}

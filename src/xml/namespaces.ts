import { Name } from './names.js';

export const XML_URI = 'http://www.w3.org/XML/1998/namespace';
export const XSD_URI = 'http://www.w3.org/2001/XMLSchema';
const XMLNS_URI = 'http://www.w3.org/2000/xmlns/';

/** For `xsi:nil` and `xsi:type`. */
export const XSI: Binding = { prefix: 'xsi', uri: 'http://www.w3.org/2001/XMLSchema-instance' };

/** A namespace declaration. The default namespace has the empty prefix. */
export interface Binding {
  readonly prefix: string;
  readonly uri: string;
}

export function declarationName(prefix: string): Name {
  return Name.of(prefix === '' ? 'xmlns' : `xmlns:${prefix}`);
}

/** The prefix that an `xmlns` or `xmlns:p` attribute declares. */
export function declaredPrefix(attribute: Name): string {
  return attribute.prefix === '' ? '' : attribute.local;
}

/** Why Namespaces in XML forbids this declaration, if it does. */
export function bindingProblem({ prefix, uri }: Binding): string | undefined {
  if (prefix === 'xmlns' || uri === XMLNS_URI) return 'the xmlns namespace cannot be declared';
  if ((prefix === 'xml') !== (uri === XML_URI)) return `only the prefix xml goes with ${XML_URI}`;
  if (prefix !== '' && uri === '') return `the prefix ${prefix} needs a namespace URI`;
  return undefined;
}

interface Shadowed {
  readonly prefix: string;
  readonly uri: string | undefined;
  readonly level: number;
}

const MOST_LEFT = 1000;

/** The declarations in force. */
export class Scope {
  /** The level of the innermost element that declares any. */
  level = -1;
  private uris: Map<string, string | undefined> | undefined = undefined;
  private lastPrefixes: Map<string, string> | undefined = undefined;
  private shadowed: Shadowed[] | undefined = undefined;
  /** How many declarations have been left since the last sweep. */
  private leftCount = 0;

  bind({ prefix, uri }: Binding, level: number): void {
    this.uris ??= new Map();
    (this.shadowed ??= []).push({ prefix, uri: this.uris.get(prefix), level: this.level });
    this.uris.set(prefix, uri);
    if (prefix !== '') (this.lastPrefixes ??= new Map()).set(uri, prefix);
    this.level = level;
  }

  /** Forgets what the element at `level` declared. */
  leave(level: number): void {
    while (this.level === level) {
      const before = this.shadowed?.pop() as Shadowed;
      this.uris?.set(before.prefix, before.uri);
      this.level = before.level;
      if (++this.leftCount > MOST_LEFT + (this.shadowed?.length ?? 0)) this.sweep();
    }
  }

  /** A stream may declare new prefixes without end. Deleting each as it is left would be slow. */
  private sweep(): void {
    const { bindings, lastPrefixes = [] } = this;
    this.uris = new Map(bindings.map(({ prefix, uri }) => [prefix, uri]));
    const inUse = new Set([...this.uris.values(), ...(this.shadowed ?? []).map(({ uri }) => uri)]);
    this.lastPrefixes = new Map([...lastPrefixes].filter(([uri]) => inUse.has(uri)));
    this.leftCount = 0;
  }

  get bindings(): Binding[] {
    return [...(this.uris ?? [])].flatMap(([prefix, uri]) =>
      uri === undefined ? [] : { prefix, uri },
    );
  }

  /** The declarations of the element at `level`, which is the innermost open one. */
  declaredAt(level: number): Binding[] {
    const own: Binding[] = [];
    const { shadowed = [], uris } = this;
    for (let at = this.level, index = shadowed.length - 1; at === level; index--) {
      const { prefix, level: before } = shadowed[index] as Shadowed;
      own.push({ prefix, uri: uris?.get(prefix) ?? '' });
      at = before;
    }
    return own.reverse();
  }

  /** The prefix that was last bound to `uri`, if it still is. */
  prefixOf(uri: string): string | undefined {
    const prefix = uri === XML_URI ? 'xml' : this.lastPrefixes?.get(uri);
    return prefix !== undefined && this.uriOf(prefix) === uri ? prefix : undefined;
  }

  uriOf(prefix: string): string | undefined {
    const uri = this.uris?.get(prefix);
    if (uri !== undefined) return uri;
    return prefix === '' ? '' : prefix === 'xml' ? XML_URI : undefined;
  }
}

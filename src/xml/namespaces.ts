import { Name } from './names.js';

const XML_URI = 'http://www.w3.org/XML/1998/namespace';
const XMLNS_URI = 'http://www.w3.org/2000/xmlns/';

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

/** The declarations in force, innermost last. */
export class Scope {
  private readonly bindings: (Binding & { readonly level: number })[] = [];

  bind({ prefix, uri }: Binding, level: number): void {
    this.bindings.push({ prefix, uri, level });
  }

  /** Forgets what the element at `level` declared. */
  leave(level: number): void {
    while (this.bindings.at(-1)?.level === level) this.bindings.pop();
  }

  uriOf(prefix: string): string | undefined {
    if (prefix === 'xml') return XML_URI;
    const uri = this.bindings.findLast((binding) => binding.prefix === prefix)?.uri;
    return prefix === '' ? (uri ?? '') : uri;
  }
}

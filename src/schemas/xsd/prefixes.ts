import { Name } from '../../xml/names.js';
import { XML_URI, XSD_URI, XSI } from '../../xml/namespaces.js';
import type { QName, SchemaDocument, SchemaNode } from './documents.js';
import { nameOf } from './schema-set.js';

/** The prefix of each namespace in the documents that are written: the schemas' own, where it can be. */
export class Prefixes {
  /** What the root declares: each namespace that has an element or a qualified attribute. */
  readonly onRoot = new Map<string, string>();
  /** The bindings that must hold wherever we write. */
  readonly fixed: ReadonlyMap<string, string>;
  private readonly byUri = new Map([
    [XML_URI, 'xml'],
    [XSI.uri, XSI.prefix],
  ]);
  private readonly defaultUri: string | undefined;

  constructor(
    private readonly documents: readonly SchemaDocument[],
    rootUri: string,
    keepsPrefixesInValues: boolean,
  ) {
    const used = { element: new Set([rootUri]), attribute: new Set<string>() };
    let hasNamesAsValues = false as boolean;
    const note = (node: SchemaNode): void => {
      hasNamesAsValues ||= keepsPrefixesInValues && refersToQName(node);
      if ((node.kind === 'element' || node.kind === 'attribute') && node.name !== '') {
        used[node.kind].add(nameOf(node).uri);
      }
      node.children.forEach(note);
    };
    for (const { root } of documents) note(root);

    // A default namespace would reach the elements, the types and the names in values that are in none.
    const canBeDefault =
      !hasNamesAsValues &&
      !used.element.has('') &&
      documents.every(({ namespace }) => namespace !== '');
    const own = this.ownPrefixesOf(rootUri);
    this.defaultUri = canBeDefault && (own.length === 0 || own.includes('')) ? rootUri : undefined;
    for (const kind of ['element', 'attribute'] as const) {
      for (const uri of used[kind]) {
        if (uri !== '' && uri !== XML_URI) this.onRoot.set(this.prefixOf(uri, kind), uri);
      }
    }
    // A name in a value may need a default namespace of its own, so there that is left to the data.
    const noDefault = hasNamesAsValues ? [] : [['', ''] as const];
    this.fixed = new Map([...noDefault, [XSI.prefix, XSI.uri], ...this.onRoot]);
  }

  /** No default namespace holds for an attribute. */
  prefixOf(uri: string, kind: 'element' | 'attribute'): string {
    if (uri === '' || (uri === this.defaultUri && kind === 'element')) return '';
    let prefix = this.byUri.get(uri);
    if (prefix === undefined) {
      const taken = new Set(['', ...this.byUri.values()]);
      prefix = this.ownPrefixesOf(uri).find((it) => !taken.has(it));
      for (let count = 1; prefix === undefined || taken.has(prefix); count++) prefix = `ns${count}`;
      this.byUri.set(uri, prefix);
    }
    return prefix;
  }

  nameOf({ uri, local }: QName, kind: 'element' | 'attribute'): Name {
    const prefix = this.prefixOf(uri, kind);
    return Name.of(prefix === '' ? local : `${prefix}:${local}`);
  }

  /** Those of the namespace's own files come first. */
  private ownPrefixesOf(uri: string): string[] {
    const own = this.documents.filter(({ namespace }) => namespace === uri);
    const bindings = [...own, ...this.documents].flatMap((document) => document.bindings);
    return bindings.filter((binding) => binding.uri === uri).map(({ prefix }) => prefix);
  }
}

function refersToQName({ references }: SchemaNode): boolean {
  return Object.values(references).some((names) =>
    names?.some(({ uri, local }) => uri === XSD_URI && (local === 'QName' || local === 'NOTATION')),
  );
}

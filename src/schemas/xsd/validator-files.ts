// Prints the loaded schemas again, for a validator. It then sees what `fromXsd` saw, however the
// files were found, with their entities expanded and with no WSDL around them.
import type { SchemaFile, SchemaFiles } from '../../mapping/schema-files.js';
import { declarationName, XML_URI, XSD_URI } from '../../xml/namespaces.js';
import type { QName, SchemaDocument, SchemaNode } from './documents.js';
import { nameOf, type SchemaSet } from './schema-set.js';

/** Unusual enough that no schema uses it for another namespace. */
const XS = 'xs-printed';

/** Schemas often use these attributes without giving a file for them. */
const XML_ATTRIBUTES = ['lang', 'space', 'base', 'id'];

/**
 * @param root The name of the root element.
 * @param start The root's global element, or its type if it has no element.
 */
export function schemaFilesOf(set: SchemaSet, root: QName, start: SchemaNode): SchemaFiles {
  return () => new Printer(set, root, start).files();
}

class Printer {
  private readonly namespaces: readonly string[];
  private readonly redefined: ReadonlySet<SchemaDocument | undefined>;

  constructor(
    private readonly set: SchemaSet,
    private readonly root: QName,
    private readonly start: SchemaNode,
  ) {
    const { documents } = set;
    this.namespaces = [...new Set([...documents.map(({ namespace }) => namespace), XML_URI])];
    const links = documents.flatMap((document) => document.root.children);
    this.redefined = new Set(
      links.filter(({ kind }) => kind === 'redefine').map((it) => it.target),
    );
  }

  /** libxml2 imports only one file for each namespace, so that one includes all the others. */
  files(): [SchemaFile, ...SchemaFile[]] {
    const imports = this.namespaces.map((uri, at) => importOf(uri, `namespace-${at}.xsd`));
    return [
      { name: 'main.xsd', path: undefined, text: schemaOf('urn:xml-responses:main', imports) },
      ...this.namespaces.map((uri, at) => ({
        name: `namespace-${at}.xsd`,
        path: undefined,
        text: schemaOf(uri, this.contentOfNamespace(uri)),
      })),
      ...this.set.documents.map((document) => ({
        name: this.nameOfFile(document),
        path: document.file,
        text: this.print(document),
        remedies: new Map(
          this.unmetImportsOf(document).map((uri) => [uri, this.set.remedyFor(uri)]),
        ),
      })),
    ];
  }

  private contentOfNamespace(uri: string): string[] {
    const { set, root, start } = this;
    const documents = set.documents.filter(({ namespace }) => namespace === uri);
    if (documents.length === 0) return XML_ATTRIBUTES.map((name) => tagOf('attribute', { name }));
    const includes = documents
      .filter((document) => !this.redefined.has(document))
      .map((document) => tagOf('include', { schemaLocation: this.nameOfFile(document) }));
    if (start.kind === 'element' || uri !== root.uri) return includes;
    return [...includes, tagOf('element', { xmlns: uri, name: root.local, type: start.name })];
  }

  private nameOfFile(document: SchemaDocument): string {
    return `file-${this.set.documents.indexOf(document)}.xsd`;
  }

  private unmetImportsOf({ root }: SchemaDocument): string[] {
    return root.children
      .filter(({ kind }) => kind === 'import')
      .map(({ attributes }) => attributes.namespace ?? '')
      .filter((uri) => !this.namespaces.includes(uri));
  }

  private print(document: SchemaDocument): string {
    const { root, namespace } = document;
    // A WSDL's schemas often leave their imports out, so each file gets all that it may have.
    const own = [namespace, root.attributes.targetNamespace ?? ''];
    const imports = [...this.namespaces, ...this.unmetImportsOf(document)]
      .filter((uri) => !own.includes(uri))
      .map((uri) => importOf(uri));
    let line = 1;
    const printNode = (node: SchemaNode): string => {
      const breaks = '\n'.repeat(Math.max(node.line - line, 0));
      line += breaks.length;
      const children = node.children.filter((child) => this.isPrinted(child)).map(printNode);
      const content = node === root ? [...imports, ...children] : children;
      return breaks + tagOf(node.kind, this.attributesOf(node), content);
    };
    return printNode(root);
  }

  private isPrinted(node: SchemaNode): boolean {
    if (node.kind === 'import' || this.set.isDuplicate(node)) return false;
    if (node.kind === 'include') return !this.redefined.has(node.target);
    if (!node.isGlobal || node.kind !== 'element' || this.start.kind === 'element') return true;
    // The root that the option `type` describes takes the place of an element with its name.
    return node.name !== this.root.local || nameOf(node).uri !== this.root.uri;
  }

  private attributesOf(node: SchemaNode): Attributes {
    const declarations = node.declarations.map(
      ({ prefix, uri }) => [declarationName(prefix).text, uri] as const,
    );
    return {
      ...Object.fromEntries(declarations),
      ...node.attributes,
      ...(node.target && { schemaLocation: this.nameOfFile(node.target) }),
    };
  }
}

type Attributes = Readonly<Partial<Record<string, string>>>;

function schemaOf(uri: string, content: readonly string[]): string {
  return tagOf('schema', { targetNamespace: uri || undefined }, content);
}

function importOf(uri: string, schemaLocation?: string): string {
  return tagOf('import', { namespace: uri || undefined, schemaLocation });
}

function tagOf(kind: string, attributes: Attributes, content: readonly string[] = []): string {
  const all = kind === 'schema' ? { ...attributes, [`xmlns:${XS}`]: XSD_URI } : attributes;
  const printed = Object.entries(all).map(([name, value]) =>
    value === undefined ? '' : ` ${name}="${escaped(value)}"`,
  );
  return `<${XS}:${kind}${printed.join('')}>${content.join('')}</${XS}:${kind}>`;
}

function escaped(value: string): string {
  return value.replace(/["&<\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

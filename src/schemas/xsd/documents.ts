// The schemas in one file, each as a tree of its declarations.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Mapping } from '../../mapping/model.js';
import { decode } from '../../xml/parser/decoding.js';
import { Fault, XmlError } from '../../xml/error.js';
import { type Binding, XSD_URI } from '../../xml/namespaces.js';
import { type Attribute, type Listener, XmlParser } from '../../xml/parser/parser.js';
import { withEntitiesExpanded } from './entities.js';

const WSDL_URIS = ['http://schemas.xmlsoap.org/wsdl/', 'http://www.w3.org/ns/wsdl'];

/** The attributes whose values are names with prefixes. */
const REFERENCES = new Set(['type', 'ref', 'base', 'substitutionGroup', 'memberTypes', 'itemType']);

/** UBL and its kin put the words for people in a `Definition`, among much else. */
const NOTES = new Set(['documentation', 'Definition']);

export interface QName {
  readonly uri: string;
  readonly local: string;
}

export interface SchemaDocument {
  readonly file: string;
  /** Its own, or that of the schema that includes it. */
  readonly namespace: string;
  readonly root: SchemaNode;
  /** The prefixes that it declares. */
  readonly bindings: readonly Binding[];
}

/** An element of XML Schema's own, such as `complexType`. */
export class SchemaNode {
  readonly children: SchemaNode[] = [];
  readonly attributes: Partial<Record<string, string>> = {};
  readonly references: Partial<Record<string, readonly QName[]>> = {};
  /** The text of its `xs:documentation`, as it stands in the file. */
  notes = '';
  /** The prefixes that its start tag declares. */
  declarations: readonly Binding[] = [];
  /** For an `include` or a `redefine`: the schema that it names, once that is loaded. */
  target: SchemaDocument | undefined = undefined;

  constructor(
    readonly kind: string,
    readonly document: SchemaDocument,
    readonly line: number,
    readonly isGlobal: boolean,
  ) {}

  get name(): string {
    return this.attributes.name?.trim() ?? '';
  }

  get place(): string {
    return `${this.document.file}, line ${this.line}`;
  }

  /** For an error that a client may see, so without the folders of the server. */
  get shortPlace(): string {
    return `${basename(this.document.file)}, line ${this.line}`;
  }

  get documentation(): string | undefined {
    return this.notes.trim() || undefined;
  }

  is(flag: string): boolean {
    return ['true', '1'].includes(this.attributes[flag]?.trim() ?? '');
  }

  child(...kinds: string[]): SchemaNode | undefined {
    return this.children.find(({ kind }) => kinds.includes(kind));
  }

  reference(attribute: string): QName | undefined {
    return this.references[attribute]?.[0];
  }
}

/** What a mapping cannot say. It is held back until a value or a document gets there. */
export class Inexpressible extends TypeError {
  /** The message for a client. */
  readonly refusal: string;

  constructor(node: SchemaNode, reason: string) {
    super(`${reason} (in ${node.place})`);
    this.refusal = `${reason} (in ${node.shortPlace})`;
  }
}

/** What `translate` gives, or else a mapping that refuses whatever gets there. */
export function orRefusal(
  translate: () => Mapping,
  cannotWait: (error: Inexpressible) => boolean = () => false,
): Mapping {
  try {
    return translate();
  } catch (error) {
    if (!(error instanceof Inexpressible) || cannotWait(error)) throw error;
    return { refusal: error.refusal };
  }
}

/** What one file holds. An .xsd file has one schema, and a WSDL any number. */
export interface FileContent {
  readonly documents: SchemaDocument[];
  /** The locations of the files that a WSDL imports, apart from those that its schemas name. */
  readonly wsdlImports: string[];
}

/** @param includer The namespace that a schema takes if it has none of its own. */
export function readSchemas(file: string, includer: string): FileContent {
  const builder = new TreeBuilder(file, includer);
  let text: string | undefined;
  try {
    text = withEntitiesExpanded(decode(readFileSync(file), undefined));
    builder.parser.parse(text, builder);
  } catch (error) {
    if (!(error instanceof Fault || error instanceof XmlError)) throw error;
    const line = text === undefined ? '' : ` (at line ${builder.parser.line})`;
    throw new TypeError(
      `${file} is not an XML Schema that can be read; give an .xsd or a .wsdl file. ${error.message}${line}`,
      { cause: error },
    );
  }
  return builder.content;
}

class TreeBuilder implements Listener {
  readonly parser = new XmlParser(true);
  readonly content: FileContent = { documents: [], wsdlImports: [] };
  private readonly parents: SchemaNode[] = [];
  /** The local names of the open elements of a WSDL, outside its schemas. */
  private readonly wsdlPath: string[] = [];
  /** The namespace of the names in the current schema that have none. */
  private adoptedUri = '';
  /** How many elements are open inside and with an annotation. */
  private skipped = 0;
  /** The value of `skipped` inside the element whose text is documentation. */
  private notesAt = 0;

  constructor(
    private readonly file: string,
    private readonly includer: string,
  ) {}

  open(local: string, _prefix: string, attributes: readonly Attribute[], uri: string): void {
    const { parents, parser } = this;
    const parent = parents.at(-1);
    if (parent === undefined) {
      this.openOutside(local, uri, attributes);
    } else if (this.skipped > 0 || uri !== XSD_URI || local === 'annotation') {
      this.skipped++;
      if (NOTES.has(local)) this.notesAt = this.skipped;
    } else {
      const isGlobal = parents.length === 1 || parent.kind === 'redefine';
      const node = new SchemaNode(local, parent.document, parser.line, isGlobal);
      parent.children.push(node);
      this.enter(node, attributes, parser.declarations);
    }
  }

  text(text: string): void {
    if (this.notesAt === 0 || this.notesAt !== this.skipped) return;
    (this.parents.at(-1) as SchemaNode).notes += text;
  }

  close(): void {
    if (this.notesAt === this.skipped) this.notesAt = 0;
    if (this.skipped > 0) this.skipped--;
    else if (this.parents.pop() === undefined) this.wsdlPath.pop();
  }

  private openOutside(local: string, uri: string, attributes: readonly Attribute[]): void {
    const { wsdlPath } = this;
    const isRoot = wsdlPath.length === 0;
    const isInTypes = wsdlPath.length === 2 && wsdlPath[1] === 'types';
    if (local === 'schema' && uri === XSD_URI && (isRoot || isInTypes)) {
      this.openSchema(attributes);
      return;
    }
    if (isRoot && !WSDL_URIS.includes(uri)) {
      throw new Fault('XML_INVALID_NAME', `Its root is ${local}, not the schema of ${XSD_URI}`);
    }
    if ((wsdlPath.length === 1 || isInTypes) && (local === 'import' || local === 'include')) {
      const location = valueIn(attributes, isInTypes ? 'schemaLocation' : 'location');
      if (location !== undefined) this.content.wsdlImports.push(location);
    }
    wsdlPath.push(local);
  }

  private openSchema(attributes: readonly Attribute[]): void {
    const { file, includer, parser } = this;
    const own = valueIn(attributes, 'targetNamespace');
    this.adoptedUri = own === undefined ? includer : '';
    // Those in force include the prefixes that a WSDL declares around its schemas.
    const { bindings } = parser.scope;
    const document: SchemaDocument = {
      file,
      namespace: own ?? includer,
      bindings,
      get root() {
        return root;
      },
    };
    const root = new SchemaNode('schema', document, parser.line, false);
    this.content.documents.push(document);
    this.enter(root, attributes, bindings);
  }

  private enter(
    node: SchemaNode,
    attributes: readonly Attribute[],
    declarations: readonly Binding[],
  ): void {
    node.declarations = declarations;
    for (const { local: name, uri, value } of attributes) {
      if (uri !== '') continue;
      node.attributes[name] = value;
      if (REFERENCES.has(name)) node.references[name] = this.namesIn(value);
    }
    this.parents.push(node);
  }

  private namesIn(value: string): QName[] {
    return (value.match(/\S+/g) ?? []).map((name) => {
      const colon = name.indexOf(':');
      const uri = this.parser.scope.uriOf(name.slice(0, Math.max(colon, 0)));
      if (uri === undefined) throw new Fault('XML_SYNTAX', `The prefix of ${name} is not declared`);
      return {
        uri: uri || this.adoptedUri,
        local: name.slice(colon + 1),
      };
    });
  }
}

function valueIn(attributes: readonly Attribute[], name: string): string | undefined {
  return attributes.find(({ local, uri }) => local === name && uri === '')?.value;
}

// One schema file, as a tree of its declarations.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Mapping } from '../../mapping/model.js';
import { decode } from '../../xml/parser/decoding.js';
import { Fault, XmlError } from '../../xml/error.js';
import type { Binding } from '../../xml/namespaces.js';
import { type Attribute, type Listener, XmlParser } from '../../xml/parser/parser.js';

export const XSD_URI = 'http://www.w3.org/2001/XMLSchema';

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

/** @param includer The namespace that the file takes if it has none of its own. */
export function readSchema(file: string, includer: string): SchemaDocument {
  const builder = new TreeBuilder(file, includer);
  try {
    builder.parser.parse(decode(readFileSync(file), undefined), builder);
  } catch (error) {
    if (!(error instanceof Fault || error instanceof XmlError)) throw error;
    const line = error instanceof XmlError ? '' : ` (at line ${builder.parser.line})`;
    throw new TypeError(
      `${file} is not an XML Schema; give an .xsd file. ${error.message}${line}`,
      { cause: error },
    );
  }
  return builder.document;
}

class TreeBuilder implements Listener {
  readonly parser = new XmlParser(true);
  /** Filled in at the root. */
  readonly document: { -readonly [Key in keyof SchemaDocument]: SchemaDocument[Key] };
  private readonly parents: SchemaNode[] = [];
  private isChameleon = false;
  /** How many elements are open inside and with an annotation. */
  private skipped = 0;
  /** The value of `skipped` inside the element whose text is documentation. */
  private notesAt = 0;

  constructor(file: string, namespace: string) {
    this.document = { file, namespace, bindings: [] } as unknown as SchemaDocument;
  }

  open(local: string, prefix: string, attributes: readonly Attribute[]): void {
    const { parents, parser } = this;
    const parent = parents.at(-1);
    const isXsd = this.skipped === 0 && parser.scope.uriOf(prefix) === XSD_URI;
    if (parent !== undefined && (!isXsd || local === 'annotation')) {
      this.skipped++;
      if (NOTES.has(local)) this.notesAt = this.skipped;
      return;
    }
    const node = new SchemaNode(local, this.document, parser.line, parents.length === 1);
    for (const { local: name, uri, value } of attributes) {
      if (uri !== '') continue;
      node.attributes[name] = value;
      if (REFERENCES.has(name)) node.references[name] = this.namesIn(value);
    }
    if (parent !== undefined) parent.children.push(node);
    else if (isXsd && local === 'schema') this.start(node);
    else throw new Fault('XML_INVALID_NAME', `Its root is ${local}, not the schema of ${XSD_URI}`);
    parents.push(node);
  }

  text(text: string): void {
    if (this.notesAt === 0 || this.notesAt !== this.skipped) return;
    (this.parents.at(-1) as SchemaNode).notes += text;
  }

  close(): void {
    if (this.notesAt === this.skipped) this.notesAt = 0;
    if (this.skipped > 0) this.skipped--;
    else this.parents.pop();
  }

  private start(root: SchemaNode): void {
    const own = root.attributes.targetNamespace;
    this.isChameleon = own === undefined;
    this.document.root = root;
    this.document.namespace = own ?? this.document.namespace;
    this.document.bindings = this.parser.scope.bindings;
  }

  private namesIn(value: string): QName[] {
    return (value.match(/\S+/g) ?? []).map((name) => {
      const colon = name.indexOf(':');
      const uri = this.parser.scope.uriOf(name.slice(0, Math.max(colon, 0)));
      if (uri === undefined) throw new Fault('XML_SYNTAX', `The prefix of ${name} is not declared`);
      return {
        uri: uri === '' && this.isChameleon ? this.document.namespace : uri,
        local: name.slice(colon + 1),
      };
    });
  }
}

/** What all nodes have. In JSON, a `cdata` node becomes its text, and any other node its XML. */
interface NodeOfKind<Kind extends string> {
  readonly kind: Kind;
  toJSON(): string;
}

export interface XmlElementNode extends NodeOfKind<'element'> {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | number | boolean | bigint>>;
  readonly children: readonly XmlChild[];
}

export interface XmlDocumentNode extends NodeOfKind<'document'> {
  /** The root element and the nodes around it. The declaration is written, but is not among them. */
  readonly children: readonly XmlChild[];
}

export interface XmlLeafNode extends NodeOfKind<'cdata' | 'comment' | 'raw'> {
  readonly text: string;
}

export interface XmlInstructionNode extends NodeOfKind<'instruction'> {
  readonly target: string;
  readonly data: string;
}

export interface XmlDoctypeNode extends NodeOfKind<'doctype'> {
  readonly name: string;
  readonly publicId: string | undefined;
  readonly systemId: string | undefined;
}

export type XmlDeclarationNode = NodeOfKind<'declaration'>;

export type XmlNode =
  | XmlElementNode
  | XmlDocumentNode
  | XmlLeafNode
  | XmlInstructionNode
  | XmlDoctypeNode
  | XmlDeclarationNode;

/** A node, or text. */
export type XmlChild = XmlNode | string;

/** A value that can be written as text. Null and undefined are skipped. */
export type XmlScalar = string | number | boolean | bigint | Date | Uint8Array | null | undefined;

export type XmlAttributes = Readonly<Record<string, XmlScalar>>;

/** What an element can contain. Nested arrays are flattened. */
export type XmlContent = XmlScalar | XmlNode | readonly XmlContent[];

/** Children as an object: each key becomes a child element of that name. */
export interface XmlKeyedChildren {
  readonly [name: string]: XmlContent | XmlKeyedChildren;
}

export type XmlDoctypeId =
  { readonly system: string } | { readonly public: readonly [publicId: string, systemId: string] };

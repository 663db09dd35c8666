/** What all nodes share. Inside a JSON body, `cdata` is its text and any other node its XML. */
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
  /** The root and the nodes around it. The declaration is implied. */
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

/** A value with a text form. Null and undefined are skipped. */
export type XmlScalar = string | number | boolean | bigint | Date | Uint8Array | null | undefined;

export type XmlAttributes = Readonly<Record<string, XmlScalar>>;

/** Nested lists flatten. */
export type XmlContent = XmlScalar | XmlNode | readonly XmlContent[];

/** One child element for each key. */
export interface XmlKeyedChildren {
  readonly [name: string]: XmlContent | XmlKeyedChildren;
}

export type XmlDoctypeId =
  { readonly system: string } | { readonly public: readonly [publicId: string, systemId: string] };

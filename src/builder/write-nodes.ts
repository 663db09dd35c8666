import { within } from '../xml/error.js';
import { Name } from '../xml/names.js';
import { declaredPrefix } from '../xml/namespaces.js';
import { commentMarkup, doctypeMarkup, instructionMarkup } from '../xml/writer/unescaped.js';
import type { XmlWriter } from '../xml/writer/writer.js';
import type { XmlChild, XmlDocumentNode, XmlElementNode } from './types.js';

interface Parent {
  /** Unset for a document, and for the list that the walk started with. */
  readonly name: Name | undefined;
  readonly children: readonly XmlChild[];
  next: number;
}

export function isText(child: XmlChild): boolean {
  return typeof child === 'string' || child.kind === 'cdata' || child.kind === 'raw';
}

export function writeNodes(writer: XmlWriter, nodes: readonly XmlChild[]): void {
  new NodeWalk(writer, nodes).writeUntil(Infinity);
}

/** Writes nodes with a stack of its own, so that it can pause, and takes a tree of any depth. */
export class NodeWalk {
  private readonly parents: Parent[];

  constructor(
    private readonly writer: XmlWriter,
    nodes: readonly XmlChild[],
  ) {
    this.parents = [{ name: undefined, children: nodes, next: 0 }];
  }

  /** Writes until the writer holds `byteCount` bytes. Returns whether anything is left. */
  writeUntil(byteCount: number): boolean {
    const { parents, writer } = this;
    try {
      for (let parent = parents.at(-1); parent !== undefined; parent = parents.at(-1)) {
        const child = parent.children[parent.next];
        if (child === undefined) {
          if (parent.name !== undefined) writer.close(parent.name);
          parents.pop();
        } else if (writer.sink.length >= byteCount) {
          return true;
        } else {
          parent.next++;
          this.write(child);
        }
      }
      return false;
    } catch (error) {
      for (const { name } of parents.toReversed()) if (name !== undefined) within(name.text, error);
      throw error;
    }
  }

  private write(child: XmlChild): void {
    if (typeof child === 'string') this.writer.text(child);
    else if (child.kind === 'element') this.openElement(child);
    else if (child.kind === 'document') this.openDocument(child);
    else if (child.kind === 'declaration') this.writer.declaration();
    else if (child.kind === 'cdata') this.writer.cdata(child.text);
    else this.writer.unescaped(this.markupOf(child));
  }

  // Text is cleaned before it is checked: stripping a character could otherwise form `--` or `?>`.
  private markupOf(
    node: Extract<XmlChild, { text: string } | { data: string } | { systemId: unknown }>,
  ): string {
    const literal = (text: string): string => this.writer.literal(text, `a ${node.kind} node`);
    switch (node.kind) {
      case 'comment':
        return commentMarkup(literal(node.text));
      case 'instruction':
        return instructionMarkup(literal(node.target), literal(node.data));
      case 'doctype':
        return literal(doctypeMarkup(node.name, node.publicId, node.systemId));
      default:
        return literal(node.text);
    }
  }

  private openDocument({ children }: XmlDocumentNode): void {
    this.writer.declaration();
    this.parents.push({ name: undefined, children, next: 0 });
  }

  private openElement(element: XmlElementNode): void {
    const { writer } = this;
    const { children } = element;
    const name = Name.of(element.name);
    this.parents.push({ name, children, next: 0 });
    writer.open(name);

    const attributes = Object.entries(element.attributes).map(
      ([key, value]) => [Name.of(key), String(value)] as const,
    );
    for (const [key, uri] of attributes) {
      if (key.declaresNamespace) writer.bind({ prefix: declaredPrefix(key), uri });
    }
    writer.checkName(name);
    for (const [key, value] of attributes) writer.attribute(key, value);

    if (children.some(isText) || element.attributes['xml:space'] === 'preserve') writer.holdText();
  }
}

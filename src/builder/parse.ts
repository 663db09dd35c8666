// The mirror of `generate`: from a document to its nodes.
import { aLimit, checkOptions, show } from '../checks.js';
import { errorAt, Fault, XmlError } from '../xml/error.js';
import { textOfDocument } from '../xml/parser/decoding.js';
import { DEFAULT_MAX_DEPTH, type Listener, type Markup, XmlParser } from '../xml/parser/parser.js';
import { notWellFormed } from '../xml/parser/tokenizer.js';
import { element } from './element.js';
import { cdata, comment, declaration, doctype, instruction } from './leaves.js';
import type { XmlAttributes, XmlChild, XmlNode } from './types.js';

interface ParseOptions {
  /**
   * How many levels of elements there may be below the root.
   * @default 64
   */
  maxDepth?: number | undefined;
}

interface OpenElement {
  readonly name: string;
  readonly attributes: XmlAttributes;
  readonly children: XmlChild[];
}

const QUOTED = `("[^"]*"|'[^']*')`;
const DOCTYPE = new RegExp(
  `^\\s+([^\\s[]+)(?:\\s+(?:SYSTEM|PUBLIC\\s+${QUOTED})\\s+${QUOTED})?\\s*(?:\\[\\s*\\]\\s*)?$`,
);

/**
 * Parses a document into the nodes that `generate` and the walks take: its declaration, doctype,
 * comments and instructions, and its root element. Order, prefixes and whitespace inside the root are kept.
 * @example parse('<p>Take <b>both</b></p>')
 */
export function parse(
  document: string | Uint8Array | ArrayBuffer,
  options?: ParseOptions,
): XmlNode[] {
  const checked = checkOptions<ParseOptions>({ maxDepth: aLimit }, options, 'parse options');
  const text = textOfDocument(document, 'parse');
  return new NodeBuilder(checked.maxDepth ?? DEFAULT_MAX_DEPTH).build(text);
}

class NodeBuilder implements Listener {
  private readonly parser: XmlParser;
  private readonly top: XmlNode[] = [];
  private readonly parents: OpenElement[] = [];

  constructor(maxDepth: number) {
    this.parser = new XmlParser(false, maxDepth);
  }

  build(text: string): XmlNode[] {
    try {
      this.parser.parse(text, this);
    } catch (error) {
      // The builder refuses a few things that saxes lets pass, such as an instruction named `a:b`.
      const fault = error instanceof XmlError ? notWellFormed(error.message) : error;
      const steps = this.parents.slice(1).map(({ name }) => name);
      throw fault instanceof Fault ? errorAt(fault, steps, this.parser) : fault;
    }
    return this.top;
  }

  open(local: string, prefix: string): void {
    this.parents.push({
      name: prefix === '' ? local : `${prefix}:${local}`,
      attributes: Object.fromEntries(this.parser.written.map(({ name, value }) => [name, value])),
      children: [],
    });
  }

  text(text: string): void {
    this.parents.at(-1)?.children.push(text);
  }

  close(): void {
    const { name, attributes, children } = this.parents.pop() as OpenElement;
    this.add(element(name, attributes, children));
  }

  markup(markup: Markup): void {
    this.add(nodeOf(markup));
  }

  private add(node: XmlNode): void {
    (this.parents.at(-1)?.children ?? this.top).push(node);
  }
}

function nodeOf(markup: Markup): XmlNode {
  switch (markup.kind) {
    case 'cdata':
      return cdata(markup.text);
    case 'comment':
      return comment(markup.text);
    case 'instruction':
      return instruction(markup.target, markup.text);
    case 'declaration':
      return declaration();
    case 'doctype':
      return doctypeOf(markup.text);
  }
}

function doctypeOf(text: string): XmlNode {
  const [, name, quotedPublicId, quotedSystemId] = DOCTYPE.exec(text) ?? [];
  if (name === undefined) throw notWellFormed(`the DOCTYPE ${show(text.trim())} cannot be read`);
  const [publicId, system] = [quotedPublicId?.slice(1, -1), quotedSystemId?.slice(1, -1)];
  if (system === undefined) return doctype(name);
  return doctype(name, publicId === undefined ? { system } : { public: [publicId, system] });
}

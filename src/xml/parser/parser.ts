// Turns the tokens of saxes into elements with namespaces, which take saxes three times as long.
import { show } from '../../checks.js';
import { Fault } from '../error.js';
import { isDeclarationName, isLocalName } from '../names.js';
import { type Binding, bindingProblem, Scope } from '../namespaces.js';
import { createTokenizer, notWellFormed } from './tokenizer.js';

export interface Attribute {
  readonly local: string;
  readonly prefix: string;
  /** Empty where there is no prefix. */
  readonly uri: string;
  readonly value: string;
}

/** What a document has beside its elements and its plain text. */
export type Markup =
  | { readonly kind: 'cdata' | 'comment' | 'doctype'; readonly text: string }
  | { readonly kind: 'instruction'; readonly target: string; readonly text: string }
  | { readonly kind: 'declaration' };

export interface Listener {
  /** @param attributes Without the declarations of namespaces. */
  open(local: string, prefix: string, attributes: readonly Attribute[], uri: string): void;
  text(text: string): void;
  close(): void;
  /** A listener that lacks this gets CDATA as text, and is not told of the rest. */
  markup?(markup: Markup): void;
}

interface Written {
  readonly name: string;
  readonly value: string;
}

export const DEFAULT_MAX_DEPTH = 64;

const NO_ATTRIBUTES: readonly Attribute[] = [];
const NOTHING_WRITTEN: readonly Written[] = [];
const NO_BINDINGS: readonly Binding[] = [];
/** A URI is compared for each name that has it, so a huge one would make the time quadratic. */
const LONGEST_URI = 2048;

/** Parses one document. It expands no entity but XML's own five, and fetches nothing. */
export class XmlParser {
  /** The prefixes in force where the parser is. */
  readonly scope = new Scope();
  /** How many elements are open. */
  level = 0;
  private readonly saxes = createTokenizer();
  /** The attributes of the element that has just been opened, with its declarations among them. */
  written: readonly Written[] = NOTHING_WRITTEN;
  private pending: Written[] | undefined = undefined;

  /**
   * @param skipsDeclarations Whether a DOCTYPE may have declarations, which then mean nothing.
   * @param maxDepth How many levels of elements there may be below the root.
   */
  constructor(
    private readonly skipsDeclarations = false,
    private readonly maxDepth = Infinity,
  ) {}

  get line(): number {
    return this.saxes.line;
  }

  get column(): number {
    return Math.max(this.saxes.column, 1);
  }

  /** While the listener is told of something: how many characters have been parsed. */
  get offset(): number {
    return this.saxes.position;
  }

  /** The namespace declarations of the element that has just been opened. */
  get declarations(): readonly Binding[] {
    return this.scope.level === this.level ? this.scope.declaredAt(this.level) : NO_BINDINGS;
  }

  /** Throws a `Fault`, or what the listener throws. */
  parse(document: string, listener: Listener): void {
    this.start(listener);
    this.write(document);
    this.end();
  }

  /** For a document that comes in pieces: `write` each, and then call `end`. */
  start(listener: Listener): void {
    const { saxes } = this;
    saxes.on('doctype', (text) => {
      this.checkDoctype(text);
      listener.markup?.({ kind: 'doctype', text });
    });
    saxes.on('attribute', (attribute) => (this.pending ??= []).push(attribute));
    saxes.on('opentag', ({ name }) => this.open(name, listener));
    saxes.on('text', (text) => listener.text(text));
    saxes.on('cdata', (text) =>
      listener.markup ? listener.markup({ kind: 'cdata', text }) : listener.text(text),
    );
    saxes.on('closetag', () => {
      listener.close();
      this.scope.leave(this.level--);
    });
    if (listener.markup === undefined) return;
    saxes.on('xmldecl', () => listener.markup?.({ kind: 'declaration' }));
    saxes.on('comment', (text) => listener.markup?.({ kind: 'comment', text }));
    saxes.on('processinginstruction', ({ target, body }) =>
      listener.markup?.({ kind: 'instruction', target, text: body }),
    );
  }

  /** @param text Must not end in the middle of a surrogate pair. */
  write(text: string): void {
    // The first test takes no time for text that V8 keeps in one byte a character.
    if (!/[\ud800-\udfff]/.test(text) || text.isWellFormed()) {
      this.saxes.write(text);
      return;
    }
    this.saxes.write(text.slice(0, text.search(/\p{Surrogate}/u)));
    throw notWellFormed('half of a surrogate pair');
  }

  end(): void {
    this.saxes.close();
  }

  private checkDoctype(doctype: string): void {
    const unquoted = doctype.replace(/"[^"]*"|'[^']*'/g, '""');
    const subset = unquoted.indexOf('[');
    if (this.skipsDeclarations || subset < 0 || /^\[\s*\]\s*$/.test(unquoted.slice(subset))) return;
    throw new Fault(
      'XML_SYNTAX',
      'A DOCTYPE with declarations of its own, such as entities, is refused',
    );
  }

  private open(name: string, listener: Listener): void {
    if (this.level++ > this.maxDepth) {
      const reason = `The document is nested deeper than maxDepth (${this.maxDepth})`;
      throw new Fault('XML_TOO_DEEP', reason);
    }
    const written = (this.written = this.pending ?? NOTHING_WRITTEN);
    this.pending = undefined;
    const attributes = written.length === 0 ? NO_ATTRIBUTES : this.resolved(written);
    const colon = name.indexOf(':');
    if (colon < 0) {
      listener.open(name, '', attributes, this.scope.uriOf('') ?? '');
      return;
    }
    const { local, prefix, uri } = this.split(name, colon);
    listener.open(local, prefix, attributes, uri);
  }

  private resolved(written: readonly Written[]): Attribute[] {
    const others = written.filter((attribute) => !this.bindIfDeclaration(attribute));
    let qualified: Set<string> | undefined;
    return others.map(({ name, value }) => {
      const colon = name.indexOf(':');
      if (colon < 0) return { local: name, prefix: '', uri: '', value };
      const { local, prefix, uri } = this.split(name, colon);
      // Two prefixes may stand for one URI, so saxes cannot find these duplicates.
      qualified ??= new Set();
      if (qualified.size === qualified.add(`${local} ${uri}`).size) {
        throw notWellFormed(`the attribute ${show(name)} is given twice`);
      }
      return { local, prefix, uri, value };
    });
  }

  private bindIfDeclaration({ name, value: uri }: Written): boolean {
    if (!isDeclarationName(name)) return false;
    const binding = { prefix: name.slice('xmlns:'.length), uri };
    if (name !== 'xmlns' && !isLocalName(binding.prefix)) {
      throw notWellFormed(`${show(name)} is not a valid name`);
    }
    if (uri.length > LONGEST_URI) {
      const reason = `The namespace URI of ${show(name)} is longer than ${LONGEST_URI} characters`;
      throw new Fault('XML_INVALID_NAME', reason);
    }
    // Whitespace alone is no URI.
    const problem = bindingProblem(uri.trim() === '' ? { ...binding, uri: '' } : binding);
    if (problem !== undefined) throw notWellFormed(problem);
    this.scope.bind(binding, this.level);
    return true;
  }

  private split(name: string, colon: number): { prefix: string; local: string; uri: string } {
    const prefix = name.slice(0, colon);
    const local = name.slice(colon + 1);
    // saxes has checked each character, so a local name that starts with a letter can only have a colon too many.
    const isValid = isAsciiLetter(local.charCodeAt(0)) ? !local.includes(':') : isLocalName(local);
    if (prefix === '' || !isValid) {
      throw notWellFormed(`${show(name)} is not a valid name`);
    }
    const uri = this.scope.uriOf(prefix);
    if (uri === undefined) throw notWellFormed(`the prefix of ${show(name)} is not declared`);
    return { prefix, local, uri };
  }
}

function isAsciiLetter(code: number): boolean {
  return (code >= 0x41 && code <= 0x5a) || (code >= 0x61 && code <= 0x7a);
}

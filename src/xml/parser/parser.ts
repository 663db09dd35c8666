// The one file that knows saxes. It adds namespaces, which take saxes three times as long.
import type * as Saxes from 'saxes';
import { show } from '../../checks.js';
import { positionIn } from './decoding.js';
import { Fault, type Position } from '../error.js';
import { isDeclarationName, isLocalName } from '../names.js';
import { type Binding, bindingProblem, Scope } from '../namespaces.js';

export interface Attribute {
  readonly local: string;
  /** Empty where there is no prefix. */
  readonly uri: string;
  readonly value: string;
}

/** Comments and instructions are not reported, and CDATA is text. */
export interface Listener {
  /** @param attributes Without the declarations of namespaces. */
  open(local: string, prefix: string, attributes: readonly Attribute[]): void;
  text(text: string): void;
  close(): void;
}

interface Written {
  readonly name: string;
  readonly value: string;
}

const NO_ATTRIBUTES: readonly Attribute[] = [];
const NO_BINDINGS: readonly Binding[] = [];
const LONGEST_REASON = 200;

let Tokenizer: (new () => Saxes.SaxesParser) | undefined;

/** Loads saxes at its first use, so that an app that only writes never does. */
function createTokenizer(): Saxes.SaxesParser {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  Tokenizer ??= class extends (require('saxes') as typeof Saxes).SaxesParser {
    constructor() {
      super({ defaultXMLVersion: '1.0', forceXMLVersion: true });
    }

    override makeError(message: string): Error {
      return notWellFormed(message.slice(0, LONGEST_REASON).replace(/\.$/, ''));
    }
  };
  return new Tokenizer();
}

function notWellFormed(cause: string): Fault {
  return new Fault('XML_SYNTAX', `The XML is not well-formed: ${cause}`);
}

/** Parses one document. It expands no entity but XML's own five, and fetches nothing. */
export class XmlParser {
  /** The prefixes in force where the parser is. */
  readonly scope = new Scope();
  private readonly saxes = createTokenizer();
  private written: Written[] = [];
  private level = 0;
  /** Where the text that saxes gets starts, or the fault that was found before it got any. */
  private start: Position = { line: 1, column: 1 };

  /** @param skipsDeclarations Whether a DOCTYPE may have declarations, which then mean nothing. */
  constructor(private readonly skipsDeclarations = false) {}

  get line(): number {
    return this.saxes.line + this.start.line - 1;
  }

  get column(): number {
    const { line, column } = this.saxes;
    return Math.max(column, 1) + (line === 1 ? this.start.column - 1 : 0);
  }

  /** The namespace declarations of the element that has just been opened. */
  get declarations(): readonly Binding[] {
    return this.scope.level === this.level ? this.scope.declaredAt(this.level) : NO_BINDINGS;
  }

  /** Throws a `Fault`, or what the listener throws. */
  parse(document: string, listener: Listener): void {
    const { saxes } = this;
    saxes.on('doctype', (doctype) => this.checkDoctype(doctype));
    saxes.on('attribute', (attribute) => this.written.push(attribute));
    saxes.on('opentag', ({ name }) => this.open(name, listener));
    saxes.on('text', (text) => listener.text(text));
    saxes.on('cdata', (text) => listener.text(text));
    saxes.on('closetag', () => {
      listener.close();
      this.scope.leave(this.level--);
    });
    saxes.write(this.prepared(document)).close();
  }

  private prepared(document: string): string {
    const stray = document.isWellFormed() ? -1 : document.search(/\p{Surrogate}/u);
    if (stray >= 0) {
      this.start = positionIn(document, stray);
      throw notWellFormed('half of a surrogate pair');
    }
    // Whitespace before the declaration is an ordinary slip of templates.
    const text = document.startsWith('\ufeff') ? document.slice(1) : document;
    const first = Math.max(text.search(/[^ \t\r\n]/), 0);
    if (first > 0) this.start = positionIn(text, first);
    return text.slice(first);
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
    this.level++;
    const attributes = this.written.length === 0 ? NO_ATTRIBUTES : this.takeAttributes();
    const colon = name.indexOf(':');
    if (colon < 0) {
      listener.open(name, '', attributes);
      return;
    }
    const { local, prefix } = this.split(name, colon);
    listener.open(local, prefix, attributes);
  }

  private takeAttributes(): Attribute[] {
    const { written } = this;
    this.written = [];
    const others = written.filter((attribute) => !this.bindIfDeclaration(attribute));
    let qualified: Set<string> | undefined;
    return others.map(({ name, value }) => {
      const colon = name.indexOf(':');
      if (colon < 0) return { local: name, uri: '', value };
      const { local, uri } = this.split(name, colon);
      // By a prefix that stands for the URI, which may be long.
      qualified ??= new Set();
      if (qualified.size === qualified.add(`${local} ${this.scope.prefixOf(uri) ?? name}`).size) {
        throw notWellFormed(`the attribute ${show(name)} is given twice`);
      }
      return { local, uri, value };
    });
  }

  private bindIfDeclaration({ name, value: uri }: Written): boolean {
    if (!isDeclarationName(name)) return false;
    const binding = { prefix: name.slice('xmlns:'.length), uri };
    if (name !== 'xmlns' && !isLocalName(binding.prefix)) {
      throw notWellFormed(`${show(name)} is not a valid name`);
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
    if (prefix === '' || !isLocalName(local)) {
      throw notWellFormed(`${show(name)} is not a valid name`);
    }
    const uri = this.scope.uriOf(prefix);
    if (uri === undefined) throw notWellFormed(`the prefix of ${show(name)} is not declared`);
    return { prefix, local, uri };
  }
}

import { ByteSink } from './byte-sink.js';
import { highestCode, requireFit, withoutInvalidChars } from './characters.js';
import { takeEncoded, UTF_8 } from './encoding.js';
import { Fault } from './error.js';
import { IN_ATTRIBUTE, IN_TEXT, writeCdata, writeEscaped } from './escape.js';
import type { Formatter } from './format.js';
import { Markup } from './markup.js';
import type { Name } from './names.js';
import { type Binding, declarationName, Scope } from './namespaces.js';
import { writeNumber } from './numbers.js';
import type { Output } from './output.js';

const ATTRIBUTE_END = new Markup('">');
const SELF_CLOSE = new Markup('/>');
const TRUE = new Markup('true');
const FALSE = new Markup('false');
const NOWHERE = -1;

export type Scalar = string | number | boolean;

/**
 * The one place where XML is written. A start tag is always written whole; an attribute, or
 * closing an empty element, steps back over its `>`.
 */
export class XmlWriter {
  readonly sink: ByteSink;
  /** True in a fragment, whose prefixes the surrounding document may declare. */
  allowsUndeclaredPrefixes = false;
  /** How many elements are open. */
  private level = 0;
  /** Unset for compact output, and inside an element that holds text. */
  private formatter: Formatter | undefined;
  private textLevel = NOWHERE;
  private isAtStart = true;
  private startTagEnd = NOWHERE;
  private scope: Scope | undefined = undefined;
  private readonly attributes: Name[] = [];
  private attributeCount = 0;

  constructor(
    readonly output: Output,
    maxBytes = Infinity,
  ) {
    this.sink = new ByteSink(maxBytes);
    this.formatter = output.formatter;
  }

  get isInElement(): boolean {
    return this.level > 0;
  }

  declaration(): void {
    if (this.output.declaration === undefined) return;
    this.sink.markup(this.output.declaration);
    this.isAtStart = false;
  }

  /** A whole element, for a name that needs no `checkName`. */
  leaf(name: Name, value: Scalar): void {
    if (this.formatter !== undefined) this.startLine(this.formatter);
    this.sink.markup(name.startTag);
    this.scalar(value, IN_TEXT);
    this.sink.markup(name.endTag);
  }

  open(name: Name): void {
    if (this.formatter !== undefined) this.startLine(this.formatter);
    this.sink.markup(name.startTag);
    this.startTagEnd = this.sink.length;
    this.attributeCount = 0;
    this.level++;
  }

  close(name: Name): void {
    const level = --this.level;
    if (this.sink.length !== this.startTagEnd) {
      if (this.formatter !== undefined) this.startLine(this.formatter);
      this.sink.markup(name.endTag);
    } else if (this.output.empty === 'self-closing') {
      this.sink.length--;
      this.sink.markup(SELF_CLOSE);
    } else {
      if (this.output.empty === 'full') this.sink.ascii(this.formatter?.indent(level) ?? '');
      this.sink.markup(name.endTag);
    }
    this.scope?.leave(level + 1);
    if (this.textLevel > level) {
      this.textLevel = NOWHERE;
      this.formatter = this.output.formatter;
    }
  }

  /** Requires that a name fits the encoding and that its prefix is declared by now. */
  checkName(name: Name): void {
    if (name.highestCode > 0x7f) requireFit(name.highestCode, this.output.charset, name.text);
    if (name.prefix === '' || name.prefix === 'xmlns' || this.allowsUndeclaredPrefixes) return;
    if (this.uriOf(name.prefix) === undefined) {
      const reason = `The prefix of ${name.text} is not declared; add it to xmlns`;
      throw new Fault('XML_INVALID_NAME', reason);
    }
  }

  /** Puts a namespace in scope for the open element, without writing it. */
  bind(binding: Binding): void {
    (this.scope ??= new Scope()).bind(binding, this.level);
  }

  /** Declares a namespace on the open element, unless it is in scope. */
  declare(binding: Binding): void {
    if (this.uriOf(binding.prefix) === binding.uri) return;
    this.bind(binding);
    this.attribute(declarationName(binding.prefix), binding.uri);
  }

  attribute(name: Name, value: Scalar): void {
    this.checkName(name);
    for (let index = 0; index < this.attributeCount; index++) {
      this.requireDistinct(name, this.attributes[index] as Name);
    }
    this.attributes[this.attributeCount++] = name;
    this.sink.length--;
    this.sink.markup(name.attributeStart);
    this.scalar(value, IN_ATTRIBUTE);
    this.sink.markup(ATTRIBUTE_END);
    this.startTagEnd = this.sink.length;
  }

  /** Stops all indentation until the open element closes. Comes before its first child. */
  holdText(): void {
    if (this.formatter === undefined) return;
    this.formatter = undefined;
    this.textLevel = this.level;
  }

  text(value: Scalar): void {
    this.startTagEnd = NOWHERE;
    this.scalar(value, IN_TEXT);
  }

  cdata(text: string): void {
    writeCdata(this.sink, text, this.output);
  }

  /** Text as it may stand in `unescaped` markup: valid, and within the encoding. */
  literal(text: string, what: string): string {
    const clean = withoutInvalidChars(text, this.output.invalidChars);
    if (this.output.charset !== UTF_8) requireFit(highestCode(clean), this.output.charset, what);
    return clean;
  }

  unescaped(markup: string): void {
    if (this.formatter !== undefined) this.startLine(this.formatter);
    this.startTagEnd = NOWHERE;
    this.sink.utf8(markup);
  }

  /** What was written since the last take. The open element must have content by now. */
  takeBytes(): Buffer {
    this.startTagEnd = NOWHERE;
    return takeEncoded(this.sink, this.output.charset);
  }

  finishBytes(): Buffer {
    const bytes = this.takeBytes();
    this.sink.release();
    return bytes;
  }

  finishString(): string {
    const text = this.sink.takeString();
    this.sink.release();
    return text;
  }

  private scalar(value: Scalar, plain: Uint8Array): void {
    if (typeof value === 'string') writeEscaped(this.sink, value, plain, this.output);
    else if (typeof value === 'number') writeNumber(this.sink, value);
    else this.sink.markup(value ? TRUE : FALSE);
  }

  private startLine(formatter: Formatter): void {
    if (!this.isAtStart) this.sink.ascii(formatter.lineBreak);
    this.isAtStart = false;
    this.sink.ascii(formatter.indent(this.level));
  }

  private uriOf(prefix: string): string | undefined {
    return (this.scope ??= new Scope()).uriOf(prefix);
  }

  private requireDistinct(name: Name, other: Name): void {
    if (name.local !== other.local) return;
    // Two prefixes for one namespace make two spellings of one name.
    const uri = name.prefix === '' || other.prefix === '' ? undefined : this.uriOf(name.prefix);
    if (name.prefix === other.prefix || (uri !== undefined && uri === this.uriOf(other.prefix))) {
      throw new Fault('XML_INVALID_NAME', `The attribute ${name.text} is given twice`);
    }
  }
}

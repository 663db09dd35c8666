import { AttributeNames } from './attribute-names.js';
import { ByteSink } from './byte-sink.js';
import { highestCode, requireFit, withoutInvalidChars } from '../characters.js';
import { DATE_BYTES, putDate } from './dates.js';
import { encode, LATIN_1, UTF_8 } from '../encoding.js';
import { Fault } from '../error.js';
import { IN_ATTRIBUTE, IN_TEXT, putPlain, STRETCH, writeCdata, writeEscaped } from './escape.js';
import type { Formatter } from './format.js';
import { Markup, MARKUP_SLACK } from '../markup.js';
import type { Name } from '../names.js';
import { type Binding, declarationName, Scope, XSI } from '../namespaces.js';
import { MOST_NUMBER_BYTES, putNumber } from './numbers.js';
import type { Output } from './output.js';

const ATTRIBUTE_END = new Markup('">');
const SELF_CLOSE = new Markup('/>');
const NOTHING = new Markup('');
const TRUE = new Markup('true');
const FALSE = new Markup('false');
const NOWHERE = -1;
// An import is looked up at each use, where a local constant is compiled in.
const TEXT = IN_TEXT;
const NUMBER_BYTES = MOST_NUMBER_BYTES;

export type Scalar = string | number | boolean;

/** A position between two elements, which `rewind` goes back to. */
export interface Mark {
  readonly length: number;
  readonly startTagEnd: number;
  readonly isAtStart: boolean;
  readonly hasAttributes: boolean;
}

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
  /** The end of the last element that had no attributes and no content. */
  private emptyEnd = NOWHERE;
  private hasAttributes = false;
  private readonly scope = new Scope();
  private attributeNames: AttributeNames | undefined = undefined;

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

  /** Writes `<name>value</name>`. The name must be one that needs no `checkName`. */
  leaf(name: Name, value: Scalar): void {
    if (typeof value === 'string') this.textLeaf(name, value);
    else if (typeof value === 'number') this.numberLeaf(name, value);
    else this.anyLeaf(name, value);
  }

  /** Like `leaf`, for the time of a Date. `isUsualTime` must be true of it. */
  dateLeaf(name: Name, time: number): void {
    if (this.formatter !== undefined) this.startLine(this.formatter);
    const { sink } = this;
    sink.reserve(name.tagBytes + DATE_BYTES);
    const at = putDate(sink.bytes, name.startTag.put(sink.view, sink.length), time);
    sink.length = name.endTag.put(sink.view, at);
  }

  open(name: Name): void {
    if (this.formatter !== undefined) this.startLine(this.formatter);
    this.sink.markup(name.startTag);
    this.startTagEnd = this.sink.length;
    this.hasAttributes = false;
    this.attributeNames?.restart();
    this.level++;
  }

  close(name: Name): void {
    const level = this.level--;
    if (this.sink.length === this.startTagEnd) {
      this.closeEmpty(name);
    } else {
      if (this.formatter !== undefined) this.startLine(this.formatter);
      this.sink.markup(name.endTag);
    }
    if (this.scope.level === level) this.scope.leave(level);
    if (this.textLevel === level) {
      this.textLevel = NOWHERE;
      this.formatter = this.output.formatter;
    }
  }

  mark(): Mark {
    const { startTagEnd, isAtStart, hasAttributes } = this;
    this.emptyEnd = NOWHERE;
    return { length: this.sink.length, startTagEnd, isAtStart, hasAttributes };
  }

  /** Whether the element that has just been closed has no attributes and no content. */
  get wasEmpty(): boolean {
    return this.emptyEnd === this.sink.length;
  }

  rewind(mark: Mark): void {
    this.sink.length = mark.length;
    this.startTagEnd = mark.startTagEnd;
    this.isAtStart = mark.isAtStart;
    this.hasAttributes = mark.hasAttributes;
    this.emptyEnd = NOWHERE;
  }

  /** Requires that a name fits the encoding and that its prefix is declared by now. */
  checkName(name: Name): void {
    if (name.highestCode > 0x7f) requireFit(name.highestCode, this.output.charset, name.text);
    const { prefix } = name;
    if (prefix === '' || this.scope.uriOf(prefix) !== undefined) return;
    if (prefix === 'xmlns' || this.allowsUndeclaredPrefixes) return;
    const uri =
      this.output.spareNamespaces?.get(prefix) ?? (prefix === XSI.prefix ? XSI.uri : undefined);
    if (uri === undefined) {
      const reason = `The prefix of ${name.text} is not declared; add it to xmlns`;
      throw new Fault('XML_INVALID_NAME', reason);
    }
    this.declare({ prefix, uri });
  }

  /** Undefined for a prefix that is not declared. */
  uriOf(prefix: string): string | undefined {
    return this.scope.uriOf(prefix);
  }

  /** Puts a namespace in scope for the open element, without writing it. */
  bind(binding: Binding): void {
    this.scope.bind(binding, this.level);
  }

  /** Declares a namespace on the open element, unless it is in scope. */
  declare(binding: Binding): void {
    if (this.scope.uriOf(binding.prefix) === binding.uri) return;
    this.bind(binding);
    this.namingAttribute(declarationName(binding.prefix), binding.uri);
  }

  attribute(name: Name, value: Scalar): void {
    this.namingAttribute(name, value);
    this.hasAttributes = true;
  }

  /** Writes an attribute such as `xmlns` or an entry's `key`, with which an element still counts as empty. */
  namingAttribute(name: Name, value: Scalar): void {
    this.reopenTagFor(name);
    this.between(name.attributeStart, value, IN_ATTRIBUTE, ATTRIBUTE_END);
    this.startTagEnd = this.sink.length;
  }

  /** Writes an attribute whose value is copied from UTF-8 bytes that need no escaping. */
  copiedAttribute(name: Name, source: Uint8Array, start: number, end: number): void {
    const { sink } = this;
    this.reopenTagFor(name);
    sink.reserve(name.tagBytes + end - start);
    const { bytes, view } = sink;
    let at = name.attributeStart.put(view, sink.length);
    for (let index = start; index < end; index++) bytes[at++] = source[index] as number;
    this.startTagEnd = sink.length = ATTRIBUTE_END.put(view, at);
    this.hasAttributes = true;
  }

  /** Stops all indentation until the open element closes. Call it before the first child. */
  holdText(): void {
    if (this.formatter === undefined) return;
    this.formatter = undefined;
    this.textLevel = this.level;
  }

  text(value: Scalar): void {
    this.startTagEnd = NOWHERE;
    this.between(NOTHING, value, IN_TEXT, NOTHING);
  }

  cdata(text: string): void {
    writeCdata(this.sink, text, this.output);
  }

  /** Prepares text for `unescaped`: it deals with invalid characters, and checks the encoding. */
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

  /** Returns the bytes written since the last call. The open element must have content by now. */
  takeBytes(): Buffer {
    this.startTagEnd = NOWHERE;
    const { sink, output } = this;
    return output.charset === LATIN_1 ? encode(sink.takeString(), LATIN_1) : sink.takeBytes();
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

  // `textLeaf` and `numberLeaf` write most of any document, so each has the usual case inline.
  textLeaf(name: Name, text: string): void {
    const { sink } = this;
    if (this.formatter !== undefined || !sink.hasRoom(name.tagBytes + text.length)) {
      this.anyLeaf(name, text);
      return;
    }
    const { bytes, view } = sink;
    const at = name.startTag.put(view, sink.length);
    const count = putPlain(bytes, at, text, TEXT);
    if (count === text.length) {
      sink.length = name.endTag.put(view, at + count);
    } else {
      sink.length = at + count;
      this.finishText(text, count, TEXT, name.endTag);
    }
  }

  numberLeaf(name: Name, value: number): void {
    const { sink } = this;
    if (this.formatter !== undefined || !sink.hasRoom(name.tagBytes + NUMBER_BYTES)) {
      this.anyLeaf(name, value);
      return;
    }
    const { bytes, view } = sink;
    sink.length = name.endTag.put(
      view,
      putNumber(bytes, name.startTag.put(view, sink.length), value),
    );
  }

  private reopenTagFor(name: Name): void {
    if (!name.isSimple) this.checkName(name);
    (this.attributeNames ??= new AttributeNames(this.scope)).add(name);
    this.sink.length--;
  }

  private anyLeaf(name: Name, value: Scalar): void {
    if (this.formatter !== undefined) this.startLine(this.formatter);
    this.between(name.startTag, value, IN_TEXT, name.endTag);
  }

  private between(start: Markup, value: Scalar, plain: Uint8Array, end: Markup): void {
    const { sink } = this;
    const valueBytes = typeof value === 'string' ? value.length : MOST_NUMBER_BYTES;
    if (valueBytes > STRETCH) {
      sink.markup(start);
      this.finishText(value as string, 0, plain, end);
      return;
    }
    sink.reserve(start.byteLength + valueBytes + end.byteLength + MARKUP_SLACK);
    const { bytes, view } = sink;
    let at = start.put(view, sink.length);
    if (typeof value === 'string') {
      const count = putPlain(bytes, at, value, plain);
      at += count;
      if (count < valueBytes) {
        sink.length = at;
        this.finishText(value, count, plain, end);
        return;
      }
    } else {
      at =
        typeof value === 'number'
          ? putNumber(bytes, at, value)
          : (value ? TRUE : FALSE).put(view, at);
    }
    sink.length = end.put(view, at);
  }

  private finishText(text: string, from: number, plain: Uint8Array, end: Markup): void {
    writeEscaped(this.sink, text, from, plain, this.output);
    this.sink.markup(end);
  }

  private closeEmpty(name: Name): void {
    const { sink, output } = this;
    if (output.empty === 'self-closing') {
      sink.length--;
      sink.markup(SELF_CLOSE);
    } else {
      if (output.empty === 'full') sink.ascii(this.formatter?.indent(this.level) ?? '');
      sink.markup(name.endTag);
    }
    if (!this.hasAttributes) this.emptyEnd = sink.length;
  }

  private startLine(formatter: Formatter): void {
    if (!this.isAtStart) this.sink.ascii(formatter.lineBreak);
    this.isAtStart = false;
    this.sink.ascii(formatter.indent(this.level));
  }
}

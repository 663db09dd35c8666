// Lets a listener look ahead. What it looks at is recorded, and then played to it as if it were new.
import type { Position } from '../error.js';
import type { Binding, Scope } from '../namespaces.js';
import type { Attribute, Listener, XmlParser } from './parser.js';

/** A start tag, and where it is. */
export interface Tag extends Position {
  readonly local: string;
  readonly prefix: string;
  readonly uri: string;
  readonly attributes: readonly Attribute[];
}

export interface TagListener {
  open(tag: Tag): void;
  text(text: string): void;
  close(): void;
}

export interface RecordedElement extends Tag {
  readonly declarations: readonly Binding[];
  readonly content: Content;
}

export type Content = (RecordedElement | string)[];

interface Recording {
  /** How many elements are open around the siblings. */
  readonly level: number;
  /** The recording ends with the first sibling that ends beyond this offset. */
  readonly end: number;
  readonly siblings: Content;
  /** The sibling that has not ended yet, and the open elements inside it. */
  readonly open: RecordedElement[];
}

/**
 * Stands between a parser and a listener. When the listener is told of a start tag, it may ask for
 * the whole `element`, or for its `siblings`. If it gets undefined, the cursor `isWaiting`: the
 * listener must then ignore the tag, and is told of it again once the answer is known. Nothing is
 * recorded twice, so the time stays linear however deep the questions nest.
 */
export class Cursor implements Listener {
  readonly scope: Scope;
  private recording: Recording | undefined = undefined;
  /** While a recording is played: the last element that was opened, and the content that it is in. */
  private played: { element: RecordedElement; siblings: Content } | undefined = undefined;

  constructor(
    private readonly parser: XmlParser,
    private readonly listener: TagListener,
  ) {
    this.scope = parser.scope;
  }

  get isWaiting(): boolean {
    return this.recording !== undefined;
  }

  get position(): Position {
    return this.played?.element ?? this.parser;
  }

  element(tag: Tag): RecordedElement | undefined {
    if (this.played === undefined) this.record(tag, 0);
    return this.played?.element;
  }

  /**
   * The element and all that follows it in its parent. What came before it may be there too.
   * @param reach After so many characters, no further sibling is waited for.
   */
  siblings(tag: Tag, reach = Infinity): Content | undefined {
    if (this.played === undefined) this.record(tag, reach);
    return this.played?.siblings;
  }

  open(local: string, prefix: string, attributes: readonly Attribute[], uri: string): void {
    const { line, column } = this.parser;
    const tag = { local, prefix, uri, attributes, line, column };
    if (this.recording === undefined) this.listener.open(tag);
    else this.recording.open.push(this.recorded(tag));
  }

  text(text: string): void {
    const { recording } = this;
    if (recording === undefined) this.listener.text(text);
    else (recording.open.at(-1)?.content ?? recording.siblings).push(text);
  }

  close(): void {
    const { recording } = this;
    const element = recording?.open.pop();
    if (recording === undefined || element === undefined) {
      this.stopWaiting();
      this.listener.close();
      return;
    }
    const parent = recording.open.at(-1);
    (parent?.content ?? recording.siblings).push(element);
    if (parent === undefined && this.parser.offset >= recording.end) this.stopWaiting();
  }

  /** Plays the siblings that have ended, if any are recorded. */
  stopWaiting(): void {
    const { recording } = this;
    if (recording === undefined) return;
    this.recording = undefined;
    while (this.scope.level > recording.level) this.scope.leave(this.scope.level);
    this.play(recording);
    this.played = undefined;
  }

  private record(tag: Tag, reach: number): void {
    const { level, offset } = this.parser;
    const open = [this.recorded(tag)];
    this.recording ??= { level: level - 1, end: offset + reach, siblings: [], open };
  }

  private recorded({ local, prefix, uri, attributes, line, column }: Tag): RecordedElement {
    const { declarations } = this.parser;
    return { local, prefix, uri, attributes, line, column, declarations, content: [] };
  }

  /** This is a loop, since a document may be nested deeper than the call stack. */
  private play({ level, siblings }: Recording): void {
    const { scope, listener } = this;
    const stack = [{ content: siblings, index: 0 }];
    for (let top = stack.at(-1); top !== undefined; top = stack.at(-1)) {
      const next = top.content[top.index++];
      if (typeof next === 'string') {
        listener.text(next);
      } else if (next !== undefined) {
        for (const binding of next.declarations) scope.bind(binding, level + stack.length);
        this.played = { element: next, siblings: top.content };
        listener.open(next);
        stack.push({ content: next.content, index: 0 });
      } else {
        stack.pop();
        if (stack.length === 0) return;
        listener.close();
        scope.leave(level + stack.length);
      }
    }
  }
}

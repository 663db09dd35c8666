// Follows a document element by element: each open element has a frame, and each ends as a value.
import { errorAt, Fault, ServerFault, type Step } from '../xml/error.js';
import type { Scope } from '../xml/namespaces.js';
import { Cursor, type Tag, type TagListener } from '../xml/parser/cursor.js';
import { XmlParser } from '../xml/parser/parser.js';
import { readAttributes } from './attributes.js';
import { targetOfChild } from './children.js';
import { Frame } from './frame.js';
import { hintForForeign, requireRoot } from './matching.js';
import { keeperOf } from './open-attributes.js';
import { type Target, targetAt, targetUnder } from './place.js';
import type { ReadSettings } from './settings.js';
import { valueOf } from './values.js';

/** A document's data before `afterRead`, with the local name and the namespace URI of its root. */
export interface Reading {
  readonly data: unknown;
  readonly root: string;
  readonly namespace: string;
}

/** Reads one document into plain JSON data. */
export class Reader implements TagListener {
  protected readonly parser: XmlParser;
  protected readonly cursor: Cursor;
  /** The innermost open element that is read. */
  protected frame: Frame | undefined = undefined;
  /** How many elements are open inside and with one that is skipped. */
  protected skipped = 0;
  private reading: Reading | undefined = undefined;

  constructor(protected readonly settings: ReadSettings) {
    this.parser = new XmlParser(false, settings.maxDepth);
    this.cursor = new Cursor(this.parser, this);
  }

  read(text: string): Reading {
    try {
      this.parser.parse(text, this.cursor);
    } catch (error) {
      throw this.explained(error);
    }
    return this.reading as Reading;
  }

  open(tag: Tag): void {
    const { frame: parent } = this;
    if (this.skipped > 0) {
      this.skipped++;
    } else if (parent === undefined) {
      requireRoot(tag, this.settings);
      this.enter(tag, targetAt(this.settings.root));
    } else {
      this.enter(tag, targetOfChild(tag, parent, this.cursor));
    }
  }

  text(text: string): void {
    const { frame } = this;
    if (frame === undefined || this.skipped > 0) return;
    frame.text += text;
    if (frame.order !== undefined) frame.noteText(frame.order, text);
  }

  close(): void {
    if (this.skipped > 0) {
      this.skipped--;
      return;
    }
    const frame = this.frame as Frame;
    const { parent, tag } = frame;
    if (frame.place.hasSpecialContent) declarePrefixesOfText(frame, this.cursor.scope);
    const data = valueOf(frame);
    if (parent === undefined) this.reading = { data, root: tag.local, namespace: tag.uri };
    else parent.addChild(frame, data);
    this.frame = parent;
  }

  /** @param given Undefined for an element that is skipped. */
  protected enter(tag: Tag, given: Target | undefined): void {
    const { frame: parent, cursor } = this;
    const target = given?.place.choice === undefined ? given : this.chosen(tag, given);
    if (cursor.isWaiting) return;
    if (parent !== undefined) parent.childCount++;
    if (target === undefined) {
      this.skipped = 1;
      return;
    }
    parent?.order?.push(target.key);
    const frame = (this.frame = new Frame(parent, tag, target));
    if (tag.attributes.length > 0) readAttributes(frame, cursor.scope);
    if (frame.place.hasSpecialContent) prepareContent(frame);
  }

  /** Makes the choices of a union. Each needs the whole element, so the cursor may wait for its end. */
  private chosen(tag: Tag, given: Target): Target {
    let target = given;
    for (let { choice } = target.place; choice !== undefined; { choice } = target.place) {
      const element = choice.forElement && this.cursor.element(tag);
      if (this.cursor.isWaiting) break;
      target = targetUnder(element && choice.forElement?.(element), target);
    }
    return target;
  }

  /** A `Fault` becomes an `XmlError` with its path and its position. */
  protected explained(error: unknown): unknown {
    if (!(error instanceof Fault)) return error;
    const steps: Step[] = [...error.stepsOutward];
    for (let { frame } = this; frame?.parent !== undefined; frame = frame.parent) {
      steps.push(...frame.parent.stepsTo(frame).reverse());
    }
    // A value's fault shows only at its end, but is looked for at its start.
    const isOfValue = error.code === 'XML_INVALID_VALUE' && error.stepsOutward.length === 0;
    const position = (isOfValue ? this.frame?.tag : undefined) ?? this.cursor.position;
    if (error.code === 'XML_INVALID_VALUE' && this.frame !== undefined) {
      error.message += hintForForeign(this.frame, this.cursor.scope);
    }
    return errorAt(error, steps.reverse(), position);
  }
}

function prepareContent(frame: Frame): void {
  const { place } = frame;
  const { refusal, sequence, lossless } = place.mapping;
  if (refusal !== undefined) throw new ServerFault('XML_INVALID_VALUE', refusal);
  if (sequence !== undefined) frame.order = [];
  const text = lossless?.hasOrder === true ? place.members.text : undefined;
  if (text !== undefined && place.targetOf(text).place.kind === 'list') frame.pieces = [];
}

function declarePrefixesOfText(frame: Frame, scope: Scope): void {
  if (frame.place.members.text?.layers[0]?.holdsPrefixes !== true) return;
  frame.text = keeperOf(frame, scope)?.withPrefixes(frame.text) ?? frame.text;
}

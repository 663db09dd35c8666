import { isObject } from '../checks.js';
import { NO_MAPPING } from '../mapping/model.js';
import type { Guess } from './guess.js';
import type { Layout } from './layout.js';
import type { Settings } from './settings.js';
import type { Slot } from './slot.js';
import { memberOf } from '../view/originals.js';
import { Trail } from '../view/trail.js';
import { Viewer } from '../view/viewer.js';
import { UTF_8 } from '../xml/encoding.js';
import type { XmlWriter } from '../xml/writer/writer.js';
import { JsonText } from './json-text.js';
import { SlotWriter } from './slot-writer.js';

const COMMA = 0x2c;
const COLON = 0x3a;
const LIST_START = 0x5b;
const LIST_END = 0x5d;
const OBJECT_END = 0x7d;

const LOWEST_RANK = -(2 ** 30);
const DEEPEST = 200;
/** Each key may be compared with those before it. */
const MOST_KEYS = 512;

/** Made once, since it is caught at once and needs no stack. */
const NEEDS_VALUES = new Error('This text has to be parsed');

/**
 * Writes JSON text as XML without building its values. It gives up at whatever would make the result
 * differ from the walk's, errors and broken JSON included, and it runs no resolver. So starting
 * again by parsing is always safe, and the walk alone has to explain a failure.
 */
export class Transcriber {
  readonly xml: XmlWriter;
  private readonly slots: SlotWriter;
  private readonly viewer: Viewer;
  private readonly json: JsonText;
  private readonly copiesLeaves: boolean;
  private readonly mindsScalars: boolean;
  private depthLeft: number;
  /** The keys so far of each open object. */
  private readonly keys: string[] = [];
  private keyCount = 0;
  /** Where the value starts whose key `fieldAt` has read. */
  private valueStart = 0;

  constructor(
    text: string,
    private readonly settings: Settings,
  ) {
    const { output, maxDepth } = settings;
    this.slots = new SlotWriter(settings);
    this.xml = this.slots.xml;
    this.viewer = new Viewer(settings, new Trail(maxDepth));
    this.json = new JsonText(text);
    this.copiesLeaves = output.formatter === undefined && output.charset === UTF_8;
    this.mindsScalars = this.viewer.mindsScalarFields;
    this.depthLeft = Math.min(maxDepth, DEEPEST);
  }

  /** Writes the document, and returns whether that could be done. */
  transcribe(original: unknown): boolean {
    const { json } = this;
    try {
      if (!this.viewer.leavesScalars) return false;
      this.slots.prolog();
      const end = this.value(this.settings.root, json.skipSpace(0), original, false);
      this.xml.sink.checkLimit();
      return json.skipSpace(end) === json.end;
    } catch {
      return false;
    } finally {
      json.release();
    }
  }

  /** This and the next few return where the value that starts at `start` ends. */
  private value(slot: Slot, start: number, original: unknown, isField: boolean): number {
    if (this.json.isContainerAt(start)) return this.container(slot, start, original);
    const isPrimitive =
      original === undefined || typeof original === 'string' || typeof original === 'number';
    if (!isPrimitive && !this.viewer.addsNothing(original)) throw NEEDS_VALUES;
    if (slot.isPlain && slot.isAlwaysElement && this.copiesLeaves) {
      const end = this.json.copyLeaf(this.xml.sink, slot.name, start);
      if (end > start) return end;
    }
    return this.scalar(slot, start, isField);
  }

  private scalar(slot: Slot, start: number, isField: boolean): number {
    const { json, slots } = this;
    const plainEnd =
      slot.isPlainAttribute && this.copiesLeaves ? json.endOfPlainScalar(start) : start;
    if (plainEnd > start) {
      const quotes = json.isStringAt(start) ? 1 : 0;
      this.xml.copiedAttribute(slot.name, json.bytes, start + quotes, plainEnd - quotes);
      return plainEnd;
    }
    const isNull = json.isNullAt(start);
    const end = isNull ? start + 'null'.length : json.endOfScalar(start);
    const value = isNull ? null : json.decode(start, end);
    if (slot.value !== undefined) throw NEEDS_VALUES;
    if (slot.role === 'attribute') {
      if (value !== null) slots.attribute(slot, value);
    } else if (slot.isAlwaysElement) {
      if (value === null) slots.null(slot, isField);
      else slots.scalar(slot, value);
    } else if (slot.takesValue) {
      throw NEEDS_VALUES;
    }
    return end;
  }

  private container(place: Slot, start: number, original: unknown): number {
    const isClassless =
      !isObject(original) || (Array.isArray(original) && this.viewer.isOrdinaryList(original));
    const classMapping = isClassless ? NO_MAPPING : this.viewer.ordinaryMappingOf(original);
    if (classMapping === undefined || this.depthLeft-- === 0) throw NEEDS_VALUES;
    const slot = place.forClass(classMapping);
    if (!slot.isTranscribable) throw NEEDS_VALUES;
    const isList = this.json.bytes[start] === LIST_START;
    const hasTags = !(isList && slot.isUnwrapped);
    // An ignored field is still read, since its text may be broken.
    const ignored = slot.takesValue ? undefined : this.xml.mark();

    if (hasTags) this.slots.open(slot);
    const at = this.json.skipSpace(start + 1);
    const holder = isObject(original) ? original : undefined;
    const end = isList ? this.items(slot, at, holder) : this.fields(slot, at, holder);
    if (hasTags) this.xml.close(slot.name);
    if (ignored !== undefined) this.xml.rewind(ignored);
    this.depthLeft++;
    return end;
  }

  private items({ itemSlot }: Slot, start: number, original: object | undefined): number {
    const { json } = this;
    if (json.bytes[start] === LIST_END) return start + 1;
    for (let at = start, index = 0; ; index++) {
      at = json.skipSpace(
        this.value(itemSlot, at, (original as unknown[] | undefined)?.[index], false),
      );
      if (json.bytes[at] === LIST_END) return at + 1;
      if (json.bytes[at] !== COMMA) throw NEEDS_VALUES;
      at = json.skipSpace(at + 1);
    }
  }

  private fields(owner: Slot, start: number, original: object | undefined): number {
    const { json, keys, keyCount: firstKey } = this;
    if (json.bytes[start] === OBJECT_END) return start + 1;
    const hasGetters =
      original !== undefined && Object.getPrototypeOf(original) !== Object.prototype;
    let guess = owner.firstField;
    let keyBits = 0;
    let lastIndex = -1;
    let lastRank = LOWEST_RANK;
    for (let at = start; ; at = json.skipSpace(at + 1)) {
      const slot = this.fieldAt(at, guess, owner.layout);
      const { key, rank, jsonKey } = slot;
      guess = slot.nextField;

      // Parsing keeps one of two equal keys, and moves keys such as `7` to the front, in order.
      if (jsonKey.index < 0) {
        if ((keyBits & jsonKey.bit) !== 0) this.requireNew(key, firstKey);
        keyBits |= jsonKey.bit;
        keys[this.keyCount++] = key;
      } else {
        if (keyBits !== 0 || jsonKey.index <= lastIndex) throw NEEDS_VALUES;
        lastIndex = jsonKey.index;
      }
      if (rank < lastRank) throw NEEDS_VALUES;
      lastRank = rank;

      const { valueStart } = this;
      const needsOriginal =
        original !== undefined && (this.mindsScalars || json.isContainerAt(valueStart));
      const member = needsOriginal ? originalAt(original, key, hasGetters) : undefined;
      at = json.skipSpace(this.value(slot, valueStart, member, true));
      if (json.bytes[at] === COMMA) continue;
      if (json.bytes[at] !== OBJECT_END) throw NEEDS_VALUES;
      this.keyCount = firstKey;
      return at + 1;
    }
  }

  private fieldAt(start: number, guess: Guess<Slot>, layout: Layout): Slot {
    const { json } = this;
    let slot = guess.likely;
    if (slot?.jsonKey.isAt(json.view, start) !== true) {
      slot = guess.other;
      if (slot?.jsonKey.isAt(json.view, start) !== true) {
        return this.unexpectedField(start, guess, layout);
      }
    }
    this.valueStart = json.skipSpace(start + slot.jsonKey.byteLength);
    return slot;
  }

  private unexpectedField(start: number, guess: Guess<Slot>, layout: Layout): Slot {
    const { json } = this;
    const end = json.endOfScalar(start);
    const colon = json.skipSpace(end);
    if (!json.isStringAt(start) || json.bytes[colon] !== COLON) throw NEEDS_VALUES;
    this.valueStart = json.skipSpace(colon + 1);
    return guess.slotFor(json.decode(start, end) as string, layout);
  }

  private requireNew(key: string, firstKey: number): void {
    const { keys, keyCount } = this;
    if (keyCount - firstKey > MOST_KEYS) throw NEEDS_VALUES;
    for (let index = firstKey; index < keyCount; index++) {
      if (keys[index] === key) throw NEEDS_VALUES;
    }
  }
}

function originalAt(holder: object, key: string, hasGetters: boolean): unknown {
  return hasGetters ? memberOf(holder, key) : (holder as Record<string, unknown>)[key];
}

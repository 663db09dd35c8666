import { isObject } from '../checks.js';
import { type Mapping, NO_MAPPING } from '../mapping/model.js';
import { JsonKey } from './json-key.js';
import type { Layout } from './layout.js';
import type { Settings } from './settings.js';
import type { Link, Slot } from './slot.js';
import { itemSlot, linkedFieldSlot, rootSlot, slotForClass } from './slots.js';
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
  private readonly out: SlotWriter;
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
  /** How many lists are open whose original has several items, which a filter may have moved. */
  private movableDepth = 0;
  private classesInLists: Map<Slot, Mapping> | undefined = undefined;

  constructor(
    text: string,
    private readonly settings: Settings,
  ) {
    const { output, maxDepth } = settings;
    this.out = new SlotWriter(settings);
    this.xml = this.out.xml;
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
      this.out.prolog();
      const end = this.value(rootSlot(this.settings.root), json.skipSpace(0), original);
      this.xml.sink.checkLimit();
      return json.skipSpace(end) === json.end;
    } catch {
      return false;
    } finally {
      json.release();
    }
  }

  /** This and the next few return where the value that starts at `start` ends. */
  private value(slot: Slot, start: number, original: unknown): number {
    if (this.json.isContainerAt(start)) return this.container(slot, start, original);
    const isPrimitive =
      original === undefined || typeof original === 'string' || typeof original === 'number';
    if (!isPrimitive && !this.viewer.addsNothing(original)) throw NEEDS_VALUES;
    if (slot.isPlain && this.copiesLeaves) {
      const end =
        slot.role === 'element'
          ? this.json.copyLeaf(this.xml.sink, slot.name, start)
          : this.copyAttribute(slot, start);
      if (end > start) return end;
    }
    return this.scalar(slot, start);
  }

  private copyAttribute({ name }: Slot, start: number): number {
    const { json } = this;
    const end = json.endOfPlainScalar(start);
    const quotes = json.isStringAt(start) ? 1 : 0;
    if (end > start) this.xml.copiedAttribute(name, json.bytes, start + quotes, end - quotes);
    return end;
  }

  private scalar(slot: Slot, start: number): number {
    const { json, out } = this;
    const isNull = json.isNullAt(start);
    const end = isNull ? start + 'null'.length : json.endOfScalar(start);
    const value = isNull ? null : json.decode(start, end);
    if (!slot.isPlain && !takesAnyScalar(slot)) throw NEEDS_VALUES;
    if (slot.role === 'attribute') {
      if (value !== null) out.attribute(slot, value);
    } else if (slot.role === 'element') {
      if (value === null) out.null(slot);
      else out.scalar(slot, value);
    }
    return end;
  }

  private container(given: Slot, start: number, original: unknown): number {
    const holder = isObject(original) ? original : undefined;
    const classMapping = holder === undefined ? NO_MAPPING : this.viewer.ordinaryMappingOf(holder);
    if (classMapping === undefined || this.depthLeft-- === 0) throw NEEDS_VALUES;
    const isList = this.json.bytes[start] === LIST_START;
    if (this.movableDepth > 0) {
      if (holder === undefined) throw NEEDS_VALUES;
      if (!isList || classMapping !== NO_MAPPING) this.requireOneClass(given, classMapping);
    }
    const slot = slotForClass(given, classMapping);
    if (!takesAnyContainer(slot)) throw NEEDS_VALUES;
    const hasTags = !(isList && slot.isUnwrapped);
    // An ignored field is still read, since its text may be broken.
    const ignored = slot.role === 'ignored' ? this.xml.mark() : undefined;

    if (hasTags) this.out.open(slot);
    const at = this.json.skipSpace(start + 1);
    const end = isList ? this.items(slot, at, holder) : this.fields(slot, at, holder);
    if (hasTags) this.xml.close(slot.name);
    if (ignored !== undefined) this.xml.rewind(ignored);
    this.depthLeft++;
    return end;
  }

  /**
   * Items are paired with their originals by position here. That gives the right classes, however
   * the items were moved, only if the list has kept its length and each slot has a single class.
   */
  private requireOneClass(slot: Slot, classMapping: Mapping): void {
    const known = (this.classesInLists ??= new Map<Slot, Mapping>()).get(slot);
    if (known === undefined) this.classesInLists.set(slot, classMapping);
    else if (known !== classMapping) throw NEEDS_VALUES;
  }

  private items(list: Slot, start: number, original: object | undefined): number {
    const { json } = this;
    if (json.bytes[start] === LIST_END) return start + 1;
    if (original !== undefined && !Array.isArray(original)) throw NEEDS_VALUES;
    const originals = original as readonly unknown[] | undefined;
    const movable = originals !== undefined && originals.length > 1 ? 1 : 0;
    const slot = itemSlot(list);
    this.movableDepth += movable;
    for (let at = start, count = 1; ; at = json.skipSpace(at + 1), count++) {
      at = json.skipSpace(this.value(slot, at, originals?.[count - 1]));
      if (json.bytes[at] === COMMA) continue;
      if (json.bytes[at] !== LIST_END || count !== (originals?.length ?? count)) throw NEEDS_VALUES;
      this.movableDepth -= movable;
      return at + 1;
    }
  }

  private fields(owner: Slot, start: number, original: object | undefined): number {
    const { json, keys, keyCount: firstKey } = this;
    if (json.bytes[start] === OBJECT_END) return start + 1;
    const hasGetters =
      original !== undefined && Object.getPrototypeOf(original) !== Object.prototype;
    let link = owner.firstField;
    let keyBits = 0;
    let lastIndex = -1;
    let lastRank = LOWEST_RANK;
    for (let at = start; ; at = json.skipSpace(at + 1)) {
      const slot = this.fieldAt(at, link, owner.layout);
      const { key, rank } = slot;
      const jsonKey = (slot.jsonKey ??= new JsonKey(key));
      link = slot.nextField;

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
      // An item whose first key its original lacks may be one that a filter has added.
      if (at === start && hasGetters && this.movableDepth > 0 && !(key in original)) {
        throw NEEDS_VALUES;
      }

      const { valueStart } = this;
      const needsOriginal =
        original !== undefined && (this.mindsScalars || json.isContainerAt(valueStart));
      const member = needsOriginal ? originalAt(original, key, hasGetters) : undefined;
      at = json.skipSpace(this.value(slot, valueStart, member));
      if (json.bytes[at] === COMMA) continue;
      if (json.bytes[at] !== OBJECT_END) throw NEEDS_VALUES;
      this.keyCount = firstKey;
      return at + 1;
    }
  }

  private fieldAt(start: number, link: Link, layout: Layout): Slot {
    const { json } = this;
    let slot = link.last;
    if (slot?.jsonKey?.isAt(json.view, start) !== true) {
      slot = link.beforeLast;
      if (slot?.jsonKey?.isAt(json.view, start) !== true) {
        return this.unexpectedField(start, link, layout);
      }
    }
    this.valueStart = json.skipSpace(start + slot.jsonKey.byteLength);
    return slot;
  }

  private unexpectedField(start: number, link: Link, layout: Layout): Slot {
    const { json } = this;
    const end = json.endOfScalar(start);
    const colon = json.skipSpace(end);
    if (!json.isStringAt(start) || json.bytes[colon] !== COLON) throw NEEDS_VALUES;
    this.valueStart = json.skipSpace(colon + 1);
    return linkedFieldSlot(layout, json.decode(start, end) as string, link);
  }

  private requireNew(key: string, firstKey: number): void {
    const { keys, keyCount } = this;
    if (keyCount - firstKey > MOST_KEYS) throw NEEDS_VALUES;
    for (let index = firstKey; index < keyCount; index++) {
      if (keys[index] === key) throw NEEDS_VALUES;
    }
  }
}

/** Whether a value is written, or ignored, with no need to look at it first. */
function takesAnyScalar({ role, resolver, layout, place }: Slot): boolean {
  if ((resolver ?? layout.pickBranch) !== undefined) return false;
  if (role === 'element') return !(place.kind === 'field' && layout.inherited.omitEmpty);
  return role === 'attribute' || role === 'ignored';
}

function takesAnyContainer(slot: Slot): boolean {
  if (slot.role === 'attribute' || !(slot.isPlain || takesAnyScalar(slot))) return false;
  const { declaredClass, itemNamer, spelled, arrange } = slot.layout;
  return !slot.isWild && (declaredClass ?? itemNamer ?? spelled ?? arrange) === undefined;
}

function originalAt(holder: object, key: string, hasGetters: boolean): unknown {
  return hasGetters ? memberOf(holder, key) : (holder as Record<string, unknown>)[key];
}

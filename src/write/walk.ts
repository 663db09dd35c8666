import { isNode } from '../builder/node.js';
import { isList, isObject } from '../checks.js';
import { type Arrange, NO_MAPPING } from '../mapping/model.js';
import { ENTRY, unmappedKey } from '../options/naming.js';
import { MapFields } from '../view/built-in.js';
import { JsonCopies } from '../view/json-copies.js';
import { type Fields, isEndless, jsonDataOf, jsonViewOf, type Key } from '../view/json-view.js';
import type { Shown } from '../view/shown.js';
import type { Source } from '../view/source.js';
import { Trail } from '../view/trail.js';
import { Viewer } from '../view/viewer.js';
import { within } from '../xml/error.js';
import { isUsualTime } from '../xml/writer/dates.js';
import type { XmlWriter } from '../xml/writer/writer.js';
import { type Field, SortedFields } from './field-order.js';
import {
  addToStartTag,
  nodesAtWildcard,
  spelledData,
  writeInline,
  writePiece,
} from './inline-fields.js';
import type { Layout } from './layout.js';
import type { Settings } from './settings.js';
import type { Slot } from './slot.js';
import { isScalar, SlotWriter } from './slot-writer.js';
import {
  fieldSlot,
  itemSlot,
  linkedFieldSlot,
  namedSlot,
  rootSlot,
  slotForBranch,
  slotForValue,
  slotUnder,
} from './slots.js';
import { type Turn, Turns } from './turns.js';

/** Where members find their originals. It is undefined wherever values are their own originals. */
type From = Source | undefined;

const MOST_RECORD_KEYS = 127;

/**
 * Goes through a value, and writes an element for it and for each field and item inside it.
 *
 * A value takes one of two ways. An ordinary one is simply its own JSON, and is written directly. For
 * any other, the viewer makes a `Shown`, and the methods named `shown…` write that. Both ways meet
 * again in `items` and `fields`, which call `element` for each member.
 */
export class Walk {
  readonly out: SlotWriter;
  readonly xml: XmlWriter;
  readonly trail: Trail;
  readonly viewer: Viewer;
  private readonly leavesScalars: boolean;
  /** The copies that `item` functions get, kept while the outermost such item is written. */
  private copies: JsonCopies | undefined = undefined;

  constructor(readonly settings: Settings) {
    this.out = new SlotWriter(settings);
    this.xml = this.out.xml;
    this.trail = new Trail(settings.maxDepth);
    this.viewer = new Viewer(settings, this.trail);
    this.leavesScalars = this.viewer.leavesScalars;
  }

  /** Writes a value as its slot's element. */
  element(slot: Slot, key: Key, value: unknown, source: From): void {
    if (source === undefined && slot.isPlain && this.leavesScalars) {
      if (typeof value === 'string') {
        this.xml.textLeaf(slot.name, value);
        return;
      }
      if (typeof value === 'number' && Number.isFinite(value)) {
        this.xml.numberLeaf(slot.name, value);
        return;
      }
    }
    if (source === undefined && typeof value === 'object' && value !== null && !slot.changesValue) {
      const isWritten = Array.isArray(value)
        ? this.ordinaryList(slot, value)
        : this.ordinaryObject(slot, value);
      if (isWritten) return;
    }
    this.otherElement(slot, key, value, source);
  }

  shownElement(given: Slot, shown: Shown): void {
    const slot = slotForValue(given, shown.data, shown.classMapping);
    const data = spelledData(this.viewer, slot, shown);
    if (isObject(data) && !isNode(data)) {
      const hasTags = !(slot.isUnwrapped && isList(data));
      if (hasTags) this.out.open(slot);
      this.shownMembers(slot, data, shown);
      if (hasTags) this.xml.close(slot.name);
    } else if (data !== null && data !== undefined) {
      this.out.scalar(slot, data);
    } else if (data === null || slot.place.kind !== 'field') {
      this.out.null(slot);
    }
  }

  /** Writes what would be the content of a value's element, with no element around it. */
  fragment(given: Slot, shown: Shown): void {
    const slot = slotForValue(given, shown.data, shown.classMapping);
    const data = spelledData(this.viewer, slot, shown);
    if (isObject(data) && !isNode(data)) this.shownMembers(slot, data, shown);
    else if (data !== null && data !== undefined) this.out.text(slot, data);
  }

  /** Writes an item of `list`, under the name that the list's `item` function gives, if it has one. */
  shownItem(list: Slot, item: Shown): void {
    const namer = list.layout.itemNamer;
    if (namer === undefined) {
      this.shownElement(itemSlot(list), item);
      return;
    }
    const outer = this.copies;
    const copies = (this.copies ??= new JsonCopies());
    const json = this.jsonCopyOf(item.value, item.key, (value, key) => copies.of(value, key));
    const name = namer(json ?? null, { root: item.classMapping.name?.text });
    this.shownElement(namedSlot(slotForBranch(itemSlot(list), item.data), name), item);
    this.copies = outer;
  }

  /** The value as plain JSON data. If it has a cycle, it is walked to get an error that says where. */
  jsonCopyOf(value: unknown, key: Key, copy = jsonDataOf): unknown {
    try {
      return copy(value, key);
    } catch (error) {
      if (!isEndless(error)) throw error;
      const unmapped = slotUnder(rootSlot(this.settings.root), NO_MAPPING, ENTRY);
      this.element(unmapped, key, value, undefined);
      throw error;
    }
  }

  // These two write nothing and return false for a value that is not ordinary. Sharing their code
  // with `shownElement` would cost class instances a quarter more time.
  private ordinaryList(given: Slot, list: readonly unknown[]): boolean {
    if (!this.viewer.isOrdinaryList(list)) return false;
    const slot = slotForBranch(given, list);
    if (!slot.isUnwrapped) this.out.open(slot);
    this.trail.enter(list);
    if (list.length > 0) this.items(slot, list, undefined, 0, list.length);
    this.trail.leave();
    if (!slot.isUnwrapped) this.xml.close(slot.name);
    return true;
  }

  private ordinaryObject(given: Slot, object: object): boolean {
    const classMapping = this.viewer.ordinaryMappingOf(object);
    if (classMapping === undefined) return false;
    const slot = slotForValue(given, object, classMapping);
    this.out.open(slot);
    this.trail.enter(object);
    this.fields(slot, object, undefined);
    this.trail.leave();
    this.xml.close(slot.name);
    return true;
  }

  /** Writes what `element` has no short cut for. Only the last case needs to allocate. */
  private otherElement(slot: Slot, key: Key, value: unknown, source: From): void {
    const { viewer } = this;
    if (value === null && source === undefined) {
      this.out.null(slotForBranch(slot, value));
    } else if (
      slot.resolver === undefined &&
      isScalar(value) &&
      viewer.isFinal(value, key, source)
    ) {
      this.out.scalar(slotForBranch(slot, value), value);
    } else if (
      source === undefined &&
      slot.isPlain &&
      viewer.isOrdinaryDate(value) &&
      isUsualTime(value.getTime())
    ) {
      this.xml.dateLeaf(slot.name, value.getTime());
    } else {
      this.shownElement(slot, viewer.show(slot, key, value, source));
    }
  }

  private shownMembers(slot: Slot, data: object, shown: Shown): void {
    this.trail.enter(shown);
    if (!isList(data)) this.fields(slot, data, shown);
    else if (data.length > 0) this.items(slot, data, shown.source, 0, data.length);
    this.trail.leave();
  }

  private items(
    list: Slot,
    items: readonly unknown[],
    source: From,
    start: number,
    end: number,
  ): void {
    const slot = itemSlot(list);
    const isNamed = list.layout.itemNamer !== undefined;
    let index = start;
    try {
      for (; index < end; index++) {
        if (isNamed) this.shownItem(list, this.viewer.show(slot, index, items[index], source));
        else this.element(slot, index, items[index], source);
      }
    } catch (error) {
      throw within(index, this.trail.explain(error));
    }
  }

  /** Picks the loop for an object's fields. `sortedFields` is right for any; the others are quicker. */
  private fields(slot: Slot, data: object, shown: Shown | undefined): void {
    const { layout } = slot;
    const source = shown?.source;
    const isMap = shown !== undefined && data instanceof MapFields;
    if (layout.needsSorting || (isMap && layout.inlineCount > 0)) {
      this.sortedFields(layout, new SortedFields(slot, data, shown, this.viewer), source);
      return;
    }
    if (layout.inlineCount > 0) this.startTagFields(slot, data as Fields, source);
    if (slot.holdsRecords && !isMap) this.recordFields(slot, data as Fields, source);
    else this.tableFields(slot, data, source);
  }

  /** Writes the attributes, and stops indentation if there is text. The other fields follow later. */
  private startTagFields({ layout, firstField }: Slot, record: Fields, source: From): void {
    let link = firstField;
    let left = layout.inlineCount;
    for (const key in record) {
      if (!Object.prototype.hasOwnProperty.call(record, key)) continue;
      const slot = linkedFieldSlot(layout, key, link);
      link = slot.nextField;
      if (slot.role === 'attribute') this.field(layout, slot, record[key], source);
      else if (slot.role === 'text') this.xml.holdText();
      else continue;
      if (--left === 0) return;
    }
  }

  /** Writes the content of a record, which is an object with a few named fields. */
  private recordFields({ layout, firstField }: Slot, record: Fields, source: From): void {
    let link = firstField;
    // V8 reads the values of a for-in loop without a lookup, and optimizes this very check away.
    for (const key in record) {
      if (!Object.prototype.hasOwnProperty.call(record, key)) continue;
      const slot = linkedFieldSlot(layout, key, link);
      link = slot.nextField;
      // This is `field` written out, since V8 would not inline both it and `element` here.
      try {
        if (slot.isAlwaysElement) this.element(slot, key, record[key], source);
        else if (slot.isContent) this.otherField(layout, slot, record[key], source);
      } catch (error) {
        throw within(key, this.trail.explain(error));
      }
    }
  }

  /**
   * Writes the content of a table: a Map, or an object with very many keys or with keys such as `7`.
   * If the for-in loop of `recordFields` ever met a table, V8 would keep it slow from then on. So
   * the first object of each slot comes here, and tells whether the next ones are records.
   */
  private tableFields(owner: Slot, table: object, source: From): void {
    const { layout } = owner;
    const { keys, values } =
      table instanceof MapFields ? table : { keys: Object.keys(table), values: table as Fields };
    owner.holdsRecords = keys.length <= MOST_RECORD_KEYS && /^\D/.test(keys[0] ?? '');
    for (const key of keys) {
      const slot = fieldSlot(layout, key);
      if (slot.isContent) this.field(layout, slot, values[key], source);
    }
  }

  private sortedFields(owner: Layout, { first, hasText }: SortedFields, source: From): void {
    if (hasText || owner.keepsWhitespace) this.xml.holdText();
    if (owner.arrange !== undefined) {
      this.fieldsInTurns(owner, owner.arrange, first, source);
      return;
    }
    for (let it = first; it !== undefined; it = it.next) {
      this.field(owner, it.slot, it.value, source);
    }
  }

  /** Writes the attributes at once, and then the children in the order that `arrange` gives. */
  private fieldsInTurns(
    owner: Layout,
    arrange: Arrange,
    first: Field | undefined,
    source: From,
  ): void {
    const turns = new Turns(this.viewer, source, (value, key) => this.jsonCopyOf(value, key));
    for (let it = first; it !== undefined; it = it.next) {
      if (!turns.add(it)) this.field(owner, it.slot, it.value, source);
    }
    for (const turn of turns.inOrder(arrange)) this.turn(owner, turn);
  }

  private turn(owner: Layout, turn: Turn): void {
    const { slot, index } = turn;
    try {
      if ('piece' in turn) {
        writePiece(this.out, this.trail, owner, slot, turn.piece);
      } else if (index === undefined) {
        this.shownField(slot, turn.shown);
      } else {
        this.trail.enter(turn.shown);
        this.items(slot, turn.shown.data as unknown[], turn.shown.source, index, index + 1);
        this.trail.leave();
      }
    } catch (error) {
      const explained = this.trail.explain(error);
      throw within(slot.key, 'piece' in turn ? within(turn.index, explained) : explained);
    }
  }

  private field(owner: Layout, slot: Slot, value: unknown, source: From): void {
    try {
      if (slot.isAlwaysElement) this.element(slot, slot.key, value, source);
      else if (slot.role === 'attribute') writeInline(this.out, this.viewer, slot, value, source);
      else this.otherField(owner, slot, value, source);
    } catch (error) {
      throw within(slot.key, this.trail.explain(error));
    }
  }

  /** Writes a field that is no attribute, and that may not become an element of its own. */
  private otherField(owner: Layout, slot: Slot, value: unknown, source: From): void {
    const { key, role } = slot;
    const { out, viewer } = this;
    if (role === 'text') {
      writeInline(out, viewer, slot, value, source);
      return;
    }
    const wild = slot.isWild ? viewer.show(slot, key, value, source) : undefined;
    const nodes = wild && nodesAtWildcard(viewer, slot, wild);
    if (nodes) {
      for (const node of nodes) out.node(node);
    } else if (role === 'element') {
      this.shownField(slot, wild ?? viewer.show(slot, key, value, source));
    } else if (role === 'lossless') {
      addToStartTag(out, owner, key, this.jsonCopyOf(value, key));
    } else if (role === 'refused' && jsonViewOf(value, key) !== undefined) {
      throw unmappedKey(key, owner.mapping.fields?.keys() ?? []);
    }
  }

  /** Writes a field's element, and takes it back if it is empty under `omitEmpty`. */
  private shownField(slot: Slot, field: Shown): void {
    // `omitEmpty` never drops an item, also not one of an unwrapped list.
    const mayGo = slot.layout.inherited.omitEmpty && !(slot.isUnwrapped && isList(field.data));
    const mark = this.xml.mark();
    this.shownElement(slot, field);
    if (mayGo && this.xml.wasEmpty) this.xml.rewind(mark);
  }
}

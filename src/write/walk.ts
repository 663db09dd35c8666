import { isNode } from '../builder/node.js';
import { isList, isObject } from '../checks.js';
import { ATTRIBUTES_KEY } from '../mapping/lossless.js';
import { NO_MAPPING } from '../mapping/model.js';
import { ENTRY, unmappedKey } from '../options/naming.js';
import { MapFields } from '../view/built-in.js';
import { JsonCopies } from '../view/json-copies.js';
import { isEndless, jsonDataOf, jsonViewOf } from '../view/json-view.js';
import type { Shown } from '../view/shown.js';
import type { Source } from '../view/source.js';
import { Trail } from '../view/trail.js';
import { Viewer } from '../view/viewer.js';
import { within } from '../xml/error.js';
import { isUsualTime } from '../xml/writer/dates.js';
import type { XmlWriter } from '../xml/writer/writer.js';
import { addGetters, type Field, sortByRank } from './field-order.js';
import { nodesAtWildcard, spelledData, writeInline } from './inline-fields.js';
import type { Layout } from './layout.js';
import { isNil, writeOpenAttributes, writeOpenElement } from './lossless.js';
import type { Settings } from './settings.js';
import type { Slot } from './slot.js';
import { isScalar, SlotWriter } from './slot-writer.js';
import {
  fieldSlot,
  itemSlot,
  linkedFieldSlot,
  namedSlot,
  slotUnder,
  rootSlot,
  slotForBranch,
  slotForValue,
} from './slots.js';
import { type Turn, Turns } from './turns.js';

type Fields = Readonly<Record<string, unknown>>;

/** An item's index, or a field's key. */
type Key = string | number;

const MOST_RECORD_KEYS = 127;

/**
 * Walks a value and writes it. A value that is just its own JSON is written directly; of any other,
 * the viewer makes a `Shown`. A `source` is undefined wherever values are their own originals.
 */
export class Walk {
  readonly out: SlotWriter;
  readonly xml: XmlWriter;
  readonly trail: Trail;
  readonly viewer: Viewer;
  private readonly leavesScalars: boolean;
  /** Set while an item is written that a function has named. */
  private copies: JsonCopies | undefined = undefined;

  constructor(readonly settings: Settings) {
    this.out = new SlotWriter(settings);
    this.xml = this.out.xml;
    this.trail = new Trail(settings.maxDepth);
    this.viewer = new Viewer(settings, this.trail);
    this.leavesScalars = this.viewer.leavesScalars;
  }

  /** Writes a value as its slot's element. */
  element(slot: Slot, key: Key, value: unknown, source: Source | undefined): void {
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
    this.otherElement(slot, key, value, source);
  }

  shownElement(given: Slot, shown: Shown): void {
    const slot = slotForValue(given, shown.data, shown.classMapping);
    const data = spelledData(this.viewer, slot, shown);
    if (isObject(data) && !isNode(data)) this.container(slot, data, shown);
    else if (data !== null && data !== undefined) this.out.scalar(slot, data);
    else if (data === null || slot.place.kind !== 'field') this.out.null(slot);
  }

  /** Writes a value as the content of no element. */
  fragment(given: Slot, shown: Shown): void {
    const slot = slotForValue(given, shown.data, shown.classMapping);
    const data = spelledData(this.viewer, slot, shown);
    if (isObject(data) && !isNode(data)) this.content(slot, data, shown);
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
    const json = this.copied(item.value, item.key, (value, key) => copies.of(value, key));
    const name = namer(json ?? null, { root: item.classMapping.name?.text });
    this.shownElement(namedSlot(slotForBranch(itemSlot(list), item.data), name), item);
    this.copies = outer;
  }

  /** Runs `copy`. If the value has no end, the error is a walk's, which says where. */
  copied(value: unknown, key: Key, copy: (value: unknown, key: Key) => unknown): unknown {
    try {
      return copy(value, key);
    } catch (error) {
      if (!isEndless(error)) throw error;
      this.element(
        slotUnder(rootSlot(this.settings.root), NO_MAPPING, ENTRY),
        key,
        value,
        undefined,
      );
      throw error;
    }
  }

  private otherElement(slot: Slot, key: Key, value: unknown, source: Source | undefined): void {
    const { viewer } = this;
    if (source === undefined && slot.resolver === undefined && typeof value === 'object') {
      if (value === null) {
        this.out.null(slotForValue(slot, value, NO_MAPPING));
        return;
      }
      const classMapping = viewer.ordinaryMappingOf(value);
      if (classMapping !== undefined && slot.layout.spelled === undefined) {
        this.container(slotForValue(slot, value, classMapping), value, undefined);
        return;
      }
      if (slot.isPlain && viewer.isOrdinaryDate(value) && isUsualTime(value.getTime())) {
        this.xml.dateLeaf(slot.name, value.getTime());
        return;
      }
    }
    if (slot.resolver === undefined && isScalar(value) && viewer.isFinal(value, key, source)) {
      this.out.scalar(slotForValue(slot, value, NO_MAPPING), value);
    } else {
      this.shownElement(slot, viewer.show(slot, key, value, source));
    }
  }

  private container(slot: Slot, data: object, shown: Shown | undefined): void {
    const hasTags = !(slot.isUnwrapped && isList(data));
    if (hasTags) this.out.open(slot);
    this.content(slot, data, shown);
    if (hasTags) this.xml.close(slot.name);
  }

  private content(slot: Slot, data: object, shown: Shown | undefined): void {
    const source = shown?.source;
    this.trail.enter(shown ?? data);
    if (Array.isArray(data)) {
      if (data.length > 0) this.items(slot, data, source, 0, Infinity);
    } else {
      const gathered = slot.layout.arrangesFields ? [] : undefined;
      const isRecord = slot.holdsRecords && (shown === undefined || !(data instanceof MapFields));
      if (isRecord) this.recordFields(slot, data as Fields, source, gathered);
      else this.tableFields(slot, data, source, gathered);
      if (gathered !== undefined) this.arrangedFields(slot.layout, gathered, data, shown);
    }
    this.trail.leave();
  }

  private items(
    list: Slot,
    items: readonly unknown[],
    source: Source | undefined,
    start: number,
    end: number,
  ): void {
    const slot = itemSlot(list);
    const isNamed = list.layout.itemNamer !== undefined;
    let index = start;
    try {
      for (; index < items.length && index < end; index++) {
        if (isNamed) this.shownItem(list, this.viewer.show(slot, index, items[index], source));
        else this.element(slot, index, items[index], source);
      }
    } catch (error) {
      throw within(index, this.trail.explain(error));
    }
  }

  /** This and the next write each field at once, or else add it to `gathered`. */
  private recordFields(
    { layout, firstField }: Slot,
    record: Fields,
    source: Source | undefined,
    gathered: Field[] | undefined,
  ): void {
    let link = firstField;
    // V8 reads the values of a for-in loop without a lookup, and optimizes this very check away.
    for (const key in record) {
      if (!Object.prototype.hasOwnProperty.call(record, key)) continue;
      const slot = linkedFieldSlot(layout, key, link);
      link = slot.nextField;
      if (slot.role === 'ignored') continue;
      if (gathered === undefined) this.field(layout, slot, record[key], source);
      else gathered.push({ slot, value: record[key] });
    }
  }

  /**
   * One object with keys such as `7`, or with very many, would slow the loop above for good. So the
   * first object in each slot comes here, and the rest do too if it is such a table.
   */
  private tableFields(
    owner: Slot,
    table: object,
    source: Source | undefined,
    gathered: Field[] | undefined,
  ): void {
    const { layout } = owner;
    const { keys, values } =
      table instanceof MapFields ? table : { keys: Object.keys(table), values: table as Fields };
    owner.holdsRecords = keys.length <= MOST_RECORD_KEYS && /^\D/.test(keys[0] ?? '');
    for (const key of keys) {
      const slot = fieldSlot(layout, key);
      if (slot.role === 'ignored') continue;
      if (gathered === undefined) this.field(layout, slot, values[key], source);
      else gathered.push({ slot, value: values[key] });
    }
  }

  private arrangedFields(owner: Layout, fields: Field[], data: object, shown?: Shown): void {
    const source = shown?.source;
    const { getters, sequence, lossless } = owner.mapping;
    if (getters !== undefined && !this.settings.isResponse && !(data instanceof MapFields)) {
      addGetters(fields, owner, shown?.original ?? data);
    }
    for (const [index, { slot, value }] of fields.entries()) {
      if (!slot.layout.branchesOnRole) continue;
      const { data } = this.viewer.show(slot, slot.key, value, source);
      fields[index] = { slot: slotForBranch(slot, data), value };
    }
    sortByRank(fields);
    // Under `lossless`, whitespace in mixed content is read as text, so none is added to it.
    const hasText = (): boolean => fields.some(({ slot }) => slot.role === 'text');
    if (owner.hasTextField && (lossless !== undefined || hasText())) this.xml.holdText();
    if (sequence?.arrange === undefined) {
      for (const { slot, value } of fields) this.field(owner, slot, value, source);
      return;
    }
    const turns = new Turns(
      this.viewer,
      ({ slot, value }) => this.viewer.show(slot, slot.key, value, source),
      ({ slot, value }) => this.copied(value, slot.key, jsonDataOf),
    );
    for (const field of fields) {
      if (!turns.add(field)) this.field(owner, field.slot, field.value, source);
    }
    for (const turn of turns.inOrder(sequence.arrange)) this.turn(owner, turn);
  }

  private field(owner: Layout, slot: Slot, value: unknown, source: Source | undefined): void {
    try {
      if (slot.isPlain && slot.role === 'element' && !slot.isWild) {
        this.element(slot, slot.key, value, source);
      } else {
        this.otherField(owner, slot, value, source);
      }
    } catch (error) {
      throw within(slot.key, this.trail.explain(error));
    }
  }

  private otherField(owner: Layout, slot: Slot, value: unknown, source: Source | undefined): void {
    const { key, role } = slot;
    const { out, viewer } = this;
    if (role === 'attribute' || role === 'text') {
      const isFixed = slot.resolver === undefined && !slot.layout.dependsOnValue;
      if (!(isFixed && isScalar(value) && viewer.isFinal(value, key, source))) {
        writeInline(out, viewer, slot, viewer.show(slot, key, value, source));
      } else if (role === 'attribute') out.attribute(slot, value);
      else out.text(slot, value);
      return;
    }
    const nodes =
      slot.isWild && nodesAtWildcard(viewer, slot, viewer.show(slot, key, value, source));
    if (nodes) {
      for (const node of nodes) out.node(node);
    } else if (role === 'lossless') {
      this.addToStartTag(owner, key, this.copied(value, key, jsonDataOf));
    } else if (role === 'element') {
      if (slot.layout.inherited.omitEmpty)
        this.shownField(slot, viewer.show(slot, key, value, source));
      else this.element(slot, key, value, source);
    } else if (role === 'refused' && jsonViewOf(value, key) !== undefined) {
      throw unmappedKey(key, owner.mapping.fields?.keys() ?? []);
    }
  }

  private shownField(slot: Slot, field: Shown): void {
    // `omitEmpty` never drops an item, also not one of an unwrapped list.
    const mayGo = slot.layout.inherited.omitEmpty && !(slot.isUnwrapped && isList(field.data));
    const mark = this.xml.mark();
    this.shownElement(slot, field);
    if (mayGo && this.xml.wasEmpty) this.xml.rewind(mark);
  }

  /** For `xmlAttributes` and `xsiNil`. A fragment has no element to carry them. */
  private addToStartTag({ mapping }: Layout, key: string, data: unknown): void {
    const open = key === ATTRIBUTES_KEY ? mapping.lossless?.attributes : undefined;
    if (!this.xml.isInElement) return;
    if (open !== undefined) writeOpenAttributes(this.xml, open, mapping.xmlns, data);
    else if (isNil(data)) this.out.markNil();
  }

  private turn(owner: Layout, turn: Turn): void {
    const { slot, index } = turn;
    try {
      if ('piece' in turn) {
        if (slot.role !== 'lossless') this.out.text(slot, turn.piece);
        else
          writeOpenElement(
            this.xml,
            this.trail,
            turn.piece,
            owner.mapping.lossless?.elements?.admits,
          );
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
}

import { isNode } from '../builder/node.js';
import { asContent } from '../builder/placement.js';
import type { XmlNode } from '../builder/types.js';
import { isText, writeNodes } from '../builder/write-nodes.js';
import { isList, isObject } from '../checks.js';
import { NO_MAPPING } from '../mapping/model.js';
import { Fault, within } from '../xml/error.js';
import { invalidName, Name } from '../xml/names.js';
import { type Scalar, XmlWriter } from '../xml/writer.js';
import { MapFields } from '../view/built-in.js';
import type { Layout, Slot } from '../plan/layout.js';
import { read } from '../view/viewer.js';
import type { Settings } from '../plan/settings.js';
import type { Visit } from '../view/visit.js';

type Fields = Readonly<Record<string, unknown>>;

const KEY = Name.of('key');
const NIL = Name.of('xsi:nil');
const XSI = { prefix: 'xsi', uri: 'http://www.w3.org/2001/XMLSchema-instance' };

function isScalar(value: unknown): value is Scalar {
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

/** Walks a value and writes it. */
export class Converter {
  readonly writer: XmlWriter;
  private readonly resolvesScalars: boolean;

  constructor(private readonly settings: Settings) {
    this.writer = new XmlWriter(settings.output, settings.maxBytes);
    this.resolvesScalars = settings.resolvers?.coversScalars === true;
  }

  /** Writes a value as its slot's element. */
  element(place: Slot, visit: Visit): void {
    const { view, classMapping } = read(visit, place.value, this.settings);
    const slot = classMapping === NO_MAPPING ? place : place.forClass(classMapping);
    if (view === null || view === undefined) {
      this.absent(slot, visit);
    } else if (slot.isPlain && isScalar(view)) {
      this.writer.leaf(slot.name, view);
    } else if (isList(view) && slot.layout.mapping.wrapped === false) {
      this.items(slot, visit, view);
    } else {
      this.open(slot);
      this.content(slot, visit);
      this.writer.close(slot.name);
    }
  }

  /** Writes a value as the content of no element. */
  fragment(place: Slot, visit: Visit): void {
    const { view, classMapping } = read(visit, undefined, this.settings);
    if (view !== null && view !== undefined) this.content(place.forClass(classMapping), visit);
  }

  open(slot: Slot): void {
    const { writer } = this;
    writer.open(slot.name);
    if (slot.hasBareTag) return;
    for (const binding of slot.layout.bindings) writer.declare(binding);
    writer.checkName(slot.name);
    if (slot.isEntry) {
      if (this.settings.invalidNames === 'throw') throw invalidName(slot.key);
      writer.attribute(KEY, slot.key);
    }
    for (const { name, text } of slot.layout.constants) writer.attribute(name, text);
  }

  private absent(slot: Slot, { view, key, parent }: Visit): void {
    const { nulls = this.settings.nulls, wrapped } = slot.layout.mapping;
    const isField = typeof key === 'string' && parent !== undefined;
    if (wrapped === false || (isField && (view === undefined || nulls === 'omit'))) return;
    this.open(slot);
    if (nulls === 'nil') {
      this.writer.declare(XSI);
      this.writer.attribute(NIL, true);
      // A schema allows no whitespace in a nil element.
      this.writer.holdText();
    }
    this.writer.close(slot.name);
  }

  private content(slot: Slot, visit: Visit): void {
    const { view } = visit;
    if (isList(view)) this.items(slot, visit, view);
    else if (!isObject(view)) this.text(slot, view as Scalar);
    else if (isNode(view)) this.node(view);
    else if (view instanceof MapFields) this.mapFields(slot, visit, view);
    else if (slot.layout.needsArranging) this.arrangedFields(slot, visit, view as Fields);
    else this.fields(slot, visit, view as Fields);
  }

  private items(list: Slot, visit: Visit, items: readonly unknown[]): void {
    visit.checkNesting(this.settings.maxDepth);
    const slot = list.itemSlot;
    for (let index = 0; index < items.length; index++) {
      this.child(slot, visit, index, items[index]);
    }
  }

  private fields({ layout, firstField }: Slot, visit: Visit, fields: Fields): void {
    visit.checkNesting(this.settings.maxDepth);
    let guess = firstField;
    // V8 reads the values of a for-in loop without a lookup, and sees through this very check.
    for (const key in fields) {
      if (!Object.prototype.hasOwnProperty.call(fields, key)) continue;
      const slot = guess.slotFor(key, layout);
      guess = slot.nextField;
      if (slot.role === 'element') this.child(slot, visit, key, fields[key]);
    }
  }

  private arrangedFields({ layout }: Slot, visit: Visit, fields: Fields): void {
    const keys = Object.keys(fields);
    const getters = this.settings.isResponse ? undefined : layout.mapping.getters;
    const added = getters?.filter((key) => !keys.includes(key));
    const slots = layout.arrange(added === undefined ? keys : [...keys, ...added]);
    this.startArranged(layout, slots, visit);
    for (const slot of slots) {
      const holder = added?.includes(slot.key) === true ? (visit.original as Fields) : fields;
      this.field(slot, visit, holder[slot.key]);
    }
  }

  private mapFields({ layout }: Slot, visit: Visit, { values }: MapFields): void {
    const slots = layout.arrange([...values.keys()]);
    this.startArranged(layout, slots, visit);
    for (const slot of slots) this.field(slot, visit, values.get(slot.key));
  }

  private startArranged(layout: Layout, slots: readonly Slot[], visit: Visit): void {
    visit.checkNesting(this.settings.maxDepth);
    if (layout.hasTextField && slots.some(({ role }) => role === 'text')) this.writer.holdText();
  }

  private field(slot: Slot, parent: Visit, value: unknown): void {
    if (slot.role === 'element') {
      this.child(slot, parent, slot.key, value);
      return;
    }
    try {
      const isAsGiven = slot.value === undefined && this.takesAsGiven(parent, slot.key, value);
      const view = isAsGiven
        ? value
        : read(parent.child(slot.key, value), slot.value, this.settings).view;
      if (view === null || view === undefined) return;
      if (slot.role === 'attribute') this.attribute(slot, view);
      else if (isNode(view)) this.node(view);
      else this.text(slot, requireScalar(view, 'text'));
    } catch (error) {
      throw within(slot.key, error);
    }
  }

  private child(slot: Slot, parent: Visit, key: string | number, value: unknown): void {
    try {
      if (slot.isPlain && this.takesAsGiven(parent, key, value)) this.writer.leaf(slot.name, value);
      else this.element(slot, parent.child(key, value));
    } catch (error) {
      throw within(key, parent.explain(error));
    }
  }

  private takesAsGiven(parent: Visit, key: string | number, value: unknown): value is Scalar {
    return isScalar(value) && !this.resolvesScalars && parent.hasAsOriginal(key, value);
  }

  private attribute({ name, key, isEntry, layout }: Slot, view: unknown): void {
    if (isEntry || name.declaresNamespace) throw invalidName(key);
    const scalar = requireScalar(view, 'an attribute');
    // A fragment has no element to carry it.
    if (!this.writer.isInElement) return;
    for (const binding of layout.bindings) this.writer.declare(binding);
    this.writer.attribute(name, scalar);
  }

  private text(slot: Slot, scalar: Scalar): void {
    this.writer.holdText();
    if (slot.layout.mapping.cdata === true) this.writer.cdata(String(scalar));
    else this.writer.text(scalar);
  }

  private node(node: XmlNode): void {
    const nodes = asContent([node]);
    if (nodes.some(isText)) this.writer.holdText();
    writeNodes(this.writer, nodes);
  }
}

function requireScalar(view: unknown, what: string): Scalar {
  if (isScalar(view)) return view;
  const kind = isList(view) ? 'A list' : isNode(view) ? 'A node' : 'An object';
  throw new Fault('XML_INVALID_VALUE', `${kind} cannot be ${what}`);
}

import { isNode } from '../builder/node.js';
import { asContent } from '../builder/placement.js';
import type { XmlNode } from '../builder/types.js';
import { isText, writeNodes } from '../builder/write-nodes.js';
import { isList } from '../checks.js';
import { impliesList } from '../mapping/model.js';
import { ENTRY_KEY } from '../options/naming.js';
import type { Settings } from './settings.js';
import type { Slot } from './slot.js';
import { Fault } from '../xml/error.js';
import { invalidName, Name } from '../xml/names.js';
import { XSI } from '../xml/namespaces.js';
import { type Scalar, XmlWriter } from '../xml/writer/writer.js';

const NIL = Name.of('xsi:nil');

export function isScalar(value: unknown): value is Scalar {
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

/** Writes the parts that need no walk, as their slots say. Values and JSON text both end here. */
export class SlotWriter {
  readonly xml: XmlWriter;

  constructor(private readonly settings: Settings) {
    this.xml = new XmlWriter(settings.output, settings.maxBytes);
  }

  prolog(): void {
    const { prolog } = this.settings;
    this.xml.declaration();
    if (prolog.length > 0) writeNodes(this.xml, prolog);
  }

  open(slot: Slot): void {
    this.xml.open(slot.name);
    if (!slot.hasBareTag) this.completeTag(slot);
  }

  /** A scalar or a builder node, as its slot's element. */
  scalar(slot: Slot, value: unknown): void {
    if (slot.isPlain && isScalar(value)) {
      this.xml.leaf(slot.name, value);
      return;
    }
    this.open(slot);
    this.text(slot, value);
    this.xml.close(slot.name);
  }

  /** A null field can be left out, but an item keeps its place and the root must be there. */
  null(slot: Slot): void {
    const { xml } = this;
    const nulls = slot.layout.nulls ?? this.settings.nulls;
    if (nulls === 'never' || (nulls === 'omit' && slot.place.kind === 'field')) return;
    // An element would be read as an item of the unwrapped list.
    if (slot.isUnwrapped && impliesList(slot.layout.mapping) !== undefined) return;
    this.open(slot);
    if (nulls === 'nil') this.markNil();
    xml.close(slot.name);
  }

  markNil(): void {
    const { xml } = this;
    xml.declare(XSI);
    xml.attribute(NIL, true);
    // A schema allows no whitespace in a nil element.
    xml.holdText();
  }

  attribute(slot: Slot, data: unknown): void {
    const { name, layout } = slot;
    if (slot.isPlain && isScalar(data) && this.xml.isInElement) {
      this.xml.attribute(name, data);
      return;
    }
    if (slot.place.name === undefined || name.declaresNamespace) throw invalidName(slot.key);
    const scalar = requireScalar(data, 'an attribute');
    // A fragment has no element to carry it.
    if (!this.xml.isInElement || (scalar === '' && layout.mapping.omitEmpty === true)) return;
    if (!slot.hasBareTag) this.declare(slot);
    this.xml.attribute(name, layout.format === undefined ? scalar : layout.format(scalar));
  }

  /** A scalar or a builder node, as content of the open element. */
  text({ layout }: Slot, data: unknown): void {
    if (isNode(data)) {
      this.node(data);
      return;
    }
    const scalar = requireScalar(data, 'text');
    if (scalar === '' && layout.inherited.omitEmpty) return;
    const text = layout.format === undefined ? scalar : layout.format(scalar);
    this.xml.holdText();
    if (layout.isCdata) this.xml.cdata(String(text));
    else this.xml.text(text);
  }

  node(node: XmlNode): void {
    const nodes = asContent([node]);
    if (nodes.some(isText)) this.xml.holdText();
    writeNodes(this.xml, nodes);
  }

  private completeTag(slot: Slot): void {
    const { xml } = this;
    this.declare(slot);
    xml.checkName(slot.name);
    if (slot.place.name === undefined) {
      if (this.settings.invalidNames === 'throw') throw invalidName(slot.key);
      xml.namingAttribute(ENTRY_KEY, slot.key);
    }
    for (const { name, text } of slot.layout.constants) xml.attribute(name, text);
  }

  private declare({ layout }: Slot): void {
    const { refusal } = layout;
    if (refusal !== undefined) throw new Fault('XML_INVALID_VALUE', refusal);
    for (const binding of layout.bindings) this.xml.declare(binding);
  }
}

function requireScalar(data: unknown, what: string): Scalar {
  if (isScalar(data)) return data;
  const kind = isList(data) ? 'A list' : isNode(data) ? 'A node' : 'An object';
  throw new Fault(
    'XML_INVALID_VALUE',
    `${kind} cannot be ${what}; map the field as an element, or give it a value function that returns text`,
  );
}

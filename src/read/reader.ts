import { show } from '../checks.js';
import { VARIANT_KEY } from '../mapping/model.js';
import type { Member } from './members.js';
import { ENTRY, nameOfItems, unknownVariant, unmappedKey } from '../options/naming.js';
import type { Place } from './place.js';
import type { ReadSettings } from './settings.js';
import { Fault, pathOf, within, XmlError } from '../xml/error.js';
import { XSI } from '../xml/namespaces.js';
import { type Attribute, type Listener, XmlParser } from '../xml/parser/parser.js';
import { Frame, isBlank, type Joining, joiningOf, misfit } from './frame.js';
import { attributeIn, elementIn, keyOfEntry, requireRoot, unnamed } from './matching.js';
import { booleanOf } from './scalars.js';

/** A document's data before `afterRead`, with the local name and the namespace URI of its root. */
export interface Reading {
  readonly data: unknown;
  readonly root: string;
  readonly namespace: string;
}

/** Reads one document into plain JSON data. */
export class Reader implements Listener {
  private readonly parser = new XmlParser();
  private readonly frames: Frame[] = [];
  private depth = 0;
  private current: Frame | undefined = undefined;
  /** How many elements are open inside and with one that is passed over. */
  private skipped = 0;
  private readonly result = { data: undefined as unknown, root: '', namespace: '' };

  constructor(private readonly settings: ReadSettings) {}

  read(text: string): Reading {
    try {
      this.parser.parse(text, this);
    } catch (error) {
      throw error instanceof Fault ? this.explain(error) : error;
    }
    return this.result;
  }

  open(local: string, prefix: string, attributes: readonly Attribute[]): void {
    const { current: parent, settings } = this;
    if (this.depth + this.skipped > settings.maxDepth) {
      throw new Fault(
        'XML_TOO_DEEP',
        `The document is nested deeper than maxDepth (${settings.maxDepth})`,
      );
    }
    if (this.skipped > 0) {
      this.skipped++;
    } else if (parent === undefined) {
      Object.assign(this.result, { root: local, namespace: this.uriOf(prefix) });
      requireRoot(local, this.uriOf(prefix), settings);
      this.enter(settings.root, local, prefix, '', 'once', attributes);
    } else if (parent.place.kind === 'list') {
      parent.childCount++;
      this.enter(parent.place.item, local, prefix, '', 'once', attributes);
    } else {
      this.openField(parent, local, prefix, attributes);
    }
  }

  text(text: string): void {
    const frame = this.current;
    if (frame === undefined || this.skipped > 0) return;
    frame.text += text;
    const key = frame.sequence && frame.place.members.text?.key;
    if (key !== undefined && !isBlank(text) && frame.sequence?.at(-1) !== key) {
      frame.sequence?.push(key);
    }
  }

  close(): void {
    if (this.skipped > 0) {
      this.skipped--;
      return;
    }
    const frame = this.current as Frame;
    const value = frame.finish();
    const parent = this.depth > 1 ? this.frames[this.depth - 2] : undefined;
    if (parent === undefined) this.result.data = value;
    else if (parent.place.kind === 'list') parent.addItem(value);
    else parent.addField(frame.key, value, frame.joining);
    this.depth--;
    this.current = parent;
  }

  private openField(
    parent: Frame,
    local: string,
    prefix: string,
    attributes: readonly Attribute[],
  ): void {
    const { place } = parent;
    if (place.kind === 'scalar') {
      throw within(local, misfit(`The element ${show(local)} stands where text belongs`));
    }
    parent.childCount++;
    const named = place.members.elements.get(local);
    const entryKey = local === ENTRY.local ? keyOfEntry(attributes, named) : undefined;
    const known = entryKey === undefined && named && this.pickElement(named, prefix, parent);
    if (known) {
      this.enterMember(known, known.key, local, prefix, attributes);
      return;
    }

    const { wildcard, list } = place.mapping;
    if (wildcard !== undefined && this.uriOf(prefix) !== parent.uri) {
      this.skipped = 1;
    } else if (entryKey !== undefined) {
      const { value: key } = entryKey;
      const member = place.members.byKey.get(key) ?? unnamed(place, key, 'elements');
      const others = attributes.filter((it) => it !== entryKey);
      this.enterMember(member, key, local, prefix, others);
    } else if (place.kind === 'open' && list !== false && local === this.itemNameIn(parent)) {
      parent.lookalikeCount++;
      this.enter(place.item, local, prefix, local, 'may repeat', attributes);
    } else {
      const member = unnamed(place, local, 'elements', wildcard?.takesKeys);
      this.enterMember(member, local, local, prefix, attributes);
    }
  }

  private pickElement(named: readonly Member[], prefix: string, parent: Frame): Member | undefined {
    const isSure = named.length === 1 && parent.place.mapping.wildcard === undefined;
    return isSure ? named[0] : elementIn(this.uriOf(prefix), named, this.openFrames);
  }

  private uriOf(prefix: string): string {
    return this.parser.scope.uriOf(prefix) ?? '';
  }

  private get openFrames(): readonly Frame[] {
    return this.frames.slice(0, this.depth);
  }

  private enterMember(
    member: Member | undefined,
    key: string,
    local: string,
    prefix: string,
    attributes: readonly Attribute[],
  ): void {
    if (member === undefined || member.role === 'ignored') {
      this.skipped = 1;
      return;
    }
    this.current?.sequence?.push(key);
    this.enter(member.place, local, prefix, key, joiningOf(member), attributes);
  }

  private enter(
    place: Place,
    local: string,
    prefix: string,
    key: string,
    joining: Joining,
    attributes: readonly Attribute[],
  ): void {
    const frame = (this.frames[this.depth++] ??= new Frame(place));
    frame.restart(place, local, key, joining);
    frame.line = this.parser.line;
    frame.column = this.parser.column;
    this.current = frame;
    if (attributes.length > 0) this.readAttributes(frame, attributes);
    if (frame.place.hasSpecialContent) this.prepareContent(frame, prefix);
  }

  private prepareContent(frame: Frame, prefix: string): void {
    const { refusal, sequence } = frame.place.mapping;
    if (refusal !== undefined) throw misfit(refusal);
    if (sequence !== undefined) frame.sequence = [];
    frame.uri = this.uriOf(prefix);
  }

  private readAttributes(frame: Frame, attributes: readonly Attribute[]): void {
    for (const { uri, local, value } of attributes) {
      if (uri !== XSI.uri) continue;
      if (local === 'nil') frame.isNil = booleanOf(value.trim()) === true;
      if (local === 'type') applyVariant(frame, value.trim().replace(/^[^:]*:/, ''));
    }
    if (frame.isNil) return;
    for (const attribute of attributes) {
      if (attribute.uri !== XSI.uri) this.readAttribute(frame, attribute);
    }
  }

  private readAttribute(frame: Frame, { local, uri, value }: Attribute): void {
    const { place } = frame;
    const { members, kind, mapping } = place;
    const named = members.attributes.get(local);
    const isSure = named?.length === 1 && mapping.skipsUnknownAttributes !== true;
    const known = isSure ? named[0] : named && attributeIn(uri, named, this.openFrames);
    if (known === undefined) {
      if (members.constants.has(local) || mapping.skipsUnknownAttributes === true) return;
      if (kind === 'scalar' || kind === 'list') {
        if (place.unmapped === 'omit') return;
        throw strayAttribute(local, place);
      }
    }
    const member = known ?? unnamed(place, local, 'attributes');
    if (member !== undefined && member.role !== 'ignored') {
      frame.addScalar(known?.key ?? local, value, member);
    }
  }

  /** The name that the writer gives the items of a list here, when no mapping names them. */
  private itemNameIn({ place, local, key }: Frame): string {
    const { naming } = place.places;
    const parent = this.frames[this.depth - 2];
    const isEntry = local === ENTRY.local && key !== local && parent?.place.kind !== 'list';
    if (parent === undefined || isEntry) return naming.strayItem.local;
    return (key === '' ? undefined : nameOfItems(key, place.mapping, naming)?.local) ?? local;
  }

  private explain({ code, message, stepsOutward }: Fault): XmlError {
    const open = this.openFrames;
    const steps = open.slice(1).flatMap((frame, index) => open[index]?.stepsTo(frame) ?? []);
    // A value's fault shows only at its end, but is looked for at its start.
    const isOfValue = code === 'XML_INVALID_VALUE' && stepsOutward.length === 0;
    const { line, column } = (isOfValue ? this.current : undefined) ?? this.parser;
    const path = pathOf([...steps, ...stepsOutward.toReversed()]);
    return new XmlError(code, message, path, { line, column });
  }
}

function strayAttribute(local: string, { kind, unmapped }: Place): unknown {
  if (unmapped === 'throw') return within(local, unmappedKey(local, []));
  const holder = kind === 'list' ? 'a list' : 'a single value';
  return misfit(`The attribute ${show(local)} has no place on ${holder}`);
}

function applyVariant(frame: Frame, name: string): void {
  const { place } = frame;
  if (place.mapping.variants === undefined) return;
  const variant = place.variant(name);
  if (variant !== undefined) {
    frame.place = variant;
    frame.addField(VARIANT_KEY, name, 'once');
  } else if (place.members.areListed) {
    throw unknownVariant(name);
  }
}

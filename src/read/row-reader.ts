// The reader of a stream. It only passes through the elements that lead to the rows, and reads each
// row as `Reader` reads any element.
import { isList, show } from '../checks.js';
import { Fault, type Step } from '../xml/error.js';
import type { Tag } from '../xml/parser/cursor.js';
import type { Decoded } from '../xml/parser/decoding.js';
import { isBlank } from '../xml/whitespace.js';
import { readXsiAttributes } from './attributes.js';
import { targetOfItem } from './children.js';
import { keyAttributeOf } from './entries.js';
import { Frame } from './frame.js';
import {
  isForeign,
  keyOf,
  memberOfElement,
  requireRoot,
  targetOfMember,
  targetOfUnmapped,
} from './matching.js';
import { type Target, targetAt } from './place.js';
import { Reader } from './reader.js';
import type { ReadSettings } from './settings.js';
import { sharedNames } from './sibling-names.js';
import { SizeLimit } from './size-limit.js';
import { strayTextIn } from './values.js';

/** How many characters a stream looks ahead, where a later sibling decides whether an element is a row. */
const REACH = 64 * 1024;

/** An open element on the way to the rows. It keeps nothing of its content. */
class Passage extends Frame {
  /** How many of the children that lead to rows have ended. */
  passedCount = 0;
  /** Whether any row has come from inside it. */
  hasRows = false;
  /** Of the children that have the next key: the namespace of the first, if that one is foreign. */
  foreignUri: string | undefined = undefined;
  /** Whether its foreign children have a namesake, and so not the next key. */
  hasNamesakes = false;

  /** @param step How many keys of `at` lead to it. */
  constructor(
    override readonly parent: Passage | undefined,
    tag: Tag,
    target: Target,
    readonly step: number,
    private readonly rows: unknown[],
  ) {
    super(parent, tag, target);
    // A choice would need the whole element. The mapping that has it holds the fields of all branches.
    if (this.place.choice !== undefined) this.place = this.place.branch();
  }

  override addChild(child: Frame, value: unknown): void {
    const { key, joining } = child.target;
    if (this.place.kind === 'list') this.checkItem(child, value);
    // Under a union, the element of the last key may turn out to be the wrapper of the list.
    const isWrapper = child.place.kind === 'list' && key !== '' && joining !== 'as item';
    for (const row of isWrapper && isList(value) ? value : [value]) this.rows.push(row);
    this.passedCount++;
    this.hasRows = true;
  }

  override stepsTo({ target, place }: Frame): Step[] {
    if (this.place.kind === 'list' || target.key === '') return [this.passedCount];
    const isItem = target.joining === 'as item' || (this.passedCount > 0 && place.kind !== 'list');
    return isItem ? [target.key, this.passedCount] : [target.key];
  }
}

export class RowReader extends Reader {
  /** The rows that have been read and not yet taken. */
  readonly rows: unknown[] = [];
  root: Tag | undefined = undefined;
  private readonly limit: SizeLimit;

  constructor(
    settings: ReadSettings,
    private readonly at: readonly string[],
    maxBytes: number,
  ) {
    super(settings);
    const { parser, cursor } = this;
    const startsRow = (): boolean => cursor.isWaiting || !(this.frame instanceof Passage);
    this.limit = new SizeLimit(maxBytes, parser, cursor, startsRow);
    parser.start(this.limit);
  }

  /** If this throws, `rows` has those that came before the fault. */
  write({ text, fault }: Decoded, isLast: boolean): void {
    try {
      try {
        this.limit.write(text);
        if (fault !== undefined) throw fault;
        if (isLast) this.parser.end();
      } catch (error) {
        this.cursor.stopWaiting();
        throw error;
      }
    } catch (error) {
      throw this.explained(error);
    }
  }

  override open(tag: Tag): void {
    const { frame: parent, at } = this;
    if (parent === undefined) {
      requireRoot((this.root = tag), this.settings);
      this.pass(tag, targetAt(this.settings.root), 0);
    } else if (this.skipped > 0 || !(parent instanceof Passage)) {
      super.open(tag);
    } else if (parent.place.kind === 'list') {
      const target = this.targetOfItem(tag, parent);
      if (target === undefined || parent.step === at.length) this.enter(tag, target);
      else this.pass(tag, target, parent.step);
    } else if (parent.step === at.length) {
      this.enter(tag, this.targetOfRootChild(tag, parent));
    } else {
      const target = this.targetOfNextKey(tag, parent);
      if (target === undefined || this.isRow(target, parent)) this.enter(tag, target);
      else this.pass(tag, target, parent.step + 1);
    }
  }

  override text(text: string): void {
    const { frame } = this;
    if (!(frame instanceof Passage)) super.text(text);
    else if (frame.place.kind === 'list' && this.skipped === 0 && !isBlank(text)) {
      throw strayTextIn(frame, text);
    }
  }

  override close(): void {
    const { frame } = this;
    if (this.skipped > 0 || !(frame instanceof Passage)) {
      super.close();
      return;
    }
    const { parent } = frame;
    this.frame = parent;
    if (parent === undefined) return;
    parent.passedCount++;
    parent.hasRows ||= frame.hasRows;
  }

  private pass(tag: Tag, target: Target, step: number): void {
    this.frame = new Passage(this.frame as Passage | undefined, tag, target, step, this.rows);
    readXsiAttributes(this.frame, this.cursor.scope);
  }

  /** The element of the last key is a wrapper only where its mapping makes it one. */
  private isRow({ joining, place }: Target, parent: Passage): boolean {
    return parent.step + 1 === this.at.length && (joining === 'as item' || place.kind !== 'list');
  }

  private targetOfItem(tag: Tag, list: Passage): Target | undefined {
    // An item that is no row may be of any size, so it cannot be recorded.
    if (list.step < this.at.length) list.names.hasNamedItem ??= false;
    const isFirstNamed = list.namedItemCount === 0 && list.place.itemNames?.includes(tag.local);
    if (isFirstNamed === true && list.hasRows) throw cameTooLate(tag);
    return targetOfItem(tag, list, this.cursor, REACH);
  }

  /** With no `at`, a root that has no type is read as a list. */
  private targetOfRootChild(tag: Tag, root: Passage): Target | undefined {
    const { place } = root;
    const member = memberOfElement(tag, root, this.cursor.scope);
    if (member !== undefined) return targetOfMember(member, place);
    if (place.kind === 'open') return place.item;
    return targetOfUnmapped(tag.local, keyOf(tag.local, place), place, 'elements');
  }

  /** Undefined for a child that has another key than the next of `at`. */
  private targetOfNextKey(tag: Tag, parent: Passage): Target | undefined {
    const { place } = parent;
    const key = this.at[parent.step] as string;
    const keyAttribute = keyAttributeOf(tag, place, this.cursor);
    if (this.cursor.isWaiting) return undefined;
    if (keyAttribute !== undefined) {
      return keyAttribute.value === key ? { ...place.targetOfKey(key), keyAttribute } : undefined;
    }
    const member = memberOfElement(tag, parent, this.cursor.scope);
    if ((member?.key ?? keyOf(tag.local, place)) !== key) {
      const hasKey = tag.prefix !== '' && keyOf(tag.local, place, tag.prefix) === key;
      return hasKey ? place.targetOfKey(key) : undefined;
    }
    const target = member === undefined ? place.targetOfKey(key) : place.targetOf(member);
    const isOwn = !isForeign(tag, member, parent, this.cursor.scope);
    return this.keepsKey(tag, isOwn, this.isRow(target, parent), parent) ? target : undefined;
  }

  /** A foreign element has the key only if no sibling in another namespace has its local name. */
  private keepsKey(tag: Tag, isOwn: boolean, isRow: boolean, parent: Passage): boolean {
    if (parent.foreignUri !== undefined && parent.foreignUri !== tag.uri) {
      if (parent.hasRows) throw cameTooLate(tag);
      parent.foreignUri = undefined;
      parent.hasNamesakes = true;
    }
    parent.hasNamesakes ||= isOwn;
    if (parent.hasNamesakes || parent.foreignUri !== undefined)
      return isOwn || !parent.hasNamesakes;
    const siblings = isRow ? this.cursor.siblings(tag, REACH) : [];
    if (siblings === undefined) return false;
    parent.hasNamesakes = sharedNames(siblings).has(tag.local);
    if (!parent.hasNamesakes) parent.foreignUri = tag.uri;
    return !parent.hasNamesakes;
  }
}

/** `fromXml` would not have taken the earlier siblings for rows, but a stream cannot take them back. */
function cameTooLate({ local }: Tag): Fault {
  const reason = `The rows so far came from elements that ${show(local)} now shows to be something else`;
  return new Fault(
    'XML_INVALID_NAME',
    `${reason}; give the rows' own name and namespace in at and fields`,
  );
}

// In a stream: the elements on the way to the rows, and which of their children lead on.
import { isList, show } from '../checks.js';
import { Fault, type Step } from '../xml/error.js';
import type { Cursor, Tag } from '../xml/parser/cursor.js';
import { targetOfItem } from './children.js';
import { keyAttributeOf } from './entries.js';
import { Frame } from './frame.js';
import { isForeign, keyOf, memberOfElement, targetOfMember, targetOfUnmapped } from './matching.js';
import { sortedKeyOf } from './open-children.js';
import type { Target } from './place.js';
import { sharedNames } from './sibling-names.js';

/** How many characters a stream looks ahead, where a later sibling decides whether an element is a row. */
const REACH = 64 * 1024;

/** An open element on the way to the rows. It keeps nothing of its content. */
export class Passage extends Frame {
  /** How many of the children that lead to rows have ended. */
  private passedCount = 0;
  /** Whether any row has come from inside it. */
  private hasRows = false;
  /** The namespace of the foreign children that have the next key, until a namesake comes. */
  private foreignUri: string | undefined = undefined;
  /** Whether foreign children cannot have the next key, since they have a namesake. */
  private hasNamesakes = false;

  /**
   * @param keysLeft The keys of `at` that lead from here to the rows.
   * @param rows Gets each row.
   */
  constructor(
    override readonly parent: Passage | undefined,
    tag: Tag,
    target: Target,
    private readonly keysLeft: readonly string[],
    private readonly rows: unknown[],
  ) {
    super(parent, tag, target);
    // A choice would need the whole element. The mapping that has it holds the fields of all branches.
    if (this.place.choice !== undefined) this.place = this.place.branch();
  }

  /** Undefined for a child that is no row and leads to none, and while the cursor waits. */
  targetOfChild(tag: Tag, cursor: Cursor): Target | undefined {
    const [key] = this.keysLeft;
    if (this.place.kind === 'list') return this.targetOfItem(tag, cursor);
    if (key === undefined) return this.targetOfRootChild(tag, cursor);
    return this.targetOfKey(key, tag, cursor);
  }

  /** The element of the last key is a wrapper only where its mapping makes it one. */
  isRow({ joining, place }: Target): boolean {
    if (this.keysLeft.length === 0) return true;
    if (this.keysLeft.length > 1 || this.place.kind === 'list') return false;
    return joining === 'as item' || place.kind !== 'list';
  }

  /** For a child that leads to rows. */
  inner(tag: Tag, target: Target): Passage {
    const keysLeft = this.place.kind === 'list' ? this.keysLeft : this.keysLeft.slice(1);
    this.childCount++;
    return new Passage(this, tag, target, keysLeft, this.rows);
  }

  end(): void {
    if (this.parent === undefined) return;
    this.parent.passedCount++;
    this.parent.hasRows ||= this.hasRows;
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
    if (target.key === '') return [this.passedCount];
    const isItem = target.joining === 'as item' || (this.passedCount > 0 && place.kind !== 'list');
    return isItem ? [target.key, this.passedCount] : [target.key];
  }

  private targetOfItem(tag: Tag, cursor: Cursor): Target | undefined {
    // An item that is no row may be of any size, so it cannot be recorded.
    if (this.keysLeft.length > 0) this.names.hasNamedItem ??= false;
    const isFirstNamed = this.namedItemCount === 0 && this.place.itemNames?.includes(tag.local);
    if (isFirstNamed === true && this.hasRows) throw cameTooLate(tag);
    return targetOfItem(tag, this, cursor, REACH);
  }

  /** With no `at`, a root that has no type is read as a list. */
  private targetOfRootChild(tag: Tag, { scope }: Cursor): Target | undefined {
    const { place } = this;
    const member = memberOfElement(tag, this, scope);
    if (member !== undefined) return targetOfMember(member, place);
    if (place.kind === 'open') return place.item;
    return targetOfUnmapped(tag.local, keyOf(tag.local, place), place, 'elements');
  }

  private targetOfKey(key: string, tag: Tag, cursor: Cursor): Target | undefined {
    const { place } = this;
    const { wildcard, lossless } = place.mapping;
    const sorted = lossless?.elements && sortedKeyOf(tag, this);
    if (sorted !== undefined) return sorted === key ? place.targetOfKey(key) : undefined;
    const keyAttribute = keyAttributeOf(tag, place, cursor);
    if (cursor.isWaiting) return undefined;
    if (keyAttribute !== undefined) {
      return keyAttribute.value === key ? { ...place.targetOfKey(key), keyAttribute } : undefined;
    }
    const member = memberOfElement(tag, this, cursor.scope);
    if (member === undefined && wildcard !== undefined && tag.uri !== this.tag.uri) {
      return undefined;
    }
    if ((member?.key ?? keyOf(tag.local, place)) !== key) {
      const hasKey = tag.prefix !== '' && keyOf(tag.local, place, tag.prefix) === key;
      return hasKey ? place.targetOfKey(key) : undefined;
    }
    // The field has another name, so an element that is named like its key is unmapped.
    const isUnmapped = member === undefined && tag.local === key && place.members.byKey.has(key);
    if (isUnmapped && place.unmapped !== 'keep') return undefined;
    const target = member === undefined ? place.targetOfKey(key) : place.targetOf(member);
    if (this.foreignUri !== undefined && this.foreignUri !== tag.uri) this.meetNamesake(tag);
    if (isForeign(tag, member, this, cursor.scope)) {
      return this.mayLendKey(tag, target, cursor) ? target : undefined;
    }
    this.hasNamesakes = true;
    return target;
  }

  /** A foreign element has the key only if no sibling in another namespace has its local name. */
  private mayLendKey(tag: Tag, target: Target, cursor: Cursor): boolean {
    if (!this.hasNamesakes && this.foreignUri === undefined) {
      const siblings = this.isRow(target) ? cursor.siblings(tag, REACH) : [];
      if (siblings === undefined) return false;
      if (sharedNames(siblings).has(tag.local)) this.hasNamesakes = true;
      else this.foreignUri = tag.uri;
    }
    return !this.hasNamesakes;
  }

  private meetNamesake(tag: Tag): void {
    if (this.hasRows) throw cameTooLate(tag);
    this.foreignUri = undefined;
    this.hasNamesakes = true;
  }
}

/** `fromXml` would not have taken the earlier siblings for rows, but a stream cannot take them back. */
function cameTooLate({ local }: Tag): Fault {
  return new Fault(
    'XML_INVALID_NAME',
    `${show(local)} has the rows' name, and the rows so far came from elements that only resemble it; ` +
      'read this document with fromXml',
  );
}

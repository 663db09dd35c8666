import type { Replacements } from '../view/replacements.js';
import { within } from '../xml/error.js';
import { showWhole } from './document.js';
import type { Settings } from './settings.js';
import type { Slot } from './slot.js';
import { itemSlot, rootSlot, slotForBranch } from './slots.js';
import { Walk } from './walk.js';

/** A document whose root is a list, written one row at a time. */
export class ListDocument {
  private readonly walk: Walk;
  private isStarted = false;

  constructor(private readonly settings: Settings) {
    this.walk = new Walk(settings);
    this.walk.trail.enter([]);
    this.walk.xml.sink.shrink();
  }

  /** How many bytes wait to be taken. */
  get size(): number {
    return this.walk.xml.sink.length;
  }

  /**
   * Writes a row, and before the first one the root's start tag. A row that fails leaves no bytes.
   * @param items What the JSON has for this row. A replacer may have changed it, or taken it out.
   */
  write(
    row: unknown,
    index: number,
    items: readonly unknown[] = [row],
    replacements?: Replacements,
  ): void {
    this.walk.viewer.follow(replacements);
    const { sink } = this.walk.xml;
    const start = sink.length;
    try {
      this.start();
      sink.restartLimit();
      for (const item of items) this.item(item, row, index);
      sink.checkLimit();
      sink.restartLimit();
    } catch (error) {
      sink.length = start;
      throw within(index, error);
    }
  }

  take(): Buffer {
    const bytes = this.walk.xml.takeBytes();
    this.walk.xml.sink.shrink();
    return bytes;
  }

  /** The bytes that wait, and the root's end tag. */
  finish(): Buffer {
    this.start();
    this.walk.xml.close(this.root.name);
    return this.walk.xml.finishBytes();
  }

  /** Looked up for each row, so that a long stream keeps no slots that the cache has dropped. */
  private get root(): Slot {
    return slotForBranch(rootSlot(this.settings.root), []);
  }

  private start(): void {
    if (this.isStarted) return;
    this.isStarted = true;
    this.walk.out.prolog();
    this.walk.out.open(this.root);
  }

  private item(data: unknown, original: unknown, index: number): void {
    const { walk, root } = this;
    walk.shownItem(root, showWhole(walk, itemSlot(root), index, data, original));
  }
}

import { within } from '../xml/error.js';
import { showWhole } from './document.js';
import type { Settings } from './settings.js';
import { writeNamedItem } from './special-members.js';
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
  write(row: unknown, index: number, items: readonly unknown[] = [row]): void {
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
    this.walk.xml.close(this.settings.root.name);
    return this.walk.xml.finishBytes();
  }

  private start(): void {
    if (this.isStarted) return;
    this.isStarted = true;
    this.walk.slots.prolog();
    this.walk.slots.open(this.settings.root);
  }

  private item(data: unknown, original: unknown, index: number): void {
    const { walk } = this;
    const { root } = this.settings;
    const shown = showWhole(walk, root.itemSlot, index, data, original);
    if (root.itemNamer === undefined) walk.shownElement(root.itemSlot, shown);
    else writeNamedItem(walk, root, shown);
  }
}

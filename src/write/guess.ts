interface Keyed {
  readonly key: string;
  /** False once its table has dropped it, or if it was never kept. */
  readonly isCached: boolean;
}

/** Remembers which fields came next at one place. Comparing a key costs far less than a lookup. */
export class Guess<Slot extends Keyed> {
  likely: Slot | undefined = undefined;
  other: Slot | undefined = undefined;

  slotFor(key: string, table: { slotFor(key: string): Slot }): Slot {
    const { likely, other } = this;
    if (likely !== undefined && likely.key === key && likely.isCached) return likely;
    if (other !== undefined && other.key === key && other.isCached) return other;
    const slot = table.slotFor(key);
    if (slot.isCached) {
      this.other = likely;
      this.likely = slot;
    }
    return slot;
  }

  forget(): void {
    this.likely = this.other = undefined;
  }
}

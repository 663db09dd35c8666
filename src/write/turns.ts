// Splits an object's fields into its single children, and puts those in the order that its schema or
// its `xmlOrder` asks for. In a sequence that repeats they take turns: key, value, key, value.
import { isList } from '../checks.js';
import { ELEMENTS_KEY, ORDER_KEY } from '../mapping/lossless.js';
import type { Arrange } from '../mapping/model.js';
import type { Key } from '../view/json-view.js';
import type { Shown } from '../view/shown.js';
import type { Source } from '../view/source.js';
import type { Viewer } from '../view/viewer.js';
import { within } from '../xml/error.js';
import type { Field } from './field-order.js';
import { nodesAtWildcard, piecesOfText } from './inline-fields.js';
import { anOrder } from './lossless.js';
import type { Slot } from './slot.js';

/** An element that the walk writes: a whole field, or the item at `index` of a field's list. */
interface ElementTurn {
  readonly slot: Slot;
  readonly shown: Shown;
  readonly index: number | undefined;
}

/** A piece of text, a builder node, or an entry of `xmlElements`. */
interface PieceTurn {
  readonly slot: Slot;
  readonly piece: unknown;
  readonly index: number;
}

export type Turn = ElementTurn | PieceTurn;

export class Turns {
  /** The children of each key, in reverse, so that `pop` gives the next one. */
  private readonly waiting = new Map<string, Turn[]>();
  /** The object's own `xmlOrder`. */
  private asked: readonly string[] | undefined = undefined;

  /** @param dataOf Gives the plain JSON data of a field. */
  constructor(
    private readonly viewer: Viewer,
    private readonly source: Source | undefined,
    private readonly dataOf: (value: unknown, key: Key) => unknown,
  ) {}

  /** Returns false for a field that makes no children, such as an attribute. */
  add(field: Field): boolean {
    const { key, role } = field.slot;
    try {
      if (role === 'lossless' && key === ORDER_KEY) {
        this.asked = anOrder(this.dataOf(field.value, key));
        return true;
      }
      const turns = this.turnsOf(field);
      if (turns !== undefined) this.waiting.set(key, turns.reverse());
      return turns !== undefined;
    } catch (error) {
      throw within(key, error);
    }
  }

  inOrder(arrange: Arrange): Turn[] {
    const counts = new Map(Array.from(this.waiting, ([key, { length }]) => [key, length]));
    return arrange(counts, this.asked).flatMap((key) => this.waiting.get(key)?.pop() ?? []);
  }

  private turnsOf({ slot, value }: Field): Turn[] | undefined {
    const { key, role, isWild } = slot;
    const asTurns = (pieces: readonly unknown[]): Turn[] =>
      pieces.flatMap((piece, index) =>
        piece === null || piece === undefined ? [] : [{ slot, piece, index }],
      );
    if (role === 'lossless') {
      return key === ELEMENTS_KEY ? asTurns([this.dataOf(value, key)].flat()) : undefined;
    }
    if (role !== 'element' && role !== 'text' && !isWild) return undefined;

    const shown = this.viewer.show(slot, key, value, this.source);
    if (role === 'text') return asTurns(piecesOfText(this.viewer, slot, shown));
    const nodes = isWild ? nodesAtWildcard(this.viewer, slot, shown) : undefined;
    if (nodes !== undefined) return asTurns(nodes);
    return role === 'element' ? elementTurnsOf(slot, shown) : undefined;
  }
}

function elementTurnsOf(slot: Slot, shown: Shown): Turn[] {
  const { data } = shown;
  const isWritten = (it: unknown): boolean =>
    it !== undefined && (it !== null || slot.layout.mapping.nulls !== 'never');
  if (isList(data) && slot.isUnwrapped) {
    return data.flatMap((item, index) => (isWritten(item) ? [{ slot, shown, index }] : []));
  }
  return isWritten(data) ? [{ slot, shown, index: undefined }] : [];
}

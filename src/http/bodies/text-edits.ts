// Where two readings of a body differ in shape, an edit cannot follow its keys. A sanitizer's edit can
// still be carried over: it only replaces texts, and the same texts are somewhere in the fresh reading.
import { isList, isPlainObject } from '../../checks.js';
import { objectOf } from '../../read/keys.js';
import { booleanOf } from '../../xml/booleans.js';
import { normalized } from '../../xml/whitespace.js';
import { contentsOf, haveSameKeys, type Snapshot } from './snapshot.js';

/** A part of the snapshot, and what stands there now. */
export type Change = readonly [earlier: unknown, edited: unknown];

/** What each text of the earlier reading has become. */
type Texts = Map<string, unknown>;

/**
 * `fresh` with the edited texts. Undefined if more than texts has changed, or if it is not certain
 * where one of them has gone.
 */
export function withEditedTexts(
  fresh: unknown,
  changes: readonly Change[],
  snapshot: Snapshot,
): { value: unknown } | undefined {
  const texts: Texts = new Map();
  if (!changes.every(([earlier, edited]) => collect(earlier, edited, snapshot, texts))) {
    return undefined;
  }

  const due = new Set([...texts.keys()].filter((text) => !isHarmless(text, texts.get(text))));
  if ([...due].some(mayHaveType)) return undefined;
  const replaced = (value: unknown): unknown => {
    if (isList(value)) return value.map(replaced);
    if (isPlainObject(value)) {
      return objectOf(Object.entries(value).map(([key, field]) => [key, replaced(field)]));
    }
    if (typeof value !== 'string' || !texts.has(value)) return value;
    due.delete(value);
    return texts.get(value);
  };
  const value = replaced(fresh);
  return due.size === 0 ? { value } : undefined;
}

/** Returns false if anything but a text has changed, or if one text has changed in two ways. */
function collect(earlier: unknown, edited: unknown, snapshot: Snapshot, texts: Texts): boolean {
  if (typeof earlier === 'string') {
    if (!texts.has(earlier)) texts.set(earlier, edited);
    return texts.get(earlier) === edited && (typeof edited === 'string' || edited === null);
  }
  const areAlike = isList(earlier)
    ? isList(edited)
    : isPlainObject(earlier) && isPlainObject(edited);
  if (!areAlike) return earlier === edited;
  const [before, after] = [snapshot.of(earlier as object), contentsOf(edited as object)];
  return (
    haveSameKeys(before, after) &&
    before.values.every((value, at) => collect(value, after.values[at], snapshot, texts))
  );
}

/** An edit of whitespace alone does not matter where the text has become a number or an empty list. */
function isHarmless(text: string, edited: unknown): boolean {
  return (typeof edited === 'string' ? edited : '').trim() === text.trim();
}

/** Such a text may also stand in the fresh reading as a typed value, where it would not be found. */
function mayHaveType(text: string): boolean {
  const bare = normalized(text, 'collapse');
  return booleanOf(bare) !== undefined || (bare !== '' && !Number.isNaN(Number(bare)));
}

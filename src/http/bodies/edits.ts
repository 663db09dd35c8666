// A later mount reads the bytes again. That must not undo a sanitizer that has run in between, so
// what middleware has changed in the earlier reading is changed in the fresh one too.
import { isList, isObject, isPlainObject } from '../../checks.js';
import { objectOf } from '../../read/keys.js';
import type { ReadSettings } from '../../read/settings.js';
import { readTextAt } from '../../read/text-at.js';
import { booleanOf } from '../../xml/booleans.js';
import { pathOf, type Step } from '../../xml/error.js';
import { isBlank } from '../../xml/whitespace.js';
import { type Contents, contentsOf, haveSameKeys, type Snapshot } from './snapshot.js';
import { type Change, withEditedTexts } from './text-edits.js';

type Fields = Readonly<Record<string, unknown>>;
type Entries = ReadonlyMap<string, unknown>;
type Path = readonly Step[];

/** A double holds any 15 digits. */
const SHORT_NUMBER = /^\s*-?(\d{1,15}|(?=[\d.]{3,16}\s*$)\d+\.\d+)\s*$/;

/** In the methods, `earlier` is a part of the snapshot, and `edited` is what stands there now. */
export class Edits {
  /** The objects that are being compared, since `afterRead` may make data that holds itself. */
  private readonly comparing: object[] = [];

  /** @param reading The fresh one, which `settings` have read. */
  constructor(
    private readonly snapshot: Snapshot,
    private readonly reading: unknown,
    private readonly settings: ReadSettings,
  ) {}

  /** The fresh reading, with the changes that have turned the snapshot's value into `edited`. */
  carryOver(edited: unknown): unknown {
    if (this.snapshot.isIntact(edited)) return this.reading;
    return this.merge(this.reading, this.snapshot.value, edited, []);
  }

  private isUnchanged(earlier: unknown, edited: unknown): boolean {
    if (!isObject(earlier) || !isObject(edited)) return Object.is(earlier, edited);
    if (this.comparing.includes(earlier)) return true;
    const before = this.snapshot.of(earlier);
    const after = contentsOf(edited);
    // An instance may have private state, so only a plain copy can stand for its original.
    const isComparable =
      earlier === edited ||
      (isData(earlier) && isData(edited) && isList(earlier) === isList(edited));
    if (!isComparable || !haveSameKeys(before, after)) return false;
    this.comparing.push(earlier);
    const isSame = before.values.every((value, at) => this.isUnchanged(value, after.values[at]));
    this.comparing.pop();
    return isSame;
  }

  private merge(fresh: unknown, earlier: unknown, edited: unknown, path: Path): unknown {
    if (this.isUnchanged(earlier, edited)) return fresh;
    if (typeof earlier === 'string' && typeof edited === 'string') {
      return this.mergeText(fresh, edited, path);
    }
    // An empty element may have turned out to be an empty list, which is no empty text to replace.
    if (earlier === '' && edited === null && isData(fresh)) return fresh;
    const areFields = isPlainObject(earlier) && isPlainObject(edited);
    if (!areFields && !(isList(earlier) && isList(edited))) return edited;

    const before = this.snapshot.of(earlier);
    const isAlike = areFields
      ? isPlainObject(fresh)
      : isList(fresh) && fresh.length === before.values.length;
    if (!isAlike) {
      // A list whose length middleware has changed is its own work, and stands as it is.
      const isOwn = isList(edited) && edited.length !== before.values.length;
      return isOwn ? edited : this.mergeTexts(fresh, [[earlier, edited]], path);
    }
    this.comparing.push(earlier);
    const merged = areFields
      ? this.mergeFields(fresh as Fields, before, edited, path)
      : this.mergeItems(fresh as unknown[], before.values, edited as readonly unknown[], path);
    this.comparing.pop();
    return merged;
  }

  /** The fresh reading may hold the text as a list's one item, or under a key. */
  private mergeText(fresh: unknown, text: string, path: Path): unknown {
    if (!isData(fresh)) return this.readText(text, path, fresh);
    const [only, ...others] = Object.entries(fresh);
    if (only === undefined && text.trim() === '') return fresh;
    if (only === undefined || others.length > 0) return text;
    const [key, inner] = only;
    return isList(fresh)
      ? [this.mergeText(inner, text, [...path, 0])]
      : objectOf([[key, this.mergeText(inner, text, [...path, key])]]);
  }

  /** For parts whose shape differs. What `afterRead` makes of a text cannot be found again. */
  private mergeTexts(fresh: unknown, changes: readonly Change[], path: Path): unknown {
    const merged =
      this.settings.afterRead === undefined
        ? withEditedTexts(fresh, changes, this.snapshot)
        : undefined;
    if (merged === undefined) throw cannotCarryOver(path);
    return merged.value;
  }

  private mergeFields(fresh: Fields, earlier: Contents, edited: Fields, path: Path): Fields {
    const before = new Map(earlier.keys.map((key, at) => [key as string, earlier.values[at]]));
    const after = new Map(Object.entries(edited));
    const result = new Map(Object.entries(fresh));
    // The keys under which the two readings do not have the same part of the document.
    const lost = new Map(before);
    const gained = new Map(result);
    for (const [key, old] of before) {
      const [value, now, at] = [result.get(key), after.get(key), [...path, key]];
      if (!result.has(key)) continue;
      if (typeof old === 'string' && typeof now === 'string' && !this.mayComeFrom(old, value, at)) {
        // A sanitizer would have meant the text, and a guard the key, and we cannot tell which this was.
        if (now.trim() !== old.trim()) throw cannotCarryOver(at);
        continue;
      }
      if (after.has(key)) result.set(key, this.merge(value, old, now, at));
      else result.delete(key);
      lost.delete(key);
      gained.delete(key);
    }
    for (const [key, value] of this.mergeMoved(gained, lost, after, path)) result.set(key, value);
    for (const [key, added] of after) if (!before.has(key)) result.set(key, added);
    return objectOf(result);
  }

  /** One field's XML name may be another field's key. Then that key holds another text in each reading. */
  private mayComeFrom(earlier: string, fresh: unknown, path: Path): boolean {
    if (isBlank(earlier) || this.settings.afterRead) return true;
    if (isData(fresh)) return Object.keys(fresh).length <= 1;
    return fresh === earlier || fresh === this.readText(earlier, path, fresh);
  }

  /** The fields to set for the edits under `lost` keys, which the fresh reading has renamed or left out. */
  private mergeMoved(
    gained: Entries,
    lost: Entries,
    after: Entries,
    path: Path,
  ): Iterable<[string, unknown]> {
    const changed = [...lost.keys()].filter(
      (key) => !this.isUnchanged(lost.get(key), after.get(key)),
    );
    if (changed[0] === undefined) return [];
    const changeAt = (key: string): Change => [lost.get(key), after.get(key)];
    const at = [...path, changed[0]];
    if (gained.size > 0) {
      return Object.entries(
        this.mergeTexts(objectOf(gained), [...lost.keys()].map(changeAt), at) as Fields,
      );
    }
    // Trimming a field that the route leaves out does not bring it back. Setting it does, but a value
    // that may be the client's must not get past an XSD in that way.
    const set = changed.filter(
      (key) => after.has(key) && !withEditedTexts({}, [changeAt(key)], this.snapshot),
    );
    if (set.length > 0 && this.settings.root.rules.isValidated) throw cannotCarryOver(at);
    return set.map((key) => [key, after.get(key)]);
  }

  /** Middleware may have dropped, added or sorted items, so each is looked for among the earlier. */
  private mergeItems(
    fresh: readonly unknown[],
    earlier: readonly unknown[],
    edited: readonly unknown[],
    path: Path,
  ): unknown {
    const keepsLength = edited.length === earlier.length;
    const positions = new Map(earlier.map((item, at) => [item, at]));
    return edited.map((item, at) => {
      const from = item === earlier[at] ? at : (positions.get(item) ?? (keepsLength ? at : -1));
      return from < 0
        ? this.withTypes(item, fresh[0], [...path, at])
        : this.merge(fresh[from], earlier[from], item, [...path, from]);
    });
  }

  /** For an item that is no earlier one. `example` is what another item has at the same place. */
  private withTypes(value: unknown, example: unknown, path: Path): unknown {
    if (typeof value === 'string') return this.readText(value, path, example);
    if (!isData(value) || this.comparing.includes(value)) return value;
    const inner = (step: Step, part: unknown): unknown =>
      this.withTypes(part, (example as Fields | null | undefined)?.[step], [...path, step]);
    this.comparing.push(value);
    const typed = isList(value)
      ? value.map((item, at) => inner(at, item))
      : objectOf(Object.entries(value).map(([key, field]) => [key, inner(key, field)]));
    this.comparing.pop();
    return typed;
  }

  /** Gives edited text the type that it would have had in the fresh reading. */
  private readText(text: string, path: Path, fresh: unknown): unknown {
    const { reading, settings } = this;
    if (settings.afterRead === undefined) return readTextAt(text, path, reading, settings);
    // The mapping does not describe what `afterRead` returns, so the fresh value shows the type.
    if (typeof fresh === 'boolean') return booleanOf(text.trim()) ?? text;
    if (typeof fresh === 'number') return SHORT_NUMBER.test(text) ? Number(text) : text;
    return fresh === null && text.trim() === '' ? null : text;
  }
}

function isData(value: unknown): value is Fields | readonly unknown[] {
  return isList(value) || isPlainObject(value);
}

function cannotCarryOver(path: Path): TypeError {
  return new TypeError(
    `Middleware has changed ${pathOf(['body', ...path])}, which the route's own XML options ` +
      'read in another shape. Let that middleware run after the last xmlBody, or in Nest as a pipe',
  );
}

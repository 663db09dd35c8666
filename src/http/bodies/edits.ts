// A later mount reads the bytes again. That must not undo a sanitizer that has run in between.
import { isDeepStrictEqual } from 'node:util';
import { isList, isPlainObject } from '../../checks.js';
import { pathOf, type Step } from '../../xml/error.js';

type Fields = Readonly<Record<string, unknown>>;

/** `fresh`, with the changes that turned the `earlier` reading into `edited`. */
export function withEdits(
  fresh: unknown,
  earlier: unknown,
  edited: unknown,
  steps: readonly Step[] = [],
): unknown {
  if (isDeepStrictEqual(earlier, edited)) return fresh;
  if (isPlainObject(earlier) && isPlainObject(edited)) {
    if (!isPlainObject(fresh)) throw cannotCarryOver(steps);
    return withEditedFields(fresh, earlier, edited, steps);
  }
  if (isList(earlier) && isList(edited) && edited.length === earlier.length) {
    if (!isList(fresh) || fresh.length !== earlier.length) throw cannotCarryOver(steps);
    return fresh.map((item, at) => withEdits(item, earlier[at], edited[at], [...steps, at]));
  }
  return edited;
}

function withEditedFields(
  fresh: Fields,
  earlier: Fields,
  edited: Fields,
  steps: readonly Step[],
): Fields {
  const [result, before, after] = [mapOf(fresh), mapOf(earlier), mapOf(edited)];
  const mayBeRenamed = [...result.keys()].some((key) => !before.has(key));
  for (const [key, old] of before) {
    if (!result.has(key)) {
      if (isDeepStrictEqual(old, after.get(key))) continue;
      if (mayBeRenamed) throw cannotCarryOver([...steps, key]);
      if (after.has(key)) result.set(key, after.get(key));
    } else if (after.has(key)) {
      result.set(key, withEdits(result.get(key), old, after.get(key), [...steps, key]));
    } else {
      result.delete(key);
    }
  }
  for (const [key, added] of after) if (!before.has(key)) result.set(key, added);
  return Object.fromEntries(result);
}

function mapOf(fields: Fields): Map<string, unknown> {
  return new Map(Object.entries(fields));
}

function cannotCarryOver(steps: readonly Step[]): TypeError {
  return new TypeError(
    `Middleware has changed ${pathOf(['body', ...steps])}, which a later xmlBody reads in another ` +
      'shape. Let that middleware run after the last xmlBody',
  );
}

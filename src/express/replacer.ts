import type { Replacements, Replacer } from '../view/replacements.js';
import type { ExpressResponse } from './response.js';

const SETTING = 'json replacer';

export function hasReplacerFunction({ app }: ExpressResponse): boolean {
  return typeof app?.settings?.[SETTING] === 'function';
}

/**
 * Runs `json` so that `replacements` sees what the app's replacer does. Express reads the replacer from
 * the app's settings, so a watching one stands there, but only until Express has begun to call it.
 */
export function withWatchedReplacer(
  { app }: ExpressResponse,
  replacements: Replacements,
  json: () => unknown,
): unknown {
  const settings = app?.settings ?? {};
  const replacer = settings[SETTING] as Replacer;
  const isInherited = !Object.hasOwn(settings, SETTING);
  const watching = replacements.watching(replacer);
  function restore(): void {
    if (settings[SETTING] !== standIn) return;
    if (isInherited) Reflect.deleteProperty(settings, SETTING);
    else settings[SETTING] = replacer;
  }
  function standIn(this: unknown, key: string, value: unknown): unknown {
    restore();
    return watching.call(this, key, value);
  }
  settings[SETTING] = standIn;
  try {
    return json();
  } finally {
    restore();
  }
}

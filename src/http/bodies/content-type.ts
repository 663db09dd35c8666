// Which bodies a mount takes, and in which charset.
import { isJsonType, isXmlData } from '../media-types.js';
import type { Request } from '../request.js';
import { type BodyLayer, HOST } from './options.js';

export const ANY_TYPE = '*/*';

const FORM = 'application/x-www-form-urlencoded';

/** @param type Empty for a body with no Content-Type. */
export function takesType({ types, [HOST]: host }: BodyLayer, type: string): boolean {
  if (types === undefined) return isXmlData(type);
  if (types.includes(type)) return true;
  // The parsers of these may be mounted after xmlBody, and their clients must see no change.
  const isForOthers =
    isJsonType(type) || type.startsWith('multipart/') || (type === FORM && host?.parsesForms);
  return types.includes(ANY_TYPE) && isForOthers !== true;
}

export function charsetOfBody({ headers }: Request): string | undefined {
  const parameters = (headers['content-type'] ?? '').matchAll(
    /;\s*([^\s;=]+)\s*=\s*(?:"([^"]*)"|([^\s;]*))/g,
  );
  const [, , quoted, bare] =
    [...parameters].find(([, name]) => name?.toLowerCase() === 'charset') ?? [];
  return (quoted ?? bare)?.toLowerCase() || undefined;
}

// The XML variant's tag is the handler's own with `~xml` added. The handler never has to know.
import type { IncomingHttpHeaders } from 'node:http';
import { type Head, tagAsXml, varyOnAccept } from './headers.js';

const SUFFIX = /~xml(?="?\s*(?:,|$))/g;
const HEADER = 'if-none-match';

/** Lets a handler compare If-Match with the tag that it set itself. */
export function restoreIfMatch(headers: IncomingHttpHeaders): void {
  const tags = headers['if-match'];
  if (tags !== undefined) headers['if-match'] = tags.replace(SUFFIX, '');
}

/**
 * Who reads If-None-Match now. `handler`: code that knows only its own tags. `json`: hooks that
 * look at JSON which is to become XML, so that the JSON's own tag must not match. `wire`: code that
 * compares with the tag that goes out.
 */
type Reader = 'handler' | 'json' | 'wire';

/** One request's If-None-Match. */
export class Revalidation {
  reader: Reader = 'wire';
  /** The client's tags of XML variants, without the suffix. */
  readonly xmlTags: readonly string[];

  /** @param wantsXml Asked late, since a route's options and `choose` have a say. */
  constructor(
    headers: IncomingHttpHeaders,
    private readonly given: string,
    private readonly wantsXml: () => boolean,
  ) {
    const tags = given.split(',').map((tag) => tag.trim());
    this.xmlTags = tags.filter((tag) => /~xml"?$/.test(tag)).map((tag) => tag.replace(SUFFIX, ''));
    Object.defineProperty(headers, HEADER, {
      get: () => this.header(),
      set: (value: unknown) => Object.defineProperty(headers, HEADER, { value, writable: true }),
    });
  }

  /** Gives a 304 for the XML variant the headers that its 200 had. */
  describeNotModified(head: Head): void {
    if (this.xmlTags.length === 0 || !this.wantsXml()) return;
    const etag = head.getHeader('etag');
    const isOfXml =
      etag === undefined || this.xmlTags.some((tag) => opaque(tag) === opaque(String(etag)));
    if (!isOfXml) return;
    tagAsXml(head);
    varyOnAccept(head);
  }

  private header(): string | undefined {
    const { reader, given, xmlTags } = this;
    if (reader === 'wire' || given === '*') return given;
    if (reader === 'json') return xmlTags.length === 0 ? undefined : xmlTags.join(', ');
    return xmlTags.length > 0 && this.wantsXml() ? given.replace(SUFFIX, '') : given;
  }
}

function opaque(tag: string): string {
  return tag.replace(/^W\//, '');
}

// The ETag of the XML is the handler's own ETag with `~xml` added. The handler never has to know:
// it reads If-Match and If-None-Match without the suffix.
import type { IncomingHttpHeaders } from 'node:http';
import { type Head, tagAsXml, varyOnAccept } from './headers.js';

const SUFFIX = /~xml(?="?\s*(?:,|$))/g;
const HEADER = 'if-none-match';

/**
 * Who is reading If-None-Match.
 * - `handler`: the app's code, which knows only its own tags.
 * - `json`: hooks that see JSON which is about to become XML. The JSON's own tag must not match.
 * - `wire`: code that compares with the ETag that goes out. It gets the header as it came.
 */
type Reader = 'handler' | 'json' | 'wire';

/** The If-Match and If-None-Match of one request. */
export class Revalidation {
  reader: Reader = 'wire';
  /** Whether either header has a tag of XML. */
  readonly hasXmlTags: boolean;
  private readonly given: string | undefined;
  /** The tags of XML in If-None-Match, without the suffix. */
  private readonly xmlTags: readonly string[];

  /** @param wantsXml Called only when the header is read, since a route's options may change it. */
  private constructor(
    headers: IncomingHttpHeaders,
    private readonly wantsXml: () => boolean,
  ) {
    this.given = headers[HEADER];
    this.xmlTags = xmlTagsIn(this.given);
    this.hasXmlTags = this.xmlTags.length + xmlTagsIn(headers['if-match']).length > 0;
    this.correct(headers);
  }

  /** Undefined for a request with neither header. */
  static of(headers: IncomingHttpHeaders, wantsXml: () => boolean): Revalidation | undefined {
    const isConditional = (headers[HEADER] ?? headers['if-match']) !== undefined;
    return isConditional ? new Revalidation(headers, wantsXml) : undefined;
  }

  /**
   * Changes the request's headers, or a copy of them, to show each reader the tags that it knows.
   * An If-None-Match that the app has set to something else is left alone.
   */
  correct(headers: IncomingHttpHeaders): IncomingHttpHeaders {
    if (headers['if-match']) headers['if-match'] = headers['if-match'].replace(SUFFIX, '');
    const { given } = this;
    if (given === undefined || given === '*') return headers;
    if (headers[HEADER] !== given && headers[HEADER] !== given.replace(SUFFIX, '')) return headers;
    return Object.defineProperty(headers, HEADER, {
      get: () => this.shown(given),
      set: (value: unknown) => Object.defineProperty(headers, HEADER, { value, writable: true }),
    });
  }

  /** Gives a 304 for the XML the headers that its 200 had. */
  describeNotModified(head: Head): void {
    if (head.statusCode !== 304) return;
    const etag = head.getHeader('etag');
    const matches = (tag: string): boolean =>
      etag === undefined || opaque(tag) === opaque(String(etag));
    if (!this.xmlTags.some(matches) || !this.wantsXml()) return;
    tagAsXml(head);
    varyOnAccept(head);
  }

  private shown(given: string): string | undefined {
    const { reader, xmlTags } = this;
    if (reader === 'json') return xmlTags.join(', ') || undefined;
    if (reader === 'wire' || xmlTags.length === 0) return given;
    // Negotiation reads the headers too, and may copy them all, which calls this again.
    this.reader = 'wire';
    const isXml = this.wantsXml();
    this.reader = reader;
    return isXml ? given.replace(SUFFIX, '') : given;
  }
}

function xmlTagsIn(header = ''): string[] {
  const tags = header.split(',').map((tag) => tag.trim());
  return tags.filter((tag) => /~xml"?$/.test(tag)).map((tag) => tag.replace(SUFFIX, ''));
}

function opaque(tag: string): string {
  return tag.replace(/^W\//, '');
}

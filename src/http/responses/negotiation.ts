// Chooses a format and a media type from an Accept header.
import type { IncomingMessage } from 'node:http';
import accepts from 'accepts';
import { isXmlData, JSON_TYPE, jsonTwinOf, PROBLEM_JSON, PROBLEM_XML } from '../media-types.js';

export interface Preference {
  readonly format: 'json' | 'xml' | 'neither';
  /** The best XML type, whichever format is preferred. */
  readonly xmlType: string;
  /** Whether the header is a browser's, which lists XML only as its second choice after HTML. */
  readonly isBrowser: boolean;
}

interface Range {
  readonly type: string;
  readonly q: number;
}

const QUOTED = /"(?:\\.|[^"\\])*"?/g;
const RANGE = /^[\w!#$%&'*+.^`|~-]+\/[\w!#$%&'*+.^`|~-]+$/;

/**
 * Each range is compared with each offer, and a `+json` range adds an offer: the work is
 * quadratic.
 */
const MOST_RANGES = 100;

// Choices are cached, since each costs microseconds and real traffic has few distinct headers.
const MOST_REMEMBERED = 256;
const LONGEST_REMEMBERED = 512;

/**
 * The media types that a client can choose from, for each Content-Type that a handler may have
 * set.
 */
export class Offers {
  private readonly atSuccess: Offer;
  private readonly atErrors: Offer;
  private readonly twins = new Map<string, Offer>();

  constructor(private readonly xmlTypes: readonly [string, ...string[]]) {
    this.atSuccess = new Offer([JSON_TYPE], xmlTypes);
    this.atErrors = new Offer([JSON_TYPE, PROBLEM_JSON], xmlTypes);
    for (const type of [PROBLEM_XML, ...xmlTypes].filter((it) => it.endsWith('+xml'))) {
      const jsonType = jsonTwinOf(type);
      this.twins.set(jsonType, new Offer([jsonType, JSON_TYPE], [type, ...xmlTypes]));
    }
  }

  /** For a body of the type `application/json`. */
  usualAt(statusCode: number): Offer {
    return statusCode < 400 ? this.atSuccess : this.atErrors;
  }

  /** For a `+json` type whose `+xml` type is on offer. */
  twinOf(jsonType: string): Offer | undefined {
    return this.twins.get(jsonType);
  }

  /** Whether this XML type is for data, and so fits an error's body too. */
  isForData(mediaType: string): boolean {
    return isXmlData(mediaType) || this.xmlTypes.includes(mediaType);
  }
}

/** The media types on offer, best first. */
class Offer {
  private readonly remembered = new Map<string, Preference>();

  constructor(
    private readonly jsonTypes: readonly string[],
    private readonly xmlTypes: readonly [string, ...string[]],
  ) {}

  preferenceFor(accept = ''): Preference {
    let preference = this.remembered.get(accept);
    if (preference === undefined) {
      preference = this.choose(rangesOf(accept));
      if (this.remembered.size >= MOST_REMEMBERED) this.remembered.clear();
      if (accept.length <= LONGEST_REMEMBERED) this.remembered.set(accept, preference);
    }
    return preference;
  }

  private choose(ranges: readonly Range[]): Preference {
    const accept = ranges.map(({ type, q }) => `${type};q=${q}`).join(',');
    // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- it reads only `headers`
    const client = accepts({ headers: { accept } } as IncomingMessage);
    // Any `+json` type asks for JSON, except problem+json, which asks for it only at an error.
    const kindsOfJson = ranges
      .map(({ type }) => type)
      .filter((type) => type.endsWith('+json') && type !== PROBLEM_JSON);
    const jsonTypes = [...this.jsonTypes, ...kindsOfJson];
    const best = client.type([...jsonTypes, ...this.xmlTypes]) as string | false;
    const xmlType = (client.type([...this.xmlTypes]) as string | false) || this.xmlTypes[0];
    const qOf = (type: string): number => ranges.find((range) => range.type === type)?.q ?? 0;
    return {
      format: best === false ? 'neither' : jsonTypes.includes(best) ? 'json' : 'xml',
      xmlType,
      isBrowser:
        qOf('*/*') > 0 && qOf('text/html') > qOf(xmlType) && client.type(jsonTypes) !== false,
    };
  }
}

/**
 * The valid ranges. Their parameters are dropped, since `accepts` would look for them in the
 * offer.
 */
function rangesOf(accept: string): Range[] {
  return accept
    .toLowerCase()
    .replace(QUOTED, '')
    .split(',', MOST_RANGES)
    .map((range) => {
      const [type = '', ...parameters] = range.split(';').map((part) => part.trim());
      const weight = parameters.find((parameter) => parameter.startsWith('q=')) ?? 'q=1';
      return { type, q: Number.parseFloat(weight.slice(2)) };
    })
    .filter(({ type, q }) => RANGE.test(type) && q >= 0 && q <= 1);
}

/** The format that the query string asks for, if it does. */
export function formatInQuery(url: string, parameter: string): 'json' | 'xml' | undefined {
  const start = url.indexOf('?');
  if (start < 0) return undefined;
  const format = new URLSearchParams(url.slice(start)).get(parameter)?.toLowerCase();
  return format === 'json' || format === 'xml' ? format : undefined;
}

// From an Accept header to a choice.
import type { IncomingMessage } from 'node:http';
import accepts from 'accepts';

export interface Preference {
  readonly format: 'json' | 'xml' | 'neither';
  /** The best XML type, whichever format is preferred. */
  readonly xmlType: string;
  /** A browser lists XML only as a second best to HTML. */
  readonly isBrowser: boolean;
}

interface Range {
  readonly type: string;
  readonly q: number;
}

const QUOTED = /"(?:\\.|[^"\\])*"?/g;
const RANGE = /^[\w!#$%&'*+.^`|~-]+\/[\w!#$%&'*+.^`|~-]+$/;

// Real traffic has few distinct headers, and a choice costs microseconds.
const MOST_REMEMBERED = 256;
const LONGEST_REMEMBERED = 512;

/** The media types on offer, best first. */
export class Offer {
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
    const best = client.type([...this.jsonTypes, ...this.xmlTypes]) as string | false;
    const xmlType = (client.type([...this.xmlTypes]) as string | false) || this.xmlTypes[0];
    const qOf = (type: string): number => ranges.find((range) => range.type === type)?.q ?? 0;
    return {
      format: best === false ? 'neither' : this.jsonTypes.includes(best) ? 'json' : 'xml',
      xmlType,
      isBrowser:
        qOf('*/*') > 0 &&
        qOf('text/html') > qOf(xmlType) &&
        client.type([...this.jsonTypes]) !== false,
    };
  }
}

/** The valid ranges, without their parameters: `accepts` would require those of the offer too. */
function rangesOf(accept: string): Range[] {
  return accept
    .toLowerCase()
    .replace(QUOTED, '')
    .split(',')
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

// The one file that loads saxes. It corrects three of its habits and adds a shortcut, which takes some of
// its private parts.
import type * as Saxes from 'saxes';
import { show } from '../../checks.js';
import { Fault } from '../error.js';

export type Tokenizer = Saxes.SaxesParser;

// The private parts of saxes 6 that are used here.
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- Only a declared class has methods to override.
declare class Internals {
  constructor(options: Saxes.SaxesOptions);
  chunk: string;
  /** The index of the next character in `chunk`. */
  i: number;
  /** The name that is being read. */
  name: string;
  /** The open elements. */
  tags: readonly { readonly name: string }[];
  /** The element whose start tag is being read. */
  tag: Saxes.SaxesTagPlain;
  column: number;
  xmlDeclPossible: boolean;
  makeError(message: string): Error;
  sBeginWhitespace(): void;
  sEntity(): void;
  /** Reads what follows a `<`. */
  sOpenWaka(): void;
  openTag(): void;
  closeTag(): void;
}

const SLASH = 0x2f;
const TAG_END = 0x3e;
const asciiTable = (chars: RegExp): Uint8Array =>
  Uint8Array.from({ length: 0x80 }, (_, code) => Number(chars.test(String.fromCharCode(code))));
const NAME_START = asciiTable(/[A-Za-z_]/);
const NAME_PART = asciiTable(/[\w.:-]/);
const NO_ATTRIBUTES = Object.freeze({});

const LONGEST_REASON = 200;
/** What may follow an `&`, as far as one chunk shows it. */
const REFERENCE = /[#\w.:\x80-\uffff-]*(?:;|\r?$)/y;

const REASONS: Readonly<Record<string, string>> = {
  'undefined entity.':
    'undefined entity; XML knows only &lt; &gt; &amp; &quot; and &apos;, ' +
    'so write the character itself, or its number, as in &#160;',
};

export function notWellFormed(cause: string): Fault {
  return new Fault('XML_SYNTAX', `The XML is not well-formed: ${cause}`);
}

let Corrected: ReturnType<typeof corrected> | undefined;

/** Loads saxes at its first use, so that an app that only writes never does. */
export function createTokenizer(): Tokenizer {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  Corrected ??= corrected((require('saxes') as { SaxesParser: typeof Internals }).SaxesParser);
  return new Corrected({ defaultXMLVersion: '1.0', forceXMLVersion: true }) as unknown as Tokenizer;
}

/** Where `name` ends if it stands at `start`. Not for a surrogate pair, which a column counts as one. */
function endOf(name: string, chunk: string, start: number): number {
  if (start + name.length > chunk.length) return -1;
  for (let at = 0; at < name.length; at++) {
    const code = name.charCodeAt(at);
    if (code >= 0xd800 || code !== chunk.charCodeAt(start + at)) return -1;
  }
  return start + name.length;
}

/** Where the ASCII characters of a name end. That is `start` itself if no name starts there. */
function endOfName(chunk: string, start: number): number {
  let at = start;
  while (at < chunk.length) {
    const code = chunk.charCodeAt(at);
    if (code >= 0x80 || (at === start ? NAME_START : NAME_PART)[code] === 0) break;
    at++;
  }
  return at;
}

function corrected(Base: typeof Internals): typeof Internals {
  return class extends Base {
    override makeError(message: string): Error {
      return notWellFormed(REASONS[message] ?? message.slice(0, LONGEST_REASON).replace(/\.$/, ''));
    }

    /** Whitespace before the declaration is an ordinary slip of templates. */
    override sBeginWhitespace(): void {
      super.sBeginWhitespace();
      this.xmlDeclPossible = true;
    }

    /** saxes would take all up to the next `;` for a name, and report an error far from the `&`. */
    override sEntity(): void {
      REFERENCE.lastIndex = this.i;
      if (!REFERENCE.test(this.chunk)) {
        throw notWellFormed('an & that starts no entity must be written as &amp;');
      }
      super.sEntity();
    }

    /**
     * Most tags are `<name>` in ASCII, or the end tag that is expected. Taking those at once saves a
     * quarter of the time. Anything else, and all outside the root, is left to saxes.
     */
    override sOpenWaka(): void {
      const { chunk, i: start } = this;
      const open = this.tags[this.tags.length - 1]?.name;
      const isEnd = chunk.charCodeAt(start) === SLASH;
      const end =
        open === undefined ? -1 : isEnd ? endOf(open, chunk, start + 1) : endOfName(chunk, start);
      if (end <= start || end >= chunk.length || chunk.charCodeAt(end) !== TAG_END) {
        super.sOpenWaka();
        return;
      }
      this.i = end + 1;
      this.column += end + 1 - start;
      if (isEnd) {
        this.name = open as string;
        super.closeTag();
      } else {
        this.tag = {
          name: chunk.slice(start, end),
          attributes: NO_ATTRIBUTES,
          isSelfClosing: false,
        };
        this.openTag();
      }
    }

    /** saxes would report the open element as complete before it objects to a wrong end tag. */
    override closeTag(): void {
      const open = this.tags[this.tags.length - 1]?.name;
      if (open !== undefined && open !== this.name) {
        throw notWellFormed(`unexpected close tag ${show(this.name)}, while ${show(open)} is open`);
      }
      super.closeTag();
    }
  };
}

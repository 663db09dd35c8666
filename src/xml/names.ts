import { refuse, show } from '../checks.js';
import { highestCode } from './characters.js';
import { Fault } from './error.js';
import { Markup, MARKUP_SLACK } from './markup.js';

// NCName and QName, from XML 1.0 (fifth edition) and Namespaces in XML.
const FIRST =
  'A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D' +
  '\\u2070-\\u218F\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}';
const STARTS_WELL = new RegExp(`^[${FIRST}]`, 'u');
const STRAY_CHAR = new RegExp(`[^\\u0300-\\u036F${FIRST}0-9.\\xB7\\u203F\\u2040-]`, 'u');

/** Names can come from data, so the caches that hold them are bounded in both directions. */
export const LONGEST_CACHED_NAME = 128;
const MOST_CACHED_NAMES = 4096;
const cache = new Map<string, Name>();

/** True of a name with no colon. */
export function isLocalName(text: string): boolean {
  return STARTS_WELL.test(text) && !STRAY_CHAR.test(text);
}

/** True of `xmlns` and `xmlns:p`. */
export function isDeclarationName(text: string): boolean {
  return /^xmlns(:|$)/.test(text);
}

/** An element or attribute name that is known to be valid, with its markup ready. */
export class Name {
  readonly highestCode: number;
  /** ASCII with no prefix, so valid anywhere. */
  readonly isSimple: boolean;
  readonly declaresNamespace: boolean;
  readonly startTag: Markup;
  readonly endTag: Markup;
  /** The room that putting both tags takes. */
  readonly tagBytes: number;
  private attribute: Markup | undefined = undefined;

  private constructor(
    readonly text: string,
    /** Empty where there is none. */
    readonly prefix: string,
    readonly local: string,
  ) {
    this.highestCode = highestCode(text);
    this.isSimple = prefix === '' && this.highestCode < 0x80;
    this.declaresNamespace = isDeclarationName(text);
    this.startTag = new Markup(`<${text}>`);
    this.endTag = new Markup(`</${text}>`);
    this.tagBytes = this.startTag.byteLength + this.endTag.byteLength + MARKUP_SLACK;
  }

  get attributeStart(): Markup {
    return (this.attribute ??= new Markup(` ${this.text}="`));
  }

  static parse(text: string): Name | undefined {
    const known = cache.get(text);
    if (known !== undefined) return known;

    const colon = text.indexOf(':');
    const prefix = text.slice(0, Math.max(colon, 0));
    const local = text.slice(colon + 1);
    if (!isLocalName(local) || (colon >= 0 && !isLocalName(prefix))) return undefined;

    const name = new Name(text, prefix, local);
    if (cache.size >= MOST_CACHED_NAMES) cache.clear();
    if (text.length <= LONGEST_CACHED_NAME) cache.set(text, name);
    return name;
  }

  static of(text: unknown): Name {
    const name = typeof text === 'string' ? Name.parse(text) : undefined;
    if (name === undefined) throw invalidName(text);
    return name;
  }
}

export function invalidName(text: unknown): Fault {
  return new Fault('XML_INVALID_NAME', `${show(text)} is not a valid XML name`);
}

export function aName(given: unknown, place: string): Name {
  const name = typeof given === 'string' ? Name.parse(given) : undefined;
  if (name === undefined || name.prefix === 'xmlns') refuse(place, 'a valid XML name', given);
  return name;
}

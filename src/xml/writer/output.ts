import { aBoolean, type Checks, oneOf } from '../../checks.js';
import type { CharacterRules } from '../characters.js';
import { anEncodingName, type Charset } from '../encoding.js';
import { aFormat, type Formatter, formatterOf, someWhitespace } from './format.js';
import { Markup } from '../markup.js';
import { declarationMarkup } from './unescaped.js';

export type EmptyStyle = 'self-closing' | 'squeezed' | 'full';

/** How XML is laid out and encoded. */
export interface OutputOptions {
  /**
   * `'indent'` puts each element on a line of its own, and `'none'` adds no whitespace. An object
   * gives your own indentation and line break. Whitespace is never added next to text.
   * @default 'indent'; in a response, 'none'
   * @example { format: { indent: (level) => '\t'.repeat(level), lineBreak: '\r\n' } }
   */
  format?: 'indent' | 'none' | Formatter | undefined;
  /**
   * The whitespace for each level of indentation, under `format: 'indent'`.
   * @default '  '
   */
  whitespace?: string | undefined;
  /**
   * How an empty element is written: `'self-closing'` gives `<a/>`, `'squeezed'` gives `<a></a>`, and
   * `'full'` puts the element's indentation between the two tags.
   * @default 'self-closing'
   */
  empty?: 'self-closing' | 'squeezed' | 'full' | undefined;
  /**
   * Whether a document starts with `<?xml …?>`.
   * @default true
   */
  declaration?: boolean | undefined;
  /** Adds `standalone="yes"` or `"no"` to the declaration. */
  standalone?: boolean | undefined;
  /**
   * The encoding that the declaration names. Buffers, streams and responses are also encoded in it,
   * and for those it must be UTF-8, ISO-8859-1 or US-ASCII.
   * @default 'UTF-8'
   */
  encoding?: string | undefined;
  /**
   * What to do with a character that XML cannot hold (most control characters, lone surrogates, U+FFFE
   * and U+FFFF): write U+FFFD in its place, leave it out, or throw an `XmlError`.
   * @default 'replace'
   */
  invalidChars?: 'replace' | 'strip' | 'throw' | undefined;
}

export const OUTPUT_CHECKS: Checks<OutputOptions> = {
  format: aFormat,
  whitespace: someWhitespace,
  empty: oneOf('self-closing', 'squeezed', 'full'),
  declaration: aBoolean,
  standalone: aBoolean,
  encoding: anEncodingName,
  invalidChars: oneOf('replace', 'strip', 'throw'),
};

/** Output options with their defaults filled in, as the writer takes them. */
export interface Output extends CharacterRules {
  readonly formatter: Formatter | undefined;
  readonly empty: EmptyStyle;
  readonly declaration: Markup | undefined;
  /** URIs by prefix, each declared only where a name turns out to need it. */
  readonly spareNamespaces: ReadonlyMap<string, string> | undefined;
}

const USUAL_DECLARATION = new Markup(declarationMarkup('UTF-8', undefined));

export function outputOf(
  options: OutputOptions,
  charset: Charset,
  spareNamespaces?: ReadonlyMap<string, string>,
): Output {
  return {
    formatter: formatterOf(options.format ?? 'indent', options.whitespace ?? '  '),
    empty: options.empty ?? 'self-closing',
    declaration: declarationOf(options),
    invalidChars: options.invalidChars ?? 'replace',
    charset,
    spareNamespaces,
  };
}

function declarationOf({ declaration, encoding, standalone }: OutputOptions): Markup | undefined {
  if (declaration === false) return undefined;
  if (encoding === undefined && standalone === undefined) return USUAL_DECLARATION;
  return new Markup(declarationMarkup(encoding ?? 'UTF-8', standalone));
}

import { aBoolean, type Checks, oneOf } from '../../checks.js';
import type { CharacterRules, InvalidChars } from '../characters.js';
import { anEncodingName, type Charset } from '../encoding.js';
import { aFormat, type Format, type Formatter, formatterOf, someWhitespace } from './format.js';
import { Markup } from '../markup.js';
import { declarationMarkup } from './unescaped.js';

export type EmptyStyle = 'self-closing' | 'squeezed' | 'full';

/** How XML is laid out and encoded. */
export interface OutputOptions {
  /**
   * Indented, compact, or laid out by a formatter. Nothing is ever added beside text.
   * @default 'indent'; in a response, 'none'
   * @example { format: { indent: (level) => '\t'.repeat(level), lineBreak: '\r\n' } }
   */
  format?: Format | undefined;
  /**
   * One level of `'indent'`.
   * @default '  '
   */
  whitespace?: string | undefined;
  /**
   * An empty element as `<a/>`, as `<a></a>`, or with its own indentation between the tags.
   * @default 'self-closing'
   */
  empty?: EmptyStyle | undefined;
  /**
   * Whether a document starts with `<?xml …?>`.
   * @default true
   */
  declaration?: boolean | undefined;
  /** Adds `standalone="yes"` or `"no"` to the declaration. */
  standalone?: boolean | undefined;
  /**
   * A string only declares it. Bytes are really in it: UTF-8, ISO-8859-1 or US-ASCII.
   * @default 'UTF-8'
   */
  encoding?: string | undefined;
  /**
   * What becomes of controls, lone surrogates, U+FFFE and U+FFFF: U+FFFD, nothing, or an error.
   * @default 'replace'
   */
  invalidChars?: InvalidChars | undefined;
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

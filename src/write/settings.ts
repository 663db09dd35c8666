import type { XmlNode } from '../builder/types.js';
import { shapeOf } from '../mapping/compile.js';
import type { Resolvers } from '../mapping/resolvers.js';
import type { Nulls } from '../mapping/types.js';
import { type Charset, charsetOf, UTF_8 } from '../xml/encoding.js';
import { Name } from '../xml/names.js';
import { type Output, outputOf } from '../xml/writer/output.js';
import { Layouts } from './layout.js';
import { ITEM, namingOf } from '../options/naming.js';
import type { CheckedOptions } from '../options/options.js';
import { Slot } from './slot.js';

const RESPONSE = Name.of('response');

/** Checked options with their defaults filled in, ready for any number of conversions. */
export interface Settings {
  /** A response shows only what its JSON shows. */
  readonly isResponse: boolean;
  readonly output: Output;
  readonly beforeWrite: CheckedOptions['beforeWrite'];
  readonly prolog: readonly XmlNode[];
  readonly root: Slot;
  readonly hasGivenRoot: boolean;
  readonly nulls: Nulls;
  readonly invalidNames: 'entry' | 'throw';
  readonly resolvers: Resolvers | undefined;
  readonly maxDepth: number;
  readonly maxBytes: number;
}

export interface Purpose {
  readonly charset: Charset;
  readonly isResponse: boolean;
  /** Stands in for `item`. */
  readonly strayItem?: Name | undefined;
  readonly spareNamespaces?: Output['spareNamespaces'];
}

export function settingsOf(options: CheckedOptions, purpose: Purpose): Settings {
  const { root, omitEmpty = false } = options;
  const around = { unmapped: 'keep', omitEmpty, keyPrefix: '' } as const;
  const layout = layoutsFor(options, purpose).of(shapeOf(options), around);
  const name = root ?? options.defaultRoot ?? RESPONSE;
  return {
    isResponse: purpose.isResponse,
    output: outputOf(options, purpose.charset, purpose.spareNamespaces),
    beforeWrite: options.beforeWrite,
    prolog: options.prolog ?? [],
    root: new Slot('', name, layout, root === undefined ? 'default root' : 'root'),
    hasGivenRoot: root !== undefined,
    nulls: options.nulls ?? 'empty',
    invalidNames: options.invalidNames ?? 'entry',
    resolvers: options.resolvers,
    maxDepth: options.maxDepth ?? 1000,
    maxBytes: options.maxBytes ?? 256 * 1024 * 1024,
  };
}

/** A string only declares its encoding. */
export function forString(options: CheckedOptions): Settings {
  return settingsOf(options, { charset: UTF_8, isResponse: false });
}

export function forBytes(options: CheckedOptions, place: string): Settings {
  const charset = charsetOf(options.encoding, `${place}.encoding`);
  return settingsOf(options, { charset, isResponse: false });
}

export function compact(settings: Settings): Settings {
  return { ...settings, output: { ...settings.output, formatter: undefined } };
}

const sharedLayouts = new Map<Charset, Layouts>();

function layoutsFor(options: CheckedOptions, purpose: Purpose): Layouts {
  const naming = namingOf(options, purpose);
  const isUsual = (naming.fieldName ?? naming.itemName) === undefined && naming.strayItem === ITEM;
  const layouts = (isUsual ? sharedLayouts.get(naming.charset) : undefined) ?? new Layouts(naming);
  if (isUsual) sharedLayouts.set(naming.charset, layouts);
  return layouts;
}

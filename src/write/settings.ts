import type { XmlNode } from '../builder/types.js';
import type { Resolvers } from '../mapping/resolvers.js';
import type { Nulls } from '../mapping/types.js';
import { type Charset, charsetOf, UTF_8 } from '../xml/encoding.js';
import type { Name } from '../xml/names.js';
import { type Output, outputOf } from '../xml/writer/output.js';
import { ITEM, type Naming, namingOf, RESPONSE } from '../options/naming.js';
import type { CheckedOptions } from '../options/options.js';
import { writtenShapeOf } from '../options/written-shape.js';
import type { Root } from './slots.js';

/** Checked options with their defaults filled in, ready for any number of conversions. */
export interface Settings {
  /** A response shows only what its JSON shows. */
  readonly isResponse: boolean;
  readonly output: Output;
  readonly beforeWrite: CheckedOptions['beforeWrite'];
  readonly prolog: readonly XmlNode[];
  readonly root: Root;
  readonly nulls: Nulls;
  readonly invalidNames: 'entry' | 'throw';
  readonly resolvers: Resolvers | undefined;
  readonly maxDepth: number;
  readonly maxBytes: number;
}

interface Purpose {
  readonly charset: Charset;
  readonly isResponse: boolean;
  /** The name of items that nothing else names, if that is not `item`. */
  readonly strayItem?: Name | undefined;
  readonly spareNamespaces?: Output['spareNamespaces'];
}

export function settingsOf(options: CheckedOptions, purpose: Purpose): Settings {
  const { mapping, root, nulls = 'empty' } = writtenShapeOf(options, 'options');
  const { omitEmpty = false, defaultRoot = RESPONSE } = options;
  const naming = sharedIfUsual(namingOf(options, purpose));
  return {
    isResponse: purpose.isResponse,
    output: outputOf(options, purpose.charset, purpose.spareNamespaces),
    beforeWrite: options.beforeWrite,
    prolog: options.prolog ?? [],
    root: {
      place: {
        kind: 'root',
        key: '',
        name: root ?? defaultRoot,
        hasDefaultName: root === undefined,
      },
      mapping,
      inherited: { naming, unmapped: 'keep', omitEmpty, keyPrefix: '' },
    },
    nulls,
    invalidNames: options.invalidNames ?? 'entry',
    resolvers: options.resolvers,
    maxDepth: options.maxDepth ?? 1000,
    maxBytes: options.maxBytes ?? 256 * 1024 * 1024,
  };
}

/** A string has no encoding of its own, so the option `encoding` changes only the declaration. */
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

const usualNamings = new Map<string, Naming>();

/** Layouts are cached for each naming, so options that name things alike share them. */
function sharedIfUsual(naming: Naming): Naming {
  const { fieldName, itemName, strayItem, charset, lists } = naming;
  if ((fieldName ?? itemName) !== undefined || strayItem !== ITEM) return naming;
  const id = `${charset.label} ${String(lists)}`;
  const shared = usualNamings.get(id) ?? { ...naming, keyName: undefined };
  usualNamings.set(id, shared);
  return shared;
}

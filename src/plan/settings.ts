import type { XmlNode } from '../builder/types.js';
import { mappingOf } from '../mapping/model.js';
import type { Resolvers } from '../mapping/resolvers.js';
import type { Nulls } from '../mapping/types.js';
import type { Charset } from '../xml/encoding.js';
import { Name } from '../xml/names.js';
import { type Output, outputOf } from '../xml/output.js';
import { Layouts, Slot } from './layout.js';
import type { CheckedOptions } from './options.js';

const RESPONSE = Name.of('response');
const ITEM = Name.of('item');

/** Checked options with their defaults filled in, ready for any number of conversions. */
export interface Settings {
  /** A response shows only what its JSON shows. */
  readonly isResponse: boolean;
  readonly output: Output;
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
}

export function settingsOf(options: CheckedOptions, purpose: Purpose): Settings {
  const { root, fields, order, xmlns, attributes, item, items } = options;
  const mapping = mappingOf({ fields, order, xmlns, attributes, item, items });
  const layout = layoutsFor(options, purpose).of(mapping);
  const name = root ?? options.defaultRoot ?? RESPONSE;
  return {
    isResponse: purpose.isResponse,
    output: outputOf(options, purpose.charset),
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

export function compact(settings: Settings): Settings {
  return { ...settings, output: { ...settings.output, formatter: undefined } };
}

const sharedLayouts = new Map<Charset, Layouts>();

function layoutsFor({ fieldName, itemName }: CheckedOptions, purpose: Purpose): Layouts {
  const { charset, strayItem = ITEM } = purpose;
  const isUsual = (fieldName ?? itemName) === undefined && strayItem === ITEM;
  const shared = isUsual ? sharedLayouts.get(charset) : undefined;
  const layouts = shared ?? new Layouts({ charset, fieldName, itemName, strayItem });
  if (isUsual) sharedLayouts.set(charset, layouts);
  return layouts;
}

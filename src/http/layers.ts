import { type Settings, settingsOf } from '../plan/settings.js';
import type { Transform } from '../write/transform.js';
import { charsetOf } from '../xml/encoding.js';
import { Name } from '../xml/names.js';
import type { Layer } from './options.js';

export type BodyKind = 'success' | 'error' | 'problem';

export interface Conversion {
  readonly settings: Settings;
  readonly transform: Transform | undefined;
}

const ERROR = Name.of('error');

// RFC 9457, appendix B.
const PROBLEM_ITEM = Name.of('i');
const PROBLEM: Layer = {
  root: Name.of('problem'),
  xmlns: new Map([['', 'urn:ietf:rfc:7807']]),
  itemName: () => PROBLEM_ITEM.text,
};

/** Options laid over each other. A stack is built once, and keeps what is worked out from it. */
export class Layers {
  static readonly NONE = new Layers({}, {});

  private readonly stacks = new WeakMap<Layer, Layers>();
  private readonly lastingStacks = new WeakMap<Layer, Layers>();
  private readonly conversions: Partial<Record<BodyKind, Conversion>> = {};

  private constructor(
    readonly options: Layer,
    private readonly atErrors: Layer,
  ) {}

  /** @param holdsAtErrors Whether the layer's shape was meant for an error body too. */
  with(layer: Layer, holdsAtErrors = false): Layers {
    const stacks = holdsAtErrors ? this.lastingStacks : this.stacks;
    let stack = stacks.get(layer);
    if (stack === undefined) {
      const atErrors = { ...this.atErrors, ...(holdsAtErrors ? layer : withoutShape(layer)) };
      stack = new Layers({ ...this.options, ...layer }, atErrors);
      stacks.set(layer, stack);
    }
    return stack;
  }

  conversionFor(kind: BodyKind): Conversion {
    return (this.conversions[kind] ??= this.createConversion(kind));
  }

  private createConversion(kind: BodyKind): Conversion {
    const options = this.optionsFor(kind);
    const settings = settingsOf(
      { format: 'none', ...options },
      {
        charset: charsetOf(options.encoding, 'encoding'),
        isResponse: true,
        strayItem: kind === 'problem' ? PROBLEM_ITEM : undefined,
      },
    );
    return { settings, transform: options.transform };
  }

  private optionsFor(kind: BodyKind): Layer {
    const { options, atErrors } = this;
    if (kind === 'success') return options;
    if (kind === 'error') return { ...atErrors, defaultRoot: atErrors.errorRoot ?? ERROR };
    const { fieldName, itemName, ...rest } = atErrors;
    return { ...PROBLEM, ...rest };
  }
}

/** What describes a route's own body says nothing of an error's. */
function withoutShape(layer: Layer): Layer {
  const { root, item, items, fields, order, xmlns, attributes, prolog, transform, ...rest } = layer;
  return rest;
}

import { MODEL } from '../../mapping/model.js';
import { type Settings, settingsOf } from '../../write/settings.js';
import type { Transform } from '../../write/transform.js';
import { charsetOf } from '../../xml/encoding.js';
import { Name } from '../../xml/names.js';
import type { Layer } from './options.js';

export type BodyKind = 'success' | 'error' | 'problem';

export interface Conversion {
  readonly settings: Settings;
  readonly transform: Transform | undefined;
}

const NOTHING: Layer = {};
const NIL: Layer = { nulls: 'nil' };
const ERROR = Name.of('error');

// RFC 9457, appendix B.
const PROBLEM_ITEM = Name.of('i');
const PROBLEM: Layer = {
  root: Name.of('problem'),
  xmlns: new Map([['', 'urn:ietf:rfc:7807']]),
  itemName: () => PROBLEM_ITEM.text,
};

/** The top layer of a stack, and the stack that it was added to. */
interface Addition {
  readonly below: Layers;
  readonly layer: Layer;
  readonly holdsAtErrors: boolean;
}

/**
 * A stack of options, such as the app's, a route's and a response's, in which later layers win.
 * Each stack is built once, and caches the writer's settings for it.
 */
export class Layers {
  static readonly NONE = new Layers({}, {}, undefined);

  private readonly stacks = new WeakMap<Layer, Layers>();
  private readonly lastingStacks = new WeakMap<Layer, Layers>();
  private readonly conversions: Partial<Record<BodyKind, Conversion>> = {};

  /** @param atErrors The options for status 400 and up, which lack the shape of a success. */
  private constructor(
    readonly options: Layer,
    private readonly atErrors: Layer,
    private readonly last: Addition | undefined,
  ) {}

  /** @param holdsAtErrors Whether the layer's shape was meant for an error body too. */
  with(layer: Layer, holdsAtErrors = false): Layers {
    const stacks = holdsAtErrors ? this.lastingStacks : this.stacks;
    let stack = stacks.get(layer);
    if (stack === undefined) {
      const atErrors = { ...this.atErrors, ...(holdsAtErrors ? layer : withoutShape(layer)) };
      stack = new Layers({ ...this.options, ...layer }, atErrors, {
        below: this,
        layer,
        holdsAtErrors,
      });
      stacks.set(layer, stack);
    }
    return stack;
  }

  /**
   * Inserts an OpenAPI operation's shape just above the layer that has the option `openapi`. The
   * shape was chosen for the response's status, so it holds for an error too.
   */
  shapedBy(shape: Layer | undefined): Layers {
    if (shape === undefined || this.last === undefined) return this;
    const { below, layer, holdsAtErrors } = this.last;
    if (layer.openapi === undefined) return below.shapedBy(shape).with(layer, holdsAtErrors);
    return this.with(shape, true).with(this.options.nulls === undefined ? NIL : NOTHING);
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
        // An error drops the route's `xmlns`, but `errorRoot` or `fieldName` may still use its prefixes.
        spareNamespaces: kind === 'success' ? undefined : this.namespaces,
      },
    );
    return { settings, transform: options.transform };
  }

  private get namespaces(): ReadonlyMap<string, string> {
    return new Map([...(this.last?.below.namespaces ?? []), ...(this.options.xmlns ?? [])]);
  }

  private optionsFor(kind: BodyKind): Layer {
    const { options, atErrors } = this;
    if (kind === 'success') return options;
    if (kind === 'error') return { ...atErrors, defaultRoot: atErrors.errorRoot ?? ERROR };
    const { fieldName, itemName, lists, ...rest } = atErrors;
    return { ...PROBLEM, ...rest };
  }
}

/**
 * Removes the options that describe a route's successful body, since an error's body is different.
 */
function withoutShape(layer: Layer): Layer {
  const { root, item, items, fields, order, xmlns, attributes, unmapped, ...others } = layer;
  const { [MODEL]: model, schema, prolog, beforeWrite, transform, ...rest } = others;
  return rest;
}

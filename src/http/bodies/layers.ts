import { remembered } from '../../mapping/remembered.js';
import { type ReadSettings, readSettingsOf, type RouteTypes } from '../../read/settings.js';
import type { Api } from '../api.js';
import type { BodyLayer } from './options.js';

/** The options of the mounts so far, laid over each other. A stack is built once. */
export class BodyLayers {
  static readonly NONE = new BodyLayers({}, undefined);

  private readonly stacks = new WeakMap<BodyLayer, BodyLayers>();
  private readonly settings = new WeakMap<RouteTypes, ReadSettings>();

  private constructor(
    readonly options: BodyLayer,
    private readonly last: { readonly below: BodyLayers; readonly layer: BodyLayer } | undefined,
  ) {}

  with(layer: BodyLayer): BodyLayers {
    return remembered(
      this.stacks,
      layer,
      () => new BodyLayers({ ...this.options, ...layer }, { below: this, layer }),
    );
  }

  /** The option `openapi`, unless a later mount has a mapping or a schema of its own. */
  get apiInCharge(): Api | undefined {
    if (this.last === undefined) return undefined;
    const { openapi, schema, fields } = this.last.layer;
    return openapi ?? ((schema ?? fields) === undefined ? this.last.below.apiInCharge : undefined);
  }

  /** With an operation's shape laid just over the option `openapi`. */
  shapedBy(shape: BodyLayer | undefined): BodyLayers {
    if (shape === undefined || this.last === undefined) return this;
    const { below, layer } = this.last;
    return layer.openapi === undefined ? below.shapedBy(shape).with(layer) : this.with(shape);
  }

  settingsFor(route: RouteTypes): ReadSettings {
    return remembered(this.settings, route, () =>
      readSettingsOf(this.options, 'xmlBody options', route),
    );
  }
}

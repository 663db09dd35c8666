import { type CanActivate, SetMetadata, UseGuards } from '@nestjs/common';
import { exchangeOfResponse } from '../express/middleware.js';
import { exchangeOfReply } from '../fastify/plugin.js';
import { aBodyLayer, type XmlBodyOptions } from '../http/bodies/options.js';
import { aRootLayer, type XmlResponseOptions } from '../http/responses/options.js';

export const BODY_LAYER = Symbol('xml-responses body');

/**
 * The root, and other options, for the responses of a handler or of a controller.
 * @example `@XmlRoot('orders', { item: 'order' })`
 */
export function XmlRoot<Data = unknown>(
  name: string,
  options?: XmlResponseOptions<Data>,
): ClassDecorator & MethodDecorator {
  const layer = aRootLayer(name, options, '@XmlRoot');
  // A guard runs before all interceptors, so also where a cache answers in place of the handler.
  const guard: CanActivate = {
    canActivate(context) {
      if (context.getType() !== 'http') return true;
      const response = context.switchToHttp().getResponse<object>();
      (exchangeOfResponse(response) ?? exchangeOfReply(response))?.addLayer(layer);
      return true;
    },
  };
  return UseGuards(guard);
}

/**
 * Options for the XML bodies of a handler or of a controller, over what the DTO says.
 * @example `@XmlBody({ root: 'orders', schema: [CreateOrder] })`
 */
export function XmlBody(
  options: Omit<XmlBodyOptions, 'types' | 'limit' | 'inflate' | 'verify'> = {},
): ClassDecorator & MethodDecorator {
  const layer = aBodyLayer(options, '@XmlBody options');
  const early = (['types', 'limit', 'inflate', 'verify'] as const).find(
    (it) => layer[it] !== undefined,
  );
  if (early !== undefined) {
    throw new TypeError(
      `@XmlBody options.${early} comes too late, since the bytes are read by then; give it to XmlModule.setup`,
    );
  }
  return SetMetadata(BODY_LAYER, layer);
}

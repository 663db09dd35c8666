import { applyDecorators, type CanActivate, SetMetadata, UseGuards } from '@nestjs/common';
import { exchangeOfResponse } from '../express/middleware.js';
import { exchangeOfReply } from '../fastify/plugin.js';
import { aBodyLayer, type XmlBodyOptions } from '../http/bodies/options.js';
import { aRootLayer, type XmlResponseOptions } from '../http/responses/options.js';
import { allRoutes, BODY_LAYER, VALIDATION_GUARD } from './route-bodies.js';

/**
 * Names the root element of a handler's or a controller's responses, and gives them other options.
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
 * Gives options to the XML bodies of a handler or a controller. They win over the DTO's decorators.
 * @example `@XmlBody({ root: 'orders', schema: [CreateOrder] })`
 */
export function XmlBody<Data = unknown>(
  options: Omit<XmlBodyOptions<Data>, 'types' | 'limit' | 'inflate' | 'verify'> = {},
): ClassDecorator & MethodDecorator {
  const layer = aBodyLayer(options, '@XmlBody options');
  const early = (['types', 'limit', 'inflate', 'verify'] as const).find(
    (it) => layer[it] !== undefined,
  );
  if (early !== undefined) {
    throw new TypeError(
      `@XmlBody options.${early} comes too late, because the body is read before its route is known. ` +
        `Give it to XmlModule.setup(app, { body: { ${early} } })`,
    );
  }
  allRoutes.maxDepth = Math.max(allRoutes.maxDepth, layer.maxDepth ?? 0);
  const guards = layer.validate === true ? [UseGuards(VALIDATION_GUARD)] : [];
  return applyDecorators(SetMetadata(BODY_LAYER, layer), ...guards);
}

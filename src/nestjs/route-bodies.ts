// What `@XmlBody` has noted about the bodies of controllers and handlers.
import {
  type CanActivate,
  type ExecutionContext,
  UnsupportedMediaTypeException,
} from '@nestjs/common';
import type { BodyLayer } from '../http/bodies/options.js';
import { takenBodyOf } from '../http/bodies/request-body.js';
import { isXmlData, mediaTypeOf } from '../http/media-types.js';
import type { Request } from '../http/request.js';

export const BODY_LAYER = Symbol('xml-responses body');

/** The highest `maxDepth` that any `@XmlBody` has been given. */
export const allRoutes = { maxDepth: 0 };

export const { getMetadata } = Reflect as unknown as {
  getMetadata: (key: unknown, on: object, property?: string) => unknown;
};

/** The controller's options, and then the handler's. */
export function bodyLayersOf(context: ExecutionContext): BodyLayer[] {
  return [context.getClass(), context.getHandler()].flatMap(
    (holder) => (getMetadata(BODY_LAYER, holder) as BodyLayer | undefined) ?? [],
  );
}

/** Without this, an app that lacks the option `body` would run the handler for any XML at all. */
export const VALIDATION_GUARD: CanActivate = {
  canActivate(context) {
    if (context.getType() !== 'http') return true;
    const request = context.switchToHttp().getRequest<Request>();
    const validate = bodyLayersOf(context).findLast((it) => it.validate !== undefined)?.validate;
    if (validate !== true || !hasXmlBody(request) || takenBodyOf(request)?.isValidated) return true;
    throw new UnsupportedMediaTypeException(
      'This route validates XML bodies, but the option body of XmlModule.setup does not read this one',
    );
  },
};

function hasXmlBody({ headers }: Request): boolean {
  const hasBody = 'transfer-encoding' in headers || Number(headers['content-length']) > 0;
  return hasBody && isXmlData(mediaTypeOf(headers['content-type']));
}

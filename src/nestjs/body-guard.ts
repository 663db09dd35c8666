import { BadRequestException, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { ROUTE_ARGS_METADATA } from '@nestjs/common/constants.js';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum.js';
import type { BodyLayer } from '../http/bodies/options.js';
import { takenBodyOf } from '../http/bodies/request-body.js';
import { mappingOfType } from '../mapping/class-types.js';
import { type Mapping, NO_MAPPING } from '../mapping/model.js';
import { remembered } from '../mapping/remembered.js';
import type { RouteTypes } from '../read/settings.js';
import { step } from '../schemas/openapi/schemas.js';
import { XmlError } from '../xml/error.js';
import { DtoTypes } from './dto-types.js';
import { bodyLayersOf, getMetadata } from './route-bodies.js';

interface Parameter {
  readonly index: number;
  /** The key in `@Body('key')`. */
  readonly data?: unknown;
  readonly pipes?: readonly unknown[];
}

interface Request {
  readonly routeOptions?: { readonly schema?: unknown };
}

const DTO_TYPES = new DtoTypes();

/** Reads an XML body again once its handler is known, with the types of the `@Body()` parameters. */
export class BodyGuard implements CanActivate {
  /** By controller, then by handler, which a subclass may inherit. */
  private readonly routes = new WeakMap<object, WeakMap<object, RouteTypes>>();

  /** @param base Lies under each route's own options, and undoes what only the first reading needed. */
  constructor(private readonly base: BodyLayer) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    if (context.getType() !== 'http') return true;
    const request = context.switchToHttp().getRequest<Request>();
    const body = takenBodyOf(request);
    if (body === undefined) return true;

    for (const layer of [this.base, ...bodyLayersOf(context)]) body.add(layer);
    try {
      // What a Fastify schema has validated must not be replaced.
      if (step(request.routeOptions?.schema, 'body') !== undefined) await body.check();
      else await body.read(this.typesOf(context.getClass(), context.getHandler()));
    } catch (error) {
      throw error instanceof XmlError ? badRequestFor(error) : error;
    }
    return true;
  }

  private typesOf(controller: { prototype: unknown }, handler: { name: string }): RouteTypes {
    const byHandler = remembered(this.routes, controller, () => new WeakMap());
    return remembered(byHandler, handler, () => ({
      mapping: mappingOfBody(controller, handler),
      classTypes: DTO_TYPES,
    }));
  }
}

/** Nest logs any other error as a fault of the server. */
function badRequestFor(error: XmlError): BadRequestException {
  const { message, code, problems } = error;
  const response = problems === undefined ? message : { statusCode: 400, message, code, problems };
  return new BadRequestException(response, { cause: error });
}

function mappingOfBody(controller: { prototype: unknown }, handler: { name: string }): Mapping {
  const prototype = controller.prototype as Record<string, unknown>;
  // A decorator that wraps the method may have changed its name.
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype)).find(
    ([, it]) => it.value === handler,
  );
  const method = own?.[0] ?? handler.name;
  const declared = (getMetadata('design:paramtypes', prototype, method) ?? []) as unknown[];
  const all = Object.entries(
    (getMetadata(ROUTE_ARGS_METADATA, controller, method) ?? {}) as Record<string, Parameter>,
  );
  const parameters = all
    .filter(([key]) => key.startsWith(`${RouteParamtypes.BODY}:`))
    .map(([, it]) => it);

  const mappingAt = ({ index, pipes = [] }: Parameter): Mapping => {
    // `new ParseArrayPipe({ items })` is how Nest is told a list's class.
    const items = pipes
      .map((pipe) => step(step(pipe, 'options'), 'items'))
      .find((it) => it !== undefined);
    return items === undefined
      ? mappingOfType(declared[index])
      : { list: true, items: mappingOfType(items) };
  };
  const whole = parameters.find(({ data }) => data === undefined);
  if (whole !== undefined) return mappingAt(whole);
  return parameters.length === 0
    ? NO_MAPPING
    : { fields: new Map(parameters.map((it) => [String(it.data), mappingAt(it)])) };
}

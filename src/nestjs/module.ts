import type { INestApplication } from '@nestjs/common';
import { aRecord } from '../checks.js';
import { xmlBody } from '../express/body.js';
import { xmlResponses } from '../express/middleware.js';
import { xmlBody as bodyPlugin } from '../fastify/body-plugin.js';
import { xmlResponses as responsesPlugin } from '../fastify/plugin.js';
import { aBodyLayer, type Host, HOST, type XmlBodyOptions } from '../http/bodies/options.js';
import { isXmlType } from '../http/media-types.js';
import type { XmlResponseOptions } from '../http/responses/options.js';
import { DEFAULT_MAX_DEPTH } from '../xml/parser/parser.js';
import { BodyGuard } from './body-guard.js';
import { allRoutes } from './route-bodies.js';

export interface XmlModuleOptions extends XmlResponseOptions {
  /**
   * Reads XML request bodies too. The options `openapi`, `lists` and `keyName` that stand beside this
   * one also hold for bodies. Give all other body options here.
   * @default false
   */
  body?: boolean | XmlBodyOptions | undefined;
}

const BODY = 'XmlModule.setup options.body';

export const XmlModule = {
  /**
   * Lets a Nest app answer in XML, on either adapter. Call it before `listen` or `init`.
   * @example await XmlModule.setup(app, { body: true })
   */
  async setup(app: INestApplication, options: XmlModuleOptions = {}): Promise<void> {
    const { body = false, ...responses } = aRecord(
      options,
      'XmlModule.setup options',
    ) as XmlModuleOptions;
    await mount(app, xmlResponses, responsesPlugin, responses);
    if (body === false) return;

    const bodies = bodyOptionsOf(body, responses);
    // The route is not known at the first reading, so that must allow what the deepest route does.
    const { maxDepth = DEFAULT_MAX_DEPTH } = aBodyLayer(bodies, BODY);
    const { appOptions } = app as { appOptions?: { rawBody?: boolean } };
    const host: Host = { keepsRawBody: appOptions?.rawBody === true, parsesForms: true };
    const first = { ...bodies, maxDepth: Math.max(maxDepth, allRoutes.maxDepth), [HOST]: host };
    await mount(app, xmlBody, bodyPlugin, first);
    app.useGlobalGuards(new BodyGuard({ maxDepth }));
  },
};

function bodyOptionsOf(body: true | XmlBodyOptions, beside: XmlBodyOptions): XmlBodyOptions {
  const own: XmlBodyOptions = body === true ? {} : aRecord(body, BODY);
  const { openapi, lists, keyName, validate, types } = beside;
  // Responses ignore these, so bodies would go unchecked or unread with no sign of it.
  if (validate === true && own.validate === undefined) throw misplaced('validate');
  const hasBodyType = types?.some((it) => !isXmlType(it.toLowerCase())) === true;
  if (hasBodyType && own.types === undefined) throw misplaced('types');
  return { openapi, lists, keyName, ...own };
}

function misplaced(option: string): TypeError {
  return new TypeError(
    `XmlModule.setup options.${option} does not reach request bodies. ` +
      `Give it inside body, as in { ...options, body: options }`,
  );
}

async function mount<Options extends object>(
  app: INestApplication,
  middleware: (options: Options) => unknown,
  plugin: unknown,
  options: Options,
): Promise<void> {
  const adapter = app.getHttpAdapter();
  if (adapter.getType() !== 'fastify') {
    app.use(middleware(options));
    return;
  }
  const fastify = adapter.getInstance() as {
    register(plugin: unknown, options: object): PromiseLike<unknown>;
  };
  await fastify.register(plugin, options);
}

import type { INestApplication } from '@nestjs/common';
import { aRecord } from '../checks.js';
import { xmlBody } from '../express/body.js';
import { xmlResponses } from '../express/middleware.js';
import { xmlBody as bodyPlugin } from '../fastify/body-plugin.js';
import { xmlResponses as responsesPlugin } from '../fastify/plugin.js';
import type { XmlBodyOptions } from '../http/bodies/options.js';
import type { XmlResponseOptions } from '../http/responses/options.js';
import { BodyGuard } from './body-guard.js';

export interface XmlModuleOptions extends XmlResponseOptions {
  /**
   * Reads XML request bodies too. `openapi` holds for them as well.
   * @default false
   */
  body?: boolean | XmlBodyOptions | undefined;
}

export const XmlModule = {
  /**
   * Lets a Nest app, on either adapter, answer in XML. Call it before `listen` or `init`.
   * @example await XmlModule.setup(app, { body: true })
   */
  async setup(app: INestApplication, options: XmlModuleOptions = {}): Promise<void> {
    const { body = false, ...responses } = aRecord(
      options,
      'XmlModule.setup options',
    ) as XmlModuleOptions;
    const own = typeof body === 'boolean' ? {} : aRecord(body, 'XmlModule.setup options.body');
    const bodies = body !== false && { openapi: responses.openapi, ...own };

    const adapter = app.getHttpAdapter();
    if (adapter.getType() === 'fastify') {
      const fastify = adapter.getInstance() as {
        register(plugin: unknown, options: object): PromiseLike<unknown>;
      };
      await fastify.register(responsesPlugin, responses);
      if (bodies) await fastify.register(bodyPlugin, bodies);
    } else {
      app.use(xmlResponses(responses));
      if (bodies) app.use(xmlBody(bodies));
    }
    const { appOptions } = app as { appOptions?: { rawBody?: boolean } };
    if (bodies) app.useGlobalGuards(new BodyGuard(appOptions?.rawBody === true));
  },
};

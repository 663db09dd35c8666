// Express's middleware and Fastify's plugins have the same names, so an editor may import the wrong one.
import { isObject } from '../checks.js';

/** Makes `fastify.register` reject a middleware, or the function that makes one. */
export function expressOnly<Middleware extends object>(name: string, fn: Middleware): Middleware {
  // Fastify reads this property of each plugin, and reports an error here as a failed registration.
  // An error thrown by the call itself would be an uncaught exception.
  return Object.defineProperty(fn, Symbol.for('skip-override'), {
    get(): never {
      throw needsExpress(name);
    },
  });
}

export function needsExpress(name: string): TypeError {
  const remedy =
    name === 'xmlRoot'
      ? "register xmlResponses from 'xml-responses/fastify', and give the route config: { xml: 'name' }"
      : `import { ${name} } from 'xml-responses/fastify', and call app.register(${name})`;
  return new TypeError(`${name} from 'xml-responses' needs Express. With Fastify, ${remedy}`);
}

/** @param first The first argument that the plugin was called with. */
export function requireFastify(name: string, first: unknown): void {
  if (isObject(first) && 'addHook' in first) return;
  throw new TypeError(
    `${name} from 'xml-responses/fastify' is a Fastify plugin, for app.register(${name}, options). ` +
      `With Express, import { ${name} } from 'xml-responses', and call app.use(${name}())`,
  );
}

// Tells Express's own methods from wrappers by their source code. A wrapper can copy a method's
// name and `toString`, and can replace it on Express's prototype.
import type { ExpressResponse, Method } from './response.js';

/**
 * What a bundler, a minifier or Bun leaves of a function's source: its strings, its property names
 * and how many calls it makes.
 */
function outlineOf(source: string): string {
  const strings: string[] = [];
  const code = source.replace(
    /\/\/.*|\/\*[^]*?\*\/|(["'`])(.*?)\1/g,
    (_all, _quote, text?: string) => {
      if (text !== undefined) strings.push(text.split(':')[0] ?? '');
      return ' ';
    },
  );
  const properties = code.match(/(?<=\.)[A-Za-z_$][\w$]*/g) ?? [];
  const calls = code.match(/(?<![\w$])(?!if\b|return\b|typeof\b|else\b)[\w$]+\s*\(/g) ?? [];
  const words = [...new Set([...strings, ...properties])].sort();
  return `${words.join()} ${calls.length}`;
}

// The outlines of `res.json` in Express 4.17 to 4.22, and in 5.0 to 5.3. An unknown version is
// treated as a wrapper, which is slower but gives the same XML.
const STOCK_OUTLINES = [
  'Content-Type,app,application/json,get,json escape,json replacer,json spaces,length,number,res.json(obj, status),res.json(status, obj),send,set,statusCode 10',
  'Content-Type,app,application/json,get,json escape,json replacer,json spaces,send,set 8',
];

function bySource(isStock: (source: string) => boolean): (method: Method) => boolean {
  const verdicts = new WeakMap<Method, boolean>();
  return (method) => {
    let verdict = verdicts.get(method);
    if (verdict === undefined) {
      verdict = isStock(Function.prototype.toString.call(method));
      verdicts.set(method, verdict);
    }
    return verdict;
  };
}

/** Whether `json` is Express's own, which hides nothing unless there is a `json replacer`. */
export const isStockJson = bySource((source) => STOCK_OUTLINES.includes(outlineOf(source)));

/**
 * Whether `send` is Express's own, which takes bytes. A loose test is enough: it guards no secret.
 */
export const isStockSend = bySource((source) => source.includes('etag fn'));

/** Finds Express's own `send` below all wrappers, or Node's `end` if the app has overwritten it. */
export function stockSendOf(res: ExpressResponse): Method {
  const inherited = Object.getPrototypeOf(res) as Partial<ExpressResponse>;
  if (inherited.send === undefined) return inherited.end as Method;
  return isStockSend(inherited.send) ? inherited.send : stockSendOf(inherited as ExpressResponse);
}

import { randomUUID } from 'node:crypto';

// A double holds any 15 digits, so only a longer run can be rounded. Spelt out, and not as {16},
// the pattern lets V8 skip ahead.
const LONG_RUN = new RegExp('[0-9.]'.repeat(16));
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const BACKSLASH = 0x5c;
const QUOTE = 0x22;
const MINUS = 0x2d;

/** Parses JSON. A number that a double would round becomes a string of its digits. */
export function parseJson(text: string): unknown {
  return JSON.parse(quoteInexactNumbers(text, ''));
}

/** Undefined for text that is not JSON. */
export function parseIfJson(text: string, parse = parseJson): unknown {
  try {
    return parse(text);
  } catch {
    return undefined;
  }
}

/** Parses JSON for a serializer to write again. An integer that a double would round is a BigInt. */
export function parseJsonWithBigInts(text: string): unknown {
  const mark = randomUUID();
  const marked = quoteInexactNumbers(text, mark);
  if (marked === text) return JSON.parse(text);
  return JSON.parse(marked, (_key, value: unknown) => {
    if (typeof value !== 'string' || !value.startsWith(mark)) return value;
    const literal = value.slice(mark.length);
    return /^-?\d+$/.test(literal) ? BigInt(literal) : Number(literal);
  });
}

// Node 20 does not tell a reviver the source of a number, so the text is edited first.
function quoteInexactNumbers(text: string, mark: string): string {
  if (!LONG_RUN.test(text)) return text;
  let quoted = '';
  let copied = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      at = endOfString(text, at);
    } else if (code === MINUS || (code >= 0x30 && code <= 0x39)) {
      NUMBER.lastIndex = at;
      const literal = NUMBER.exec(text)?.[0] ?? '-';
      if (LONG_RUN.test(literal) && String(Number(literal)) !== literal) {
        quoted += `${text.slice(copied, at)}"${mark}${literal}"`;
        copied = at + literal.length;
      }
      at += literal.length - 1;
    }
  }
  return quoted + text.slice(copied);
}

function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text.charCodeAt(at) !== QUOTE) {
    at += text.charCodeAt(at) === BACKSLASH ? 2 : 1;
  }
  return at;
}

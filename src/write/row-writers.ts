// The two formats of a streamed list.
import { isList, isObject } from '../checks.js';
import type { Settings } from './settings.js';
import { afterToJson } from '../view/json-view.js';
import { parseJson } from '../view/parse-json.js';
import { Replacements, type Replacer } from '../view/replacements.js';
import { ListDocument } from './list-document.js';

export interface RowWriter {
  /** About how many bytes wait to be taken. */
  readonly size: number;
  /** If a row fails, none of its bytes are kept. */
  write(row: unknown, index: number): void;
  take(): Buffer;
  /** The bytes that wait, followed by the end of the list. */
  finish(): Buffer;
}

/** How an app makes its JSON. */
export interface JsonStyle {
  readonly replacer?: Replacer | (string | number)[] | undefined;
  readonly spaces?: string | number | undefined;
  /** Whether `<`, `>` and `&` are written as escapes. */
  readonly escapes?: boolean | undefined;
}

/**
 * Calls the row's `toJSON` with its real index. In a list of one, `JSON.stringify` would pass 0.
 */
function standInFor(row: unknown, index: number): object {
  return { toJSON: () => afterToJson(row, index) };
}

/**
 * The JSON of a list with only this row in it. `toJSON` and the replacer find the row at its real index, also in `this[key]`.
 */
function listTextOf(
  row: unknown,
  index: number,
  { replacer, spaces }: JsonStyle,
): { readonly text: string; readonly rows: readonly unknown[] } {
  if (typeof replacer !== 'function') {
    return { text: JSON.stringify([standInFor(row, index)], replacer, spaces), rows: [row] };
  }
  const list = [row];
  const kept = replacer.call({ '': list }, '', list);
  if (!isList(kept)) {
    throw new TypeError(
      'sendRows cannot stream under a json replacer that turns the array into something else. Collect the rows, and use res.json',
    );
  }

  const holder: unknown[] = [];
  const standIns = kept.map((item, offset) => {
    holder[index + offset] = item;
    return standInFor(item, index + offset);
  });
  function replace(this: unknown, key: string, value: unknown): unknown {
    if (value === standIns) return value;
    return this === standIns
      ? (replacer as Replacer).call(holder, String(index + Number(key)), value)
      : (replacer as Replacer).call(this, key, value);
  }
  return { text: JSON.stringify(standIns, replace, spaces), rows: kept };
}

export class XmlRows extends ListDocument implements RowWriter {
  constructor(
    settings: Settings,
    private readonly style: JsonStyle = {},
  ) {
    super(settings);
  }

  override write(row: unknown, index: number): void {
    if (this.style.replacer === undefined) {
      super.write(row, index);
      return;
    }
    const { replacer } = this.style;
    const replacements = new Replacements();
    const watched = typeof replacer === 'function' ? replacements.watching(replacer) : replacer;
    const { text, rows } = listTextOf(row, index, { replacer: watched });
    const items = parseJson(text) as unknown[];
    const [kept] = rows;
    if (kept !== row && isObject(row) && isObject(kept)) replacements.note(row, row, kept);
    // If the replacer has added items, nothing tells which of them is the row.
    super.write(items.length === 1 ? row : undefined, index, items, replacements);
  }
}

const ESCAPES: Readonly<Record<string, string>> = {
  '<': '\\u003c',
  '>': '\\u003e',
  '&': '\\u0026',
};

export class JsonRows implements RowWriter {
  private text = '[';
  /** What follows the last row: a line break, under `spaces`. Unset before the first. */
  private lastBreak: string | undefined = undefined;

  constructor(private readonly style: JsonStyle = {}) {}

  get size(): number {
    return this.text.length;
  }

  write(row: unknown, index: number): void {
    const list = listTextOf(row, index, this.style).text;
    if (list === '[]') return;
    const lastBreak = list.endsWith('\n]') ? '\n' : '';
    const text = list.slice(1, -1 - lastBreak.length);
    if (this.lastBreak !== undefined) this.text += ',';
    this.text +=
      this.style.escapes === true ? text.replace(/[<>&]/g, (it) => ESCAPES[it] ?? it) : text;
    this.lastBreak = lastBreak;
  }

  take(): Buffer {
    const bytes = Buffer.from(this.text);
    this.text = '';
    return bytes;
  }

  finish(): Buffer {
    this.text += `${this.lastBreak ?? ''}]`;
    return this.take();
  }
}

import {
  aString,
  checkOptions,
  type Checks,
  isObject,
  listOf,
  refuse,
  show,
  showNames,
} from '../checks.js';
import { requireDistinctAttributes } from '../mapping/conflicts.js';
import { NO_MAPPING } from '../mapping/model.js';
import { type CheckedOptions, OPTION_CHECKS, type XmlOptions } from '../options/options.js';
import { bytesOf, type Decoded, streamDecoding } from '../xml/parser/decoding.js';
import { DEFAULT_MAX_DEPTH } from '../xml/parser/parser.js';
import { afterRead } from './from-xml.js';
import type { Place } from './place.js';
import { RowReader } from './row-reader.js';
import { type ReadSettings, readSettingsOf } from './settings.js';

type Chunk = string | Uint8Array | ArrayBuffer;

interface StreamOptions extends XmlOptions {
  /**
   * The keys that lead from the root to the list whose items are the rows. Without it, the rows are
   * the children of the root.
   * @example ['channel', 'item']
   */
  at?: readonly string[] | undefined;
}

const PLACE = 'fromXmlStream options';
const DEFAULT_MAX_BYTES = 16 * 1024 * 1024;
/** A larger chunk is cut up, so that few rows wait in memory. */
const LONGEST_PIECE = 64 * 1024;
const NO_BYTES = Buffer.alloc(0);

const CHECKS: Checks<CheckedOptions & Pick<StreamOptions, 'at'>> = {
  ...OPTION_CHECKS,
  at: listOf(aString),
};

/**
 * Reads a document of any size, and gives the items of one of its lists one at a time. The source is
 * read only as fast as the rows are taken, and is closed if the loop ends early.
 * @example for await (const item of fromXmlStream(req, { at: ['channel', 'item'] })) await save(item);
 */
export function fromXmlStream(
  source: AsyncIterable<Chunk> | Iterable<Chunk> | Chunk,
  options?: StreamOptions,
): AsyncGenerator<unknown, void, undefined> {
  const { at = [], ...checked } = checkOptions(CHECKS, options, PLACE);
  requireDistinctAttributes(checked, PLACE);
  const settings = readSettingsOf(checked, PLACE);
  requirePath(settings.root, at);
  const reader = new RowReader(settings, at, checked.maxBytes ?? DEFAULT_MAX_BYTES);
  return rowsOf(chunksOf(source), reader, settings);
}

type Chunks = AsyncIterable<unknown> | Iterable<unknown>;

function chunksOf(source: unknown): Chunks {
  if (typeof source === 'string' && /^[^<]{1,1000}\.xml(\.gz)?$/i.test(source)) {
    refuse(
      'The source of fromXmlStream',
      'the content of a file, as from fs.createReadStream',
      source,
    );
  }
  if (isObject(source) && 'readableEnded' in source && source.readableEnded === true) {
    throw new TypeError(
      'The source of fromXmlStream has been read already; if it is a request, keep xmlBody and other body parsers off its route',
    );
  }
  if (typeof source === 'string' || bytesOf(source) !== undefined) return [source];
  if (isObject(source) && (Symbol.asyncIterator in source || Symbol.iterator in source)) {
    return source as Chunks;
  }
  return refuse(
    'The source of fromXmlStream',
    'a Readable, or an iterable of bytes or text',
    source,
  );
}

async function* rowsOf(
  chunks: Chunks,
  reader: RowReader,
  settings: ReadSettings,
): AsyncGenerator<unknown, void, undefined> {
  for await (const [piece, isLast] of piecesOf(chunks)) {
    try {
      reader.write(piece, isLast);
    } finally {
      // The rows before a fault are given too.
      const { local: root = '', uri: namespace = '' } = reader.root ?? {};
      for (const data of reader.rows.splice(0)) {
        yield afterRead({ data, root, namespace }, settings);
      }
    }
  }
}

/** The text of the chunks, in pieces that cut no character. Each comes with whether it is the last. */
async function* piecesOf(chunks: Chunks): AsyncGenerator<[Decoded, boolean]> {
  const decode = streamDecoding();
  let halfPair = '';
  for await (const chunk of chunks) {
    const whole = typeof chunk === 'string' ? chunk : bytesOf(chunk);
    if (whole === undefined) refuse('Each chunk for fromXmlStream', 'a string or bytes', chunk);
    for (let start = 0; start < whole.length; start += LONGEST_PIECE) {
      if (typeof whole !== 'string') {
        yield [decode(whole.subarray(start, start + LONGEST_PIECE), false), false];
        continue;
      }
      // Any bytes that are still held back come before this text.
      const { text: held, ...rest } = decode(NO_BYTES, true);
      const text = held + halfPair + whole.slice(start, start + LONGEST_PIECE);
      halfPair = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      yield [{ text: text.slice(0, text.length - halfPair.length), ...rest }, false];
    }
  }
  const end = decode(NO_BYTES, true);
  yield [{ ...end, text: end.text + halfPair }, true];
}

/** A misspelt key would give no rows and no error, so `at` is held against the schema. */
function requirePath(root: Place, at: readonly string[]): void {
  let place = root;
  for (const [index, key] of at.entries()) {
    // The bound is for a list that is its own item.
    for (let depth = 0; depth < DEFAULT_MAX_DEPTH && place.kind === 'list'; depth++) {
      place = place.item.place;
    }
    const owner = [place, ...variantsOf(place)].find((it) => mayHave(it, key));
    if (owner === undefined) {
      const where = index === 0 ? 'the root' : show(at[index - 1]);
      const keys = [...place.members.byKey.values()].filter(({ role }) => role === 'element');
      const known = keys.length === 0 ? 'none' : showNames(keys.map((it) => it.key));
      throw new TypeError(
        `${PLACE}.at has the key ${show(key)}, but the schema gives ${where} no such element; it has ${known}`,
      );
    }
    place = owner.targetOfKey(key).place;
  }
}

function variantsOf(place: Place): Place[] {
  return (place.mapping.variantNames?.() ?? []).flatMap((name) => place.variant(name) ?? []);
}

function mayHave({ kind, members, unmapped, mapping }: Place, key: string): boolean {
  const member = members.byKey.get(key);
  if (member !== undefined) return member.role === 'element';
  // Under `lossless`, an element that no field takes goes to `xmlElements`, and has no key.
  if (kind === 'scalar' || mapping.lossless !== undefined) return false;
  if (!members.areListed || mapping.wildcard?.takesKeys === true) return true;
  const hasType = members.layersOfOther(key)?.some((it) => it !== NO_MAPPING) === true;
  return unmapped === 'keep' && (kind === 'open' || hasType);
}

import { hasOwnRoot } from '../builder/node.js';
import { asTopLevel } from '../builder/placement.js';
import type { XmlDocumentNode, XmlElementNode } from '../builder/types.js';
import { writeNodes } from '../builder/write-nodes.js';
import { notAPromise } from '../checks.js';
import type { Settings } from './settings.js';
import type { Slot } from './slot.js';
import type { Key } from '../view/json-view.js';
import { parseIfJson } from '../view/parse-json.js';
import type { Replacements } from '../view/replacements.js';
import type { Shown } from '../view/shown.js';
import { withPublicErrors } from '../xml/error.js';
import type { XmlWriter } from '../xml/writer/writer.js';
import { rootSlot } from './slots.js';
import { Transcriber } from './transcriber.js';
import { Walk } from './walk.js';

/** The JSON text that a framework has made of a value, through any filters. */
export interface JsonBody {
  readonly text: string;
  /** The value, for its classes. */
  readonly original: unknown;
  readonly replacements?: Replacements | undefined;
}

/** Writes a whole document, and returns the writer to take it from. */
export function writeDocument(value: unknown, settings: Settings): XmlWriter {
  return writeFiltered(value, value, settings);
}

/**
 * Like `writeDocument`, but from the JSON text of `original`. Returns undefined if the text is not JSON.
 */
export function writeJsonText(
  { text, original, replacements }: JsonBody,
  settings: Settings,
): XmlWriter | undefined {
  if (settings.beforeWrite === undefined && replacements?.isEmpty !== false) {
    const transcriber = new Transcriber(text, settings);
    if (transcriber.transcribe(original)) return transcriber.xml;
    transcriber.xml.sink.release();
  }
  const data = parseIfJson(text);
  return data === undefined ? undefined : writeFiltered(data, original, settings, replacements);
}

export function writeFragment(value: unknown, settings: Settings): XmlWriter {
  return walked(settings, (walk, root) => {
    walk.xml.allowsUndeclaredPrefixes = true;
    walk.fragment(root, showWhole(walk, root, '', value, value));
  });
}

function walked(settings: Settings, write: (walk: Walk, root: Slot) => void): XmlWriter {
  const walk = new Walk(settings);
  withPublicErrors(() => {
    write(walk, rootSlot(settings.root));
    walk.xml.sink.checkLimit();
  });
  return walk.xml;
}

/** Decides what is written for a whole value or a stream's row, which is where `beforeWrite` runs. */
export function showWhole(
  walk: Walk,
  slot: Slot,
  key: Key,
  data: unknown,
  original: unknown,
): Shown {
  if (walk.settings.beforeWrite === undefined) {
    return walk.viewer.showFiltered(slot, key, data, original);
  }
  return walk.viewer.show(slot, key, reshaped(walk, key, data), undefined);
}

/** The data after the option `beforeWrite`. */
function reshaped(walk: Walk, key: Key, data: unknown): unknown {
  const { beforeWrite } = walk.settings;
  if (beforeWrite === undefined || hasOwnRoot(data)) return data;
  return notAPromise(beforeWrite(walk.jsonCopyOf(data, key) ?? null), 'beforeWrite');
}

function writeFiltered(
  data: unknown,
  original: unknown,
  settings: Settings,
  replacements?: Replacements,
): XmlWriter {
  const { beforeWrite, isResponse } = settings;
  return walked(settings, (walk, root) => {
    walk.viewer.follow(replacements);
    const value = reshaped(walk, '', data);
    if (hasOwnRoot(value) && (isResponse || root.place.hasDefaultName === true)) {
      writeOwnRoot(walk.xml, value, settings);
    } else {
      walk.out.prolog();
      if (data === original || beforeWrite !== undefined) walk.element(root, '', value, undefined);
      else walk.shownElement(root, walk.viewer.showFiltered(root, '', data, original));
    }
  });
}

function writeOwnRoot(
  writer: XmlWriter,
  node: XmlElementNode | XmlDocumentNode,
  { isResponse, output, prolog }: Settings,
): void {
  // A response is sent as it was built, unless only a declaration can tell its encoding.
  const isAsBuilt = isResponse && node.kind === 'element' && output.charset.label === 'utf-8';
  if (!isAsBuilt) writer.declaration();
  const nodes = node.kind === 'element' ? [node] : node.children;
  writeNodes(writer, asTopLevel([...prolog, ...nodes]));
}

import { hasOwnRoot, isNode } from '../builder/node.js';
import { refuse } from '../checks.js';
import { compact, type Settings } from './settings.js';
import { highestCode, requireFit } from '../xml/characters.js';
import { encode } from '../xml/encoding.js';
import { withPublicErrors } from '../xml/error.js';
import { writeDocument } from './document.js';

export type Transform = (xml: string) => unknown;

/** Transforms that parse their input and return a node. Indentation would reach them as text. */
export const parsingTransforms = new WeakSet<Transform>();

/** The settings for the document that `transform` gets. */
export function settingsBefore(transform: Transform | undefined, settings: Settings): Settings {
  return transform !== undefined && parsingTransforms.has(transform) ? compact(settings) : settings;
}

/** Runs `transform` on a document, and returns the bytes of its result. */
export function transformed(xml: string, settings: Settings, transform: Transform): Buffer {
  const { charset } = settings.output;
  const edited = transform(xml);
  if (hasOwnRoot(edited)) return writeDocument(edited, { ...settings, prolog: [] }).finishBytes();

  const text = isNode(edited) && edited.kind === 'raw' ? edited.text : edited;
  if (typeof text !== 'string') {
    refuse('The result of transform', 'a string, an element or a document', edited);
  }
  withPublicErrors(() => requireFit(highestCode(text), charset, 'the result of transform'));
  return encode(text, charset);
}

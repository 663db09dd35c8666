import { hasOwnRoot, isNode } from '../builder/node.js';
import { refuse } from '../checks.js';
import { highestCode, requireFit } from '../xml/characters.js';
import { encode } from '../xml/encoding.js';
import { withPublicErrors } from '../xml/error.js';
import { writeDocument } from './document.js';
import { compact, type Settings } from '../plan/settings.js';

export type Transform = (xml: string) => unknown;

/** Transforms that parse their input and return a node. Indentation would reach them as text. */
export const parsingTransforms = new WeakSet<Transform>();

/** A document's bytes after a last edit. */
export function writeTransformed(
  value: unknown,
  original: unknown,
  settings: Settings,
  transform: Transform,
): Buffer {
  const { output } = settings;
  const first = parsingTransforms.has(transform) ? compact(settings) : settings;
  const edited = transform(writeDocument(value, original, first).finishString());
  if (hasOwnRoot(edited)) {
    return writeDocument(edited, edited, { ...settings, prolog: [] }).finishBytes();
  }

  const text = isNode(edited) && edited.kind === 'raw' ? edited.text : edited;
  if (typeof text !== 'string') {
    refuse('The result of transform', 'a string, an element or a document', edited);
  }
  withPublicErrors(() => requireFit(highestCode(text), output.charset, 'the result of transform'));
  return encode(text, output.charset);
}

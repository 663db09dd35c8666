import { hasOwnRoot } from '../builder/node.js';
import { asTopLevel } from '../builder/placement.js';
import type { XmlDocumentNode, XmlElementNode } from '../builder/types.js';
import { writeNodes } from '../builder/write-nodes.js';
import { withPublicErrors } from '../xml/error.js';
import type { XmlWriter } from '../xml/writer.js';
import { Converter } from './converter.js';
import type { Settings } from '../plan/settings.js';
import { Visit } from '../view/visit.js';

/**
 * Writes a whole document, and returns the writer to take it from.
 * @param original The body that `value` was parsed from, if it was.
 */
export function writeDocument(value: unknown, original: unknown, settings: Settings): XmlWriter {
  return convert(settings, (converter) => {
    if (hasOwnRoot(value) && (settings.isResponse || !settings.hasGivenRoot)) {
      writeOwnRoot(converter.writer, value, settings);
    } else {
      writeProlog(converter.writer, settings);
      converter.element(settings.root, new Visit(undefined, '', value, original, original));
    }
  });
}

export function writeFragment(value: unknown, settings: Settings): XmlWriter {
  return convert(settings, (converter) => {
    converter.writer.allowsUndeclaredPrefixes = true;
    converter.fragment(settings.root, new Visit(undefined, '', value, value, value));
  });
}

function convert(settings: Settings, write: (converter: Converter) => void): XmlWriter {
  const converter = new Converter(settings);
  withPublicErrors(() => {
    write(converter);
    converter.writer.sink.checkLimit();
  });
  return converter.writer;
}

export function writeProlog(writer: XmlWriter, { prolog }: Settings): void {
  writer.declaration();
  if (prolog.length > 0) writeNodes(writer, prolog);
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

import { checkOptions } from '../checks.js';
import { type Charset, charsetOf, UTF_8 } from '../xml/encoding.js';
import { withPublicErrors } from '../xml/error.js';
import { OUTPUT_CHECKS, outputOf, type OutputOptions } from '../xml/writer/output.js';
import { XmlWriter } from '../xml/writer/writer.js';
import { flatten } from './content.js';
import { asTopLevel, kindOf, requireOneRoot } from './placement.js';
import type { XmlChild, XmlContent } from './types.js';
import { isText, NodeWalk } from './write-nodes.js';

const CHUNK_BYTES = 16 * 1024;

/** Returns the XML of a document, a node or an array of nodes. It is indented unless you set `format`. */
export function generate(nodes: XmlContent, options?: OutputOptions): string {
  const checked = checkOptions(OUTPUT_CHECKS, options, 'generate options');
  const { writer, walk } = start(topLevelOf(nodes), checked, UTF_8);
  withPublicErrors(() => walk.writeUntil(Infinity));
  return writer.finishString();
}

/** Like `generate`, but gives chunks of bytes in `encoding`. Each chunk is made when you ask for it. */
export function generateChunks(nodes: XmlContent, options?: OutputOptions): Iterable<Uint8Array> {
  const checked = checkOptions(OUTPUT_CHECKS, options, 'generateChunks options');
  const charset = charsetOf(checked.encoding, 'generateChunks options.encoding');
  const top = topLevelOf(nodes);
  return {
    *[Symbol.iterator]() {
      const { writer, walk } = start(top, checked, charset);
      while (withPublicErrors(() => walk.writeUntil(CHUNK_BYTES))) yield writer.takeBytes();
      yield writer.finishBytes();
    },
  };
}

/** A list of nodes is a whole document if a declaration or a doctype comes before its element. */
function isDocument(top: readonly XmlChild[]): boolean {
  const kinds = top.map(kindOf);
  return kinds.includes('element') && (kinds[0] === 'declaration' || kinds.includes('doctype'));
}

function topLevelOf(nodes: XmlContent): XmlChild[] {
  return withPublicErrors(() => {
    const top = asTopLevel(flatten(nodes));
    if (isDocument(top)) requireOneRoot(top);
    return top;
  });
}

function start(
  top: readonly XmlChild[],
  options: OutputOptions,
  charset: Charset,
): { writer: XmlWriter; walk: NodeWalk } {
  const writer = new XmlWriter(outputOf(options, charset));
  if (!isDocument(top)) {
    writer.allowsUndeclaredPrefixes = true;
    if (top.some(isText)) writer.holdText();
  }
  return { writer, walk: new NodeWalk(writer, top) };
}

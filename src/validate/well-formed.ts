import { errorAt, Fault } from '../xml/error.js';
import { DEFAULT_MAX_DEPTH, XmlParser } from '../xml/parser/parser.js';

export interface Root {
  readonly local: string;
  readonly uri: string;
  readonly line: number;
}

/** Parses a document without reading its data. Throws an `XmlError` for what `fromXml` would not parse. */
export function requireWellFormed(text: string, maxDepth = DEFAULT_MAX_DEPTH): Root {
  const parser = new XmlParser(false, maxDepth);
  let root: Root | undefined;
  try {
    parser.parse(text, {
      open(local, _prefix, _attributes, uri) {
        root ??= { local, uri, line: parser.line };
      },
      text: () => undefined,
      close: () => undefined,
    });
  } catch (error) {
    throw error instanceof Fault ? errorAt(error, [], parser) : error;
  }
  return root as Root;
}

import { Fault, XmlError } from '../xml/error.js';
import { XmlParser } from '../xml/parser/parser.js';

export interface Root {
  readonly local: string;
  readonly uri: string;
  readonly line: number;
}

/** Parses a document without reading its data. Throws an `XmlError` for what `fromXml` would not parse. */
export function requireWellFormed(text: string, maxDepth: number): Root {
  const parser = new XmlParser();
  let root: Root | undefined;
  let depth = 0;
  try {
    parser.parse(text, {
      open(local, prefix) {
        root ??= { local, uri: parser.scope.uriOf(prefix) ?? '', line: parser.line };
        if (depth++ <= maxDepth) return;
        throw new Fault(
          'XML_TOO_DEEP',
          `The document is nested deeper than maxDepth (${maxDepth})`,
        );
      },
      text: () => undefined,
      close: () => depth--,
    });
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    throw new XmlError(error.code, error.message, '', { line: parser.line, column: parser.column });
  }
  return root as Root;
}

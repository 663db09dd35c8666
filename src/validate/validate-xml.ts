import { aRecord, checkOptions } from '../checks.js';
import { MODEL, type WithModel } from '../mapping/model.js';
import { rootLayersOf } from '../options/root-layers.js';
import { type CheckedOptions, OPTION_CHECKS, type XmlOptions } from '../options/options.js';
import type { XmlProblem } from '../xml/error.js';
import { textOfDocument } from '../xml/parser/decoding.js';
import { requireSchemaFiles, validatorOf } from './validators.js';
import { requireWellFormed, type Root } from './well-formed.js';

const PLACE = 'validateXml options';

/**
 * Validates a document against an XML Schema. It needs the package libxml2-wasm.
 * @param options What `fromXsd` has returned.
 * @returns The problems, or an empty list if the document is valid. The promise rejects with an
 * `XmlError` if the document is not well-formed.
 * @example const problems = await validateXml(xml, fromXsd('order.xsd', { root: 'Order' }))
 */
export async function validateXml<Data = unknown>(
  document: string | Uint8Array | ArrayBuffer,
  options: XmlOptions<Data>,
): Promise<XmlProblem[]> {
  // Only these count, so the object that serves xmlBody and xmlResponses can be given as it is.
  const {
    root: name,
    xmlns,
    schema,
    maxDepth,
    [MODEL]: model,
  } = aRecord(options, PLACE) as XmlOptions & WithModel;
  const own = { root: name, xmlns, schema, maxDepth, [MODEL]: model };
  const checked = checkOptions(OPTION_CHECKS, own, PLACE);
  const files = requireSchemaFiles(checked, 'validateXml');
  const text = textOfDocument(document, 'validateXml');
  const root = requireWellFormed(text, checked.maxDepth);
  const validate = await validatorOf(files);
  const problem = problemOfRoot(root, checked);
  return problem === undefined ? validate(text, Infinity) : [problem];
}

/** To libxml2, any global element of the schema is a valid root. */
function problemOfRoot(
  { local, uri, line }: Root,
  options: CheckedOptions,
): XmlProblem | undefined {
  const layers = rootLayersOf(options, PLACE);
  const name = options.root ?? layers.find((it) => it.name)?.name;
  if (name === undefined) return undefined;
  const wanted = layers.find((it) => it.xmlns)?.xmlns?.get(name.prefix) ?? '';
  if (local === name.local && uri === wanted) return undefined;
  return {
    message: `The root is ${shown(uri, local)}, and must be ${shown(wanted, name.local)}.`,
    line,
  };
}

/** As libxml2 shows names in its own messages. */
function shown(uri: string, local: string): string {
  return uri === '' ? `'${local}'` : `'{${uri}}${local}'`;
}

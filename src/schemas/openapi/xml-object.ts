// OpenAPI's XML Object, with the older `attribute` and `wrapped` spelt as 3.2's `nodeType`.
import { isPlainObject, show } from '../../checks.js';
import { isLocalName, Name } from '../../xml/names.js';
import type { Report } from './dialect.js';
import type { Located } from './schemas.js';

export type NodeType = 'element' | 'attribute' | 'text' | 'cdata' | 'none';

export interface XmlObject {
  readonly name?: string | undefined;
  readonly namespace?: string | undefined;
  readonly prefix?: string | undefined;
  readonly nodeType?: NodeType | undefined;
  /** The node types that `attribute: false` and `wrapped: false` take back. */
  readonly unsays?: readonly NodeType[] | undefined;
}

/** What generators from JAXB write for a name or namespace that was not given. */
const UNSET = '##default';

const NODE_TYPES: readonly unknown[] = ['element', 'attribute', 'text', 'cdata', 'none'];

interface Given extends Omit<XmlObject, 'unsays'> {
  readonly attribute?: boolean;
  readonly wrapped?: boolean;
}

type Rule = readonly [expected: string, holds: (value: unknown) => boolean];

const A_BOOLEAN: Rule = ['true or false', (it) => typeof it === 'boolean'];

/** Any other key is ignored. */
const RULES: Record<keyof Given, Rule> = {
  name: ['a valid XML name', (it) => typeof it === 'string' && Name.parse(it) !== undefined],
  namespace: ['a string', (it) => typeof it === 'string'],
  prefix: ['a prefix', (it) => typeof it === 'string' && isLocalName(it)],
  nodeType: [`one of ${NODE_TYPES.map(show).join(', ')}`, (it) => NODE_TYPES.includes(it)],
  attribute: A_BOOLEAN,
  wrapped: A_BOOLEAN,
};

/** By default a list has no node of its own, only its items do. */
export function nodeTypeOf({ nodeType }: XmlObject, isList: boolean): NodeType {
  return nodeType ?? (isList ? 'none' : 'element');
}

export function xmlObjectOf(located: Located, unsupported: Report): XmlObject {
  const { attribute, wrapped, ...xml } = validKeysOf(located, unsupported);
  if (xml.nodeType !== undefined && (attribute ?? wrapped) !== undefined) {
    unsupported(located.at, 'nodeType cannot stand beside attribute or wrapped; keep one of them');
    return xml;
  }
  if (attribute === true) return { ...xml, nodeType: 'attribute' };
  if (wrapped === true) return { ...xml, nodeType: 'element' };
  const unsays: NodeType[] = [];
  if (attribute === false) unsays.push('attribute');
  if (wrapped === false) unsays.push('element');
  return unsays.length === 0 ? xml : { ...xml, unsays };
}

function validKeysOf({ schema: { xml }, at }: Located, unsupported: Report): Given {
  if (xml === undefined || xml === null) return {};
  if (!isPlainObject(xml)) {
    unsupported(at, `${at}/xml must be a plain object, not ${show(xml)}`);
    return {};
  }
  const valid: Record<string, unknown> = {};
  for (const [key, [expected, holds]] of Object.entries(RULES)) {
    const value = xml[key] ?? UNSET;
    if (value === UNSET || value === '') continue;
    if (holds(value)) valid[key] = value;
    else unsupported(at, `${at}/xml.${key} must be ${expected}, not ${show(value)}`);
  }
  return valid;
}

export function overlaid(base: XmlObject, over: XmlObject): XmlObject {
  const { nodeType, ...rest } = base;
  const isTakenBack = nodeType !== undefined && over.unsays?.includes(nodeType) === true;
  return { ...(isTakenBack ? rest : base), ...over };
}

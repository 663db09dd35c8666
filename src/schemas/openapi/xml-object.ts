// OpenAPI's XML Object, with the older `attribute` and `wrapped` spelt as 3.2's `nodeType`.
import {
  aBoolean,
  aRecord,
  aString,
  checkOptions,
  type Checks,
  oneOf,
  refuse,
} from '../../checks.js';
import { aName, isLocalName } from '../../xml/names.js';
import { cannotExpress, type Located } from './schemas.js';

type NodeType = 'element' | 'attribute' | 'text' | 'cdata' | 'none';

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

const CHECKS: Checks<Omit<XmlObject, 'unsays'> & { attribute?: boolean; wrapped?: boolean }> = {
  name: (given, place) => aName(given, place).text,
  namespace: aString,
  prefix: (given, place) =>
    typeof given === 'string' && isLocalName(given) ? given : refuse(place, 'a prefix', given),
  nodeType: oneOf('element', 'attribute', 'text', 'cdata', 'none'),
  attribute: aBoolean,
  wrapped: aBoolean,
};

/** By default a list has no node of its own, only its items do. */
export function nodeTypeOf({ nodeType }: XmlObject, isList: boolean): NodeType {
  return nodeType ?? (isList ? 'none' : 'element');
}

export function xmlObjectOf({ schema, at }: Located): XmlObject {
  const place = `${at}/xml`;
  const given = Object.entries(aRecord(schema.xml ?? {}, place)).filter(
    ([key, value]) => !key.startsWith('x-') && value !== UNSET && value !== '' && value !== null,
  );
  const { attribute, wrapped, ...xml } = checkOptions(CHECKS, Object.fromEntries(given), place);
  if (xml.nodeType !== undefined && (attribute ?? wrapped) !== undefined) {
    throw cannotExpress(at, 'nodeType cannot stand beside attribute or wrapped');
  }
  if (attribute === true) return { ...xml, nodeType: 'attribute' };
  if (wrapped === true) return { ...xml, nodeType: 'element' };
  const unsays: NodeType[] = [];
  if (attribute === false) unsays.push('attribute');
  if (wrapped === false) unsays.push('element');
  return unsays.length === 0 ? xml : { ...xml, unsays };
}

export function overlaid(base: XmlObject, over: XmlObject): XmlObject {
  const { nodeType, ...rest } = base;
  const isTakenBack = nodeType !== undefined && over.unsays?.includes(nodeType) === true;
  return { ...(isTakenBack ? rest : base), ...over };
}

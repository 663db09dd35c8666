// A complex type's children, with every reference and base type followed.
import { Inexpressible, type QName, type SchemaNode } from './documents.js';
import { derivationOf, nameOf, type SchemaSet } from './schema-set.js';

interface Occurs {
  readonly min: number;
  readonly max: number;
}

export interface ElementParticle extends Occurs {
  readonly kind: 'element';
  readonly name: QName;
  /** Or the reference, if that leads nowhere. */
  readonly declaration: SchemaNode;
}

export interface WildcardParticle extends Occurs {
  readonly kind: 'wildcard';
  readonly declaration: SchemaNode;
}

export interface Group extends Occurs {
  readonly kind: 'sequence' | 'choice' | 'all';
  readonly children: readonly Particle[];
}

export type Particle = ElementParticle | WildcardParticle | Group;

const GROUPS = ['sequence', 'choice', 'all'];
const ONCE = { min: 1, max: 1 };

/** The parts of a complex type that count: for each type in its lineage, the base first. */
export function bodiesOf(type: SchemaNode, set: SchemaSet): SchemaNode[] {
  const types = set
    .lineageOf(type)
    .filter((it) => typeof it !== 'string' && it.kind === 'complexType');
  return (types as SchemaNode[]).map((it) => derivationOf(it) ?? it).reverse();
}

export function particleOf(type: SchemaNode, set: SchemaSet): Group {
  let children: Particle[] = [];
  for (const body of bodiesOf(type, set)) {
    const open = body.child('openContent');
    if (open !== undefined) throw new Inexpressible(open, 'xs:openContent is not supported');
    // A restriction says all its children again.
    if (body.kind === 'restriction') children = [];
    const own = body.child(...GROUPS, 'group');
    if (own !== undefined) children.push(...particlesAt(own, set, []));
  }
  return { kind: 'sequence', ...ONCE, children };
}

/** None for what may not occur. */
function particlesAt(node: SchemaNode, set: SchemaSet, groups: readonly SchemaNode[]): Particle[] {
  const { minOccurs = '1', maxOccurs = '1' } = node.attributes;
  const occurs = {
    min: Number(minOccurs),
    max: maxOccurs.trim() === 'unbounded' ? Infinity : Number(maxOccurs),
  };
  const ref = node.reference('ref');
  if (occurs.max === 0) return [];
  if (node.kind === 'any') return [{ kind: 'wildcard', ...occurs, declaration: node }];
  if (node.kind === 'element') {
    const head = ref && set.find('element', ref);
    const all = head === undefined ? [node] : set.standInsFor(head);
    const elements = all.map((declaration) => {
      const name = declaration.reference('ref') ?? nameOf(declaration);
      return { kind: 'element', ...(all.length === 1 ? occurs : ONCE), name, declaration } as const;
    });
    return elements.length > 1 ? [{ kind: 'choice', ...occurs, children: elements }] : elements;
  }

  const group = ref === undefined ? node : set.get('group', ref, node).child(...GROUPS);
  if (group === undefined) return [];
  if (!GROUPS.includes(group.kind)) {
    throw new Inexpressible(group, `xs:${group.kind} is not supported here`);
  }
  if (groups.includes(group)) throw new Inexpressible(group, 'The group holds itself');
  const children = group.children.flatMap((child) => particlesAt(child, set, [...groups, group]));
  return [{ kind: group.kind as Group['kind'], ...occurs, children }];
}

export function leavesOf(particle: Particle): (ElementParticle | WildcardParticle)[] {
  return 'children' in particle ? particle.children.flatMap(leavesOf) : [particle];
}

/** Whether an `any` or an `anyAttribute` takes names of this namespace. */
export function admits({ attributes, document }: SchemaNode, uri: string): boolean {
  const listed = (attributes.namespace ?? '##any').trim().split(/\s+/);
  if (listed.includes('##other')) return uri !== '' && uri !== document.namespace;
  const alias = uri === '' ? '##local' : uri;
  return (
    ['##any', alias].some((it) => listed.includes(it)) ||
    (uri === document.namespace && listed.includes('##targetNamespace'))
  );
}

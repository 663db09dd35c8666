// A complex type's children, with every reference and base type followed.
import type { Admits } from '../../mapping/lossless.js';
import { bodiesOf, extendsAnyType } from './derivation.js';
import { Inexpressible, type QName, type SchemaNode } from './documents.js';
import { nameOf, type SchemaSet } from './schema-set.js';

export interface Occurs {
  readonly min: number;
  readonly max: number;
}

export interface ElementParticle extends Occurs {
  readonly kind: 'element';
  readonly name: QName;
  /** Or the reference, if that leads nowhere. */
  readonly declaration: SchemaNode;
}

/** What a wildcard lets in. */
export interface Opening {
  readonly admits: Admits;
  /** Whether no declaration holds for what it lets in. */
  readonly skips: boolean;
}

export interface WildcardParticle extends Occurs, Opening {
  readonly kind: 'wildcard';
}

export interface Group extends Occurs {
  readonly kind: 'sequence' | 'choice' | 'all';
  readonly children: readonly Particle[];
}

export type Leaf = ElementParticle | WildcardParticle;

export type Particle = Leaf | Group;

const GROUPS = ['sequence', 'choice', 'all'];
const ONCE = { min: 1, max: 1 };

/** The wildcards and the children of `anyType`. */
export const ANYTHING: Opening = { admits: () => true, skips: false };
export const ANY_CONTENT: Group = {
  kind: 'sequence',
  ...ONCE,
  children: [{ kind: 'wildcard', min: 0, max: Infinity, ...ANYTHING }],
};

export function particleOf(type: SchemaNode, set: SchemaSet): Group {
  let children: Particle[] = extendsAnyType(type, set) ? [ANY_CONTENT] : [];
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
  if (node.kind === 'any') return [{ kind: 'wildcard', ...occurs, ...openingOf(node) }];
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

export function leavesOf(particle: Particle): Leaf[] {
  return 'children' in particle ? particle.children.flatMap(leavesOf) : [particle];
}

/** The leaves that may come first. */
export function firstLeavesOf(particle: Particle): Leaf[] {
  if (!('children' in particle)) return [particle];
  const { kind, children } = particle;
  const last = kind === 'sequence' ? children.findIndex((it) => !mayBeEmpty(it)) : -1;
  return children.slice(0, last < 0 ? undefined : last + 1).flatMap(firstLeavesOf);
}

export function mayBeEmpty(particle: Particle): boolean {
  if (particle.min === 0) return true;
  if (!('children' in particle)) return false;
  const { kind, children } = particle;
  return kind === 'choice' && children.length > 0
    ? children.some(mayBeEmpty)
    : children.every(mayBeEmpty);
}

/** Of an `any` or an `anyAttribute`. */
export function openingOf({ attributes, document }: SchemaNode): Opening {
  const listed = (attributes.namespace ?? '##any').match(/\S+/g) ?? ([] as string[]);
  const aliases = new Map([
    ['##local', ''],
    ['##targetNamespace', document.namespace],
  ]);
  const uris = listed.map((it) => aliases.get(it) ?? it);
  const admits: Admits = listed.includes('##other')
    ? (uri) => uri !== '' && uri !== document.namespace
    : (uri) => listed.includes('##any') || uris.includes(uri);
  return { admits, skips: attributes.processContents?.trim() === 'skip' };
}

export function admittedByAny(openings: readonly Opening[]): Admits {
  return (uri) => openings.some(({ admits }) => admits(uri));
}

import { aFunction, isList, refuse } from '../checks.js';
import { document, element } from './element.js';
import { hasOwnRoot, isNode } from './node.js';
import type { XmlChild, XmlDocumentNode, XmlElementNode } from './types.js';

export type XmlTree = XmlChild | readonly XmlChild[];

/** What a walk makes of a tree: the same kind of thing. */
export type Walked<Tree> = Tree extends readonly (infer Child)[] ? Child[] : Tree;

export type XmlVisitor = (element: XmlElementNode) => XmlElementNode;

export type XmlAccumulatingVisitor<Acc> = (
  element: XmlElementNode,
  acc: Acc,
) => readonly [XmlElementNode, Acc];

interface Parent {
  readonly node: XmlElementNode | XmlDocumentNode | undefined;
  readonly children: readonly XmlChild[];
  readonly walked: XmlChild[];
}

/** Visits each element before (`pre`) and after (`post`) its children, and builds a new tree. */
export function traverse<Tree extends XmlTree, Acc>(
  tree: Tree,
  acc: Acc,
  pre: XmlAccumulatingVisitor<Acc>,
  post: XmlAccumulatingVisitor<Acc>,
): [Walked<Tree>, Acc] {
  const visit = (visitor: XmlAccumulatingVisitor<Acc>, node: XmlElementNode): XmlElementNode => {
    const result: unknown = visitor(node, acc);
    if (!isList(result)) refuse(`The visitor's result for ${node.name}`, '[element, acc]', result);
    const [visited, next] = result;
    if (!isNode(visited) || visited.kind !== 'element') {
      refuse(`The visitor's result for ${node.name}`, 'made by element()', visited);
    }
    acc = next as Acc;
    return visited;
  };

  // An explicit stack, so that depth is no limit.
  const top: Parent = { node: undefined, children: [tree].flat(), walked: [] };
  const parents = [top];
  for (let parent = parents.at(-1); parent !== undefined; parent = parents.at(-1)) {
    const { node, children, walked } = parent;
    if (walked.length < children.length) {
      const child = children[walked.length] as XmlChild;
      if (hasOwnRoot(child)) {
        const entered = child.kind === 'element' ? visit(pre, child) : child;
        parents.push({ node: entered, children: entered.children, walked: [] });
      } else {
        walked.push(child);
      }
      continue;
    }
    parents.pop();
    if (node === undefined) break;
    const rebuilt =
      node.kind === 'element'
        ? visit(post, element(node.name, node.attributes, walked))
        : document(walked);
    parents.at(-1)?.walked.push(rebuilt);
  }
  return [(isList(tree) ? top.walked : top.walked[0]) as Walked<Tree>, acc];
}

/** Visits each element before its children. The children of the element returned come next. */
export function prewalk<Tree extends XmlTree>(tree: Tree, visit: XmlVisitor): Walked<Tree>;
export function prewalk<Tree extends XmlTree, Acc>(
  tree: Tree,
  acc: Acc,
  visit: XmlAccumulatingVisitor<Acc>,
): [Walked<Tree>, Acc];
export function prewalk(tree: XmlTree, ...args: unknown[]): unknown {
  return walk(args, (acc, visit) => traverse(tree, acc, visit, keep));
}

/** Visits each element after its children. */
export function postwalk<Tree extends XmlTree>(tree: Tree, visit: XmlVisitor): Walked<Tree>;
export function postwalk<Tree extends XmlTree, Acc>(
  tree: Tree,
  acc: Acc,
  visit: XmlAccumulatingVisitor<Acc>,
): [Walked<Tree>, Acc];
export function postwalk(tree: XmlTree, ...args: unknown[]): unknown {
  return walk(args, (acc, visit) => traverse(tree, acc, keep, visit));
}

const keep: XmlAccumulatingVisitor<unknown> = (node, acc) => [node, acc];

function walk(
  args: readonly unknown[],
  run: (acc: unknown, visit: XmlAccumulatingVisitor<unknown>) => [unknown, unknown],
): unknown {
  const visit = aFunction(args.at(-1), 'The visitor');
  if (args.length > 1) return run(args[0], visit as XmlAccumulatingVisitor<unknown>);
  return run(undefined, (node) => [visit(node) as XmlElementNode, undefined])[0];
}

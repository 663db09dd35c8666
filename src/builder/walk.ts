import { aFunction, isList, refuse } from '../checks.js';
import { document, element } from './element.js';
import { hasOwnRoot, isNode } from './node.js';
import type { XmlChild, XmlDocumentNode, XmlElementNode } from './types.js';

export type XmlTree = XmlChild | readonly XmlChild[];

/** The result of a walk: a node for a node, and an array for an array. */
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

/**
 * Builds a new tree by calling `pre` for each element before its children, and `post` after them. Each
 * returns the element to keep and the next value of `acc`.
 */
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

  // The stack is explicit, so that a tree of any depth can be walked.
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

/** Builds a new tree from the top down. After `visit`, the children of its result are visited. */
export function prewalk<Tree extends XmlTree>(tree: Tree, visit: XmlVisitor): Walked<Tree>;
export function prewalk<Tree extends XmlTree, Acc>(
  tree: Tree,
  acc: Acc,
  visit: XmlAccumulatingVisitor<Acc>,
): [Walked<Tree>, Acc];
export function prewalk(tree: XmlTree, ...args: unknown[]): unknown {
  return walk(args, (acc, visit) => traverse(tree, acc, visit, keep));
}

/** Builds a new tree from the bottom up: `visit` gets each element with its new children. */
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

import { SaxesParser } from 'saxes';
import { toXml } from 'xml-responses';

export const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';
export const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

/** Reads a document with an independent, namespace-aware parser, which throws if it is malformed. */
export function parse(xml) {
  const top = { children: [] };
  const open = [top];
  const parser = new SaxesParser({ xmlns: true });
  const addText = (text) => {
    const { children } = open.at(-1);
    if (open.length === 1 || text === '') return;
    if (typeof children.at(-1) === 'string') children[children.length - 1] += text;
    else children.push(text);
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('comment', (comment) => open.length > 1 && open.at(-1).children.push({ comment }));
  parser.on('opentag', ({ name, uri, attributes }) => {
    const values = Object.values(attributes).map((it) => [it.name, it.value]);
    const node = { name, uri, attributes: Object.fromEntries(values), children: [] };
    open.at(-1).children.push(node);
    open.push(node);
  });
  parser.on('closetag', () => open.pop());
  parser.write(String(xml)).close();
  return top.children[0];
}

export function textOf(node) {
  return typeof node === 'string' ? node : (node.children ?? []).map(textOf).join('');
}

/** Without the whitespace between the children of elements that hold no other text. */
export function unindented(node) {
  if (node.children === undefined) return node;
  const texts = node.children.filter((child) => typeof child === 'string');
  const isLayout = texts.length < node.children.length && texts.every((it) => /^\n *$/.test(it));
  const children = isLayout ? node.children.filter((it) => !texts.includes(it)) : node.children;
  return { ...node, children: children.map(unindented) };
}

/** A compact, well-formed document with no declaration, whose root is `r` unless it has its own. */
export function compact(value, options = {}) {
  const xml = toXml(value, { defaultRoot: 'r', format: 'none', declaration: false, ...options });
  parse(xml);
  return xml;
}

/** A response's body, checked to be well-formed, without its declaration. */
export function xmlOf({ text }) {
  parse(text);
  return text.replace(DECLARATION, '');
}

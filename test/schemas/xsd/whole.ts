// Whether a document comes back whole: the same elements, attributes and text in the same order.
import { SaxesParser } from 'saxes';
import { fromXml, toXml } from 'xml-responses';

const XMLNS = 'http://www.w3.org/2000/xmlns/';
const XSI = 'http://www.w3.org/2001/XMLSchema-instance';

/**
 * A document with its prefixes resolved. In these tests a text that ends in `Name`, such as
 * `o:someName`, is a qualified name, and so is the value of `xsi:type`.
 */
export function meaningOf(xml) {
  const open = [{ children: [] }];
  const parser = new SaxesParser({ xmlns: true });
  const resolved = (name) => {
    const [local, prefix = ''] = name.split(':').reverse();
    return `{${parser.resolve(prefix) ?? (prefix === '' ? '' : 'unbound')}}${local}`;
  };
  const valueOf = (text) => (/^(\w+:)?\w+Name$/.test(text) ? resolved(text) : text);
  const addText = (text) => {
    const { children } = open.at(-1);
    if (typeof children.at(-1) === 'string') children.push(children.pop() + text);
    else if (open.length > 1 && text !== '') children.push(valueOf(text));
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentag', (tag) => {
    const attributes = Object.values(tag.attributes)
      .filter(({ uri }) => uri !== XMLNS)
      .map(({ uri, local, value }) => [
        `{${uri}}${local}`,
        uri === XSI && local === 'type' ? resolved(value) : valueOf(value),
      ]);
    const element = {
      name: `{${tag.uri}}${tag.local}`,
      attributes: Object.fromEntries(attributes),
      children: [],
    };
    open.at(-1).children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.write(xml).close();
  return open[0].children[0];
}

/** Reads a document, passes its data through JSON, and writes it again. */
export function roundTrip(xml, options) {
  const data = JSON.parse(JSON.stringify(fromXml(xml, options)));
  return toXml(data, { ...options, format: 'none', declaration: false });
}

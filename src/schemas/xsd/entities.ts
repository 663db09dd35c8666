// The entities that a schema declares in its own DOCTYPE. Documents never get here: theirs are refused.
import { Fault } from '../../xml/error.js';

/** How many characters the entities of one file may expand to. */
const MOST_EXPANDED = 1_000_000;
const DEEPEST_NESTING = 40;

const QUOTED = `"[^"]*"|'[^']*'`;
const COMMENT_OR_INSTRUCTION = String.raw`<!--[^]*?-->|<\?[^]*?\?>`;
const TAG = `<(?:[^>"']|${QUOTED})*>`;
const REFERENCE = /&([^\s#&;<>"']+);/g;

/** Everything up to the `[` that starts the DOCTYPE's own declarations. */
const SUBSET_START = new RegExp(
  String.raw`^(?:\s|<!--(?:(?!-->)[^])*-->|<\?(?:(?!\?>)[^])*\?>)*<!DOCTYPE(?:[^[>"']|${QUOTED})*\[`,
);
const DECLARATION_OR_END = new RegExp(String.raw`${COMMENT_OR_INSTRUCTION}|${TAG}|\]`, 'g');
const ENTITY = new RegExp(String.raw`^<!ENTITY\s+([^\s%]+)\s+(${QUOTED})?`);
const MARKUP_OR_REFERENCE = new RegExp(
  String.raw`${COMMENT_OR_INSTRUCTION}|<!\[CDATA\[[^]*?\]\]>|(${TAG})|${REFERENCE.source}`,
  'g',
);

const PREDEFINED = new Set(['lt', 'gt', 'amp', 'apos', 'quot']);

/** The text with each internal entity replaced. Every line keeps its number. */
export function withEntitiesExpanded(text: string): string {
  const start = SUBSET_START.exec(text)?.[0].length;
  if (start === undefined) return text;
  const entities = new Entities();
  for (const { 0: declaration, index } of text.slice(start).matchAll(DECLARATION_OR_END)) {
    if (declaration === ']') {
      return text.slice(0, start + index) + entities.inContent(text.slice(start + index), []);
    }
    entities.declare(declaration);
  }
  return text;
}

class Entities {
  /** An external entity has no value. */
  private readonly values = new Map<string, string | undefined>();
  private room = MOST_EXPANDED;

  declare(declaration: string): void {
    const [, name, quoted] = ENTITY.exec(declaration) ?? [];
    if (name === undefined || this.values.has(name) || PREDEFINED.has(name)) return;
    const value = quoted?.slice(1, -1).replace(/&#(x[\da-fA-F]+|\d+);/g, characterOf);
    // A line break would move the lines after it, and in an attribute it means a space anyway.
    this.values.set(name, value?.replace(/\r\n?|\n/g, ' '));
  }

  /** @param open The entities that are being expanded. */
  inContent(text: string, open: readonly string[]): string {
    return text.replace(MARKUP_OR_REFERENCE, (found, tag?: string, name?: string) => {
      if (tag !== undefined) return this.inAttributes(tag, open);
      if (name === undefined || !this.values.has(name)) return found;
      return this.inContent(this.valueOf(name, open), [...open, name]);
    });
  }

  private inAttributes(text: string, open: readonly string[]): string {
    return text.replace(REFERENCE, (found, name: string) => {
      if (!this.values.has(name)) return found;
      const value = this.valueOf(name, open).replaceAll('"', '&quot;').replaceAll("'", '&apos;');
      return this.inAttributes(value, [...open, name]);
    });
  }

  private valueOf(name: string, open: readonly string[]): string {
    const value = this.values.get(name);
    if (value === undefined) {
      throw refusal(`The entity ${name} is external, and is not read; put its text in its place`);
    }
    if (open.includes(name)) throw refusal(`The entity ${name} refers to itself`);
    this.room -= value.length;
    if (this.room >= 0 && open.length < DEEPEST_NESTING) return value;
    throw refusal(
      `Its entities expand to over ${MOST_EXPANDED} characters, or nest over ${DEEPEST_NESTING} deep`,
    );
  }
}

function characterOf(reference: string, digits: string): string {
  const code = Number(digits.replace('x', '0x'));
  return code <= 0x10ffff ? String.fromCodePoint(code) : reference;
}

function refusal(reason: string): Fault {
  return new Fault('XML_SYNTAX', reason);
}

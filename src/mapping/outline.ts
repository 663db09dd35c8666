import type { Outline } from './model.js';

export function childrenOf({ content }: Outline): Outline[] {
  return content.filter((it) => typeof it !== 'string');
}

export function textOf({ content }: Outline): string {
  let text = '';
  for (const piece of content) if (typeof piece === 'string') text += piece;
  return text;
}

// Under `lossless`: an element's `xmlAttributes`. They are the attributes that no field takes, and the
// declarations of the prefixes in their names and in values such as `o:x`.
import { ATTRIBUTES_KEY, type OpenAttributes } from '../mapping/lossless.js';
import { declarationName, type Scope } from '../xml/namespaces.js';
import type { Attribute } from '../xml/parser/parser.js';
import { nameOf, prefixesIn } from './foreign-elements.js';
import type { Frame } from './frame.js';

const keepers = new WeakMap<Frame, AttributeKeeper>();

/** Undefined for an element that can have no `xmlAttributes`. */
export function keeperOf(frame: Frame, scope: Scope): AttributeKeeper | undefined {
  const open = frame.place.mapping.lossless?.attributes;
  if (open !== undefined && !keepers.has(frame)) {
    keepers.set(frame, new AttributeKeeper(frame, open, scope));
  }
  return open && keepers.get(frame);
}

class AttributeKeeper {
  private readonly kept: Record<string, string> = {};
  /** The prefix in the data for each prefix of the document. */
  private readonly prefixes = new Map<string, string>();

  constructor(
    private readonly frame: Frame,
    private readonly open: OpenAttributes,
    private readonly scope: Scope,
  ) {}

  /** Returns false if the wildcard does not allow the attribute. */
  keep({ prefix, local, uri, value }: Attribute): boolean {
    if (!this.open.admits(uri)) return false;
    const name = nameOf({ prefix: prefix && this.declare(prefix), local });
    // The value may be no name at all, so it stays as it is where its prefix is one of ours.
    for (const it of prefixesIn(value)) if (this.ownUriOf(it) === undefined) this.declare(it);
    this.add(name, value);
    return true;
  }

  /** Keeps the declarations for the text of an `xs:QName`, or of a list of them, and returns the text. */
  withPrefixes(text: string): string {
    return text.replace(/[^ \t\r\n]+/g, (name) => {
      const colon = name.indexOf(':');
      const given = name.slice(0, Math.max(colon, 0));
      const [uri, own] = [this.scope.uriOf(given), this.ownUriOf(given)];
      // No prefix can stand for no namespace, so all that can be done there is to undo a default.
      if (uri === own || (uri === '' && (own !== undefined || !this.isInDefault))) return name;
      const prefix = this.declare(given);
      return prefix === given ? name : `${prefix}:${name.slice(colon + 1)}`;
    });
  }

  /** Whether an element around this one keeps a default namespace. */
  private get isInDefault(): boolean {
    let frame = this.frame.parent;
    while (frame !== undefined && keepers.get(frame)?.kept.xmlns === undefined) {
      frame = frame.parent;
    }
    return frame !== undefined;
  }

  /** Keeps the declaration of a prefix. Returns it, or another if we use it for another namespace. */
  private declare(given: string): string {
    const uri = this.scope.uriOf(given);
    if (uri === undefined || given === 'xml') return given;
    const isFree = (prefix: string): boolean =>
      (this.ownUriOf(prefix) ?? this.kept[declarationName(prefix).text] ?? uri) === uri;
    let prefix = this.prefixes.get(given) ?? given;
    for (let count = 1; !isFree(prefix); count++) prefix = `${given || 'ns'}${count}`;
    this.prefixes.set(given, prefix);
    this.add(declarationName(prefix).text, uri);
    return prefix;
  }

  private ownUriOf(prefix: string): string | undefined {
    return this.frame.place.xmlns?.get(prefix) ?? this.open.ownNamespaces.get(prefix);
  }

  private add(name: string, value: string): void {
    this.kept[name] = value;
    (this.frame.fields ??= {})[ATTRIBUTES_KEY] = this.kept;
  }
}

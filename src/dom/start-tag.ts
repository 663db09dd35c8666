import { declarationName, type Scope } from '../xml/namespaces.js';

/** Finds the prefixes and declarations with which each name of one element keeps its namespace. */
export class StartTag {
  /** The attributes to add. */
  readonly declarations: (readonly [name: string, uri: string])[] = [];
  /** The prefixes that this tag declares or uses, which therefore cannot change their meaning. */
  private readonly settled = new Set<string>();
  private madeCount = 0;

  constructor(
    private readonly scope: Scope,
    private readonly level: number,
  ) {}

  /** Notes a declaration that the DOM already has as an attribute. */
  noteOwn(prefix: string, uri: string): void {
    this.scope.bind({ prefix, uri }, this.level);
    this.settled.add(prefix);
  }

  prefixOfElement(wanted: string, uri: string | null): string {
    // A name in no namespace can have no other prefix, so an `xmlns` attribute beside it decides.
    if (uri === null && (wanted !== '' || this.settled.has(''))) return wanted;
    return this.take(wanted, uri ?? '') ? wanted : this.prefixFor(null, uri ?? '');
  }

  /** Returns a prefix for `uri` that is not empty. It is the wanted one, if that is free here. */
  prefixFor(wanted: string | null, uri: string): string {
    if (wanted !== null && this.take(wanted, uri)) return wanted;
    let prefix = this.scope.prefixOf(uri);
    while (prefix === undefined) {
      const made = `ns${++this.madeCount}`;
      if (this.scope.uriOf(made) === undefined) prefix = made;
    }
    this.take(prefix, uri);
    return prefix;
  }

  private take(prefix: string, uri: string): boolean {
    if (!isSameUri(uri, this.scope.uriOf(prefix))) {
      if (this.settled.has(prefix) || prefix === 'xml') return false;
      this.scope.bind({ prefix, uri }, this.level);
      this.declarations.push([declarationName(prefix).text, uri]);
    }
    this.settled.add(prefix);
    return true;
  }
}

/** xmlbuilder2's parser leaves the entities in a namespace URI as they were written. */
function isSameUri(inDom: string, declared: string | undefined): boolean {
  return (
    inDom === declared || inDom.replaceAll('&apos;', "'").replaceAll('&amp;', '&') === declared
  );
}

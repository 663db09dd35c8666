import { Fault } from '../error.js';
import type { Name } from '../names.js';
import type { Scope } from '../namespaces.js';

/** Up to here, comparing each pair costs less than a Set. */
const FEW = 8;

/** The attributes of the start tag being written, kept to refuse one that comes twice. */
export class AttributeNames {
  private readonly names: Name[] = [];
  private count = 0;
  private many: Set<string> | undefined = undefined;

  constructor(private readonly scope: Scope) {}

  restart(): void {
    this.count = 0;
  }

  add(name: Name): void {
    if (this.count > 0) this.requireNew(name);
    if (this.count < FEW) this.names[this.count] = name;
    this.count++;
  }

  private requireNew(name: Name): void {
    if (this.count >= FEW) {
      if (this.count === FEW) this.many = new Set(this.names.map((it) => this.expanded(it)));
      const many = this.many as Set<string>;
      if (many.size === many.add(this.expanded(name)).size) throw givenTwice(name);
    } else {
      for (let index = 0; index < this.count; index++) {
        const other = this.names[index] as Name;
        if (other.local !== name.local) continue;
        if (this.expanded(other) === this.expanded(name)) throw givenTwice(name);
      }
    }
  }

  /** Two prefixes for one namespace make two spellings of one name. */
  private expanded({ prefix, local, text }: Name): string {
    const uri = prefix === '' ? undefined : this.scope.uriOf(prefix);
    return uri === undefined ? text : `${local} ${uri}`;
  }
}

function givenTwice(name: Name): Fault {
  return new Fault('XML_INVALID_NAME', `The attribute ${name.text} is given twice`);
}

import type { Facts } from '../../mapping/facts.js';
import type { Declaration, Type } from './types.js';

/** The types of one file. Each is made once, which ends the recursion of a type that holds itself. */
export class Declarations {
  private readonly byId = new Map<string, Declaration>();
  /** A queue, since the types of a large schema run deeper than the call stack. */
  private readonly unfilled: (() => void)[] = [];

  /** @param key Names the type, if it needs a name and the schema gives it none. */
  use(
    id: string,
    { typeName, typeDocumentation }: Facts,
    key: string,
    make: () => Type,
  ): Declaration {
    const fullId = `${typeName ?? ''} ${id}`;
    const known = this.byId.get(fullId);
    if (known !== undefined) {
      known.useCount++;
      return known;
    }
    const declaration: Declaration = {
      kind: 'declaration',
      wantedName: typeName ?? key,
      isNamed: typeName !== undefined,
      documentation: typeDocumentation,
      type: 'unknown',
      useCount: 1,
    };
    this.byId.set(fullId, declaration);
    this.unfilled.push(() => (declaration.type = make()));
    return declaration;
  }

  /** Returns the root's declaration, and then those of all the types that it leads to. */
  finish(root: Type, name: string, documentation: string | undefined): Declaration[] {
    for (const fill of this.unfilled) fill();
    const all = [...this.byId.values()];
    // Only a type that has another name of its own needs an alias for the root.
    const own = all.find((it) => it === root && (!it.isNamed || it.wantedName === name));
    const first = Object.assign(own ?? { kind: 'declaration' as const, type: root, useCount: 1 }, {
      wantedName: name,
      isNamed: true,
      documentation: documentation ?? own?.documentation,
    });
    return [first, ...all.filter((it) => it !== own)];
  }
}

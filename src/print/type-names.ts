/** Hands out the names of one file's types. A name that is taken gets a number. */
export class TypeNames {
  private readonly taken = new Set<string>();

  /** @param fold Gives the same text for names that would clash. */
  constructor(private readonly fold = (name: string) => name) {}

  claim(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.taken.has(this.fold(name)); count++) name = `${wanted}${count}`;
    this.taken.add(this.fold(name));
    return name;
  }
}

/** A name that both XSD and TypeScript accept for a type: `ship-to` gives `ShipTo`. */
export function typeNameFrom(text: string): string {
  const words = text.split(/[^\p{ID_Continue}]+/u);
  const name = words.map((word) => word.replace(/^./u, (it) => it.toUpperCase())).join('');
  return /^[\p{ID_Start}_]/u.test(name) ? name : `Type${name}`;
}

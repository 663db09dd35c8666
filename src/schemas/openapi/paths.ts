// Finds a value by path, in a time that does not depend on how many paths there are.

class Branch<T> {
  readonly literals = new Map<string, Branch<T>>();
  /** For segments such as `{id}.xml`, by their text around the parameters. */
  readonly patterns = new Map<
    string,
    { readonly parts: readonly string[]; readonly next: Branch<T> }
  >();
  parameter: Branch<T> | undefined = undefined;
  readonly byMethod = new Map<string, T>();
}

const PARAMETER = /\{[^}]*\}/;

export class PathTree<T> {
  private readonly root = new Branch<T>();

  /** @param template Such as `/pets/{id}`. */
  add(method: string, template: string, value: T): void {
    let branch = this.root;
    for (const segment of segmentsOf(template)) branch = grow(branch, segment);
    if (!branch.byMethod.has(method)) branch.byMethod.set(method, value);
  }

  /** A literal segment comes before a parameter. As in Express, case and a last slash do not count. */
  find(method: string, path: string): T | undefined {
    return search(this.root, segmentsOf(path), 0, method);
  }
}

function segmentsOf(path: string): string[] {
  return path
    .split('/')
    .filter((segment) => segment !== '')
    .map((it) => decoded(it).toLowerCase());
}

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

function grow<T>(branch: Branch<T>, segment: string): Branch<T> {
  const parts = segment.split(PARAMETER);
  const id = parts.join('{}');
  if (id === '{}') return (branch.parameter ??= new Branch());
  const next =
    (parts.length === 1 ? branch.literals.get(id) : branch.patterns.get(id)?.next) ?? new Branch();
  if (parts.length === 1) branch.literals.set(id, next);
  else branch.patterns.set(id, { parts, next });
  return next;
}

function search<T>(
  branch: Branch<T>,
  segments: readonly string[],
  index: number,
  method: string,
): T | undefined {
  const segment = segments[index];
  if (segment === undefined) return branch.byMethod.get(method);
  const fitting = [...branch.patterns.values()].filter(({ parts }) => fits(segment, parts));
  for (const next of [
    branch.literals.get(segment),
    ...fitting.map((it) => it.next),
    branch.parameter,
  ]) {
    const found = next && search(next, segments, index + 1, method);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** Whether `segment` is `parts` with something between each two. A pattern could backtrack. */
function fits(segment: string, [first = '', ...rest]: readonly string[]): boolean {
  const last = rest.pop() ?? '';
  let at = segment.startsWith(first) ? first.length : Infinity;
  for (const part of rest) {
    const found = segment.indexOf(part, at + 1);
    at = found < 0 ? Infinity : found + part.length;
  }
  return at < segment.length - last.length && segment.endsWith(last);
}

// Finds a value by path, in a time that does not depend on how many paths there are.
import { percentDecoded } from './references.js';

/** One of the templates that differ only after a `?` or `#`. */
interface Variant<T> {
  /** The parameters that a request's query must have. */
  readonly conditions: readonly [name: string, value: string][];
  readonly value: T;
}

class Branch<T> {
  readonly literals = new Map<string, Branch<T>>();
  /** For segments such as `{id}.xml`, by their text around the parameters. */
  readonly patterns = new Map<
    string,
    { readonly parts: readonly string[]; readonly next: Branch<T> }
  >();
  parameter: Branch<T> | undefined = undefined;
  readonly byMethod = new Map<string, Variant<T>[]>();
}

const PARAMETER = /\{[^}]*\}/;

export class PathTree<T> {
  private readonly root = new Branch<T>();

  /** @param template Such as `/pets/{id}`, `/pets?acl` or `/#Action=List`. */
  add(method: string, template: string, value: T): void {
    const [path = '', ...rest] = template.split(/[?#]/);
    let branch = this.root;
    for (const segment of segmentsOf(path)) branch = grow(branch, segment);
    const variants = branch.byMethod.get(method) ?? [];
    variants.push({ conditions: [...new URLSearchParams(rest.join('&'))], value });
    branch.byMethod.set(method, variants);
  }

  /** A literal segment comes before a parameter. As in Express, case and a last slash do not count. */
  find(method: string, path: string, query: string): T | undefined {
    return search(this.root, segmentsOf(path), 0, ({ byMethod }) =>
      variantFor(byMethod.get(method), query),
    );
  }
}

function segmentsOf(path: string): string[] {
  return path
    .split('/')
    .filter((segment) => segment !== '')
    .map((it) => percentDecoded(it).toLowerCase());
}

/** `?acl` asks for a parameter, and `?list-type=2` for its value too. `{id}` stands for any value. */
function variantFor<T>(variants: readonly Variant<T>[] | undefined, query: string): T | undefined {
  let given: URLSearchParams | undefined;
  const isInQuery = ([name, value]: [string, string]): boolean => {
    given ??= new URLSearchParams(query);
    return value === '' || PARAMETER.test(value)
      ? given.has(name)
      : given.getAll(name).includes(value);
  };
  const fitting = variants?.filter(({ conditions }) => conditions.every(isInQuery));
  return fitting?.sort((one, other) => other.conditions.length - one.conditions.length)[0]?.value;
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
  valueAt: (branch: Branch<T>) => T | undefined,
): T | undefined {
  const segment = segments[index];
  if (segment === undefined) return valueAt(branch);
  const fitting = [...branch.patterns.values()].filter(({ parts }) => fits(segment, parts));
  for (const next of [
    branch.literals.get(segment),
    ...fitting.map((it) => it.next),
    branch.parameter,
  ]) {
    const found = next && search(next, segments, index + 1, valueAt);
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

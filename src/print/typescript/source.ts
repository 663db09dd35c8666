// From types to the text of a declaration file.
import { typeNameFrom, TypeNames } from '../type-names.js';
import { type Declaration, literalOf, type ObjectType, type Type } from './types.js';

const INDENT = '  ';
const LONGEST_UNION_ON_A_LINE = 80;
const IDENTIFIER = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;

/** The words that cannot name a type. */
const RESERVED = new Set(
  `abstract any as asserts await bigint boolean break case catch class const continue debugger
  default delete do else enum export extends false finally for function globalThis if implements
  import in infer instanceof interface intrinsic keyof let never new null number object package
  private protected public readonly return static string super switch symbol this throw true try
  typeof undefined unique unknown var void while with yield`.split(/\s+/),
);

/** @param declarations The first of two that want one name gets it. */
export function sourceOf(declarations: readonly Declaration[]): string {
  const names = new TypeNames();
  const named = declarations.filter((it) => it.isNamed);
  const shared = declarations.filter((it) => !it.isNamed && it.useCount > 1);
  const printer = new Printer(
    new Map([...named, ...shared].map((it) => [it, names.claim(identifierOf(it))])),
  );
  return [...named, ...shared].map((it) => printer.declaration(it)).join('\n');
}

function identifierOf({ wantedName, isNamed }: Declaration): string {
  const isUsable = isNamed && IDENTIFIER.test(wantedName) && !RESERVED.has(wantedName);
  return isUsable ? wantedName : typeNameFrom(wantedName);
}

class Printer {
  constructor(private readonly names: ReadonlyMap<Declaration, string>) {}

  declaration(declaration: Declaration): string {
    const name = this.names.get(declaration) as string;
    const type = this.inlined(declaration.type);
    const isObject = typeof type !== 'string' && type.kind === 'object';
    const text = isObject
      ? `export interface ${name} ${this.object(type, '')}`
      : `export type ${name} =${this.afterSign(type, '')};`;
    return `${commentOf(declaration.documentation, '')}${text}\n`;
  }

  /** What a declaration with no name stands for. Any other type stays as it is. */
  private inlined(type: Type): Type {
    const isInline =
      typeof type !== 'string' && type.kind === 'declaration' && !this.names.has(type);
    return isInline ? this.inlined(type.type) : type;
  }

  private branchesOf(given: Type): readonly Type[] {
    const type = this.inlined(given);
    if (typeof type === 'string' || type.kind !== 'union') return [type];
    const branches = new Set(type.of.flatMap((it) => this.branchesOf(it)));
    // By convention, null comes last.
    return branches.delete('null') ? [...branches, 'null'] : [...branches];
  }

  /** A type after `=` or `:`, where a long union gets a line for each branch. */
  private afterSign(type: Type, indent: string): string {
    const branches = this.branchesOf(type);
    if (branches.length === 1) return ` ${this.text(type, indent)}`;
    const texts = branches.map((it) => this.text(it, indent + INDENT));
    const line = texts.join(' | ');
    const isShort = line.length <= LONGEST_UNION_ON_A_LINE && !line.includes('\n');
    return isShort ? ` ${line}` : texts.map((it) => `\n${indent}${INDENT}| ${it}`).join('');
  }

  private text(given: Type, indent: string): string {
    const type = this.inlined(given);
    if (typeof type === 'string') return type;
    switch (type.kind) {
      case 'declaration':
        return this.names.get(type) as string;
      case 'union':
        return this.branchesOf(type)
          .map((it) => this.text(it, indent))
          .join(' | ');
      case 'list': {
        const item = this.text(type.item, indent);
        return this.branchesOf(type.item).length > 1 ? `(${item})[]` : `${item}[]`;
      }
      case 'tagged':
        return `(${this.text(type.type, indent)} & { ${type.key}: ${literalOf(type.value)} })`;
      case 'object': {
        const { properties, others = 'never' } = type;
        const isShort = properties.length === 0 && typeof others === 'string';
        return isShort ? `{ [key: string]: ${others} }` : this.object(type, indent);
      }
    }
  }

  private object({ properties, others }: ObjectType, outer: string): string {
    const indent = outer + INDENT;
    const lines = properties.map(({ key, type, isRequired, documentation }) => {
      const name = `${IDENTIFIER.test(key) ? key : literalOf(key)}${isRequired ? '' : '?'}`;
      return `${commentOf(documentation, indent)}${indent}${name}:${this.afterSign(type, indent)};\n`;
    });
    // To TypeScript, `{}` is any value but null and undefined.
    const rest = others ?? (lines.length === 0 ? 'never' : undefined);
    if (rest !== undefined) lines.push(`${indent}[key: string]:${this.afterSign(rest, indent)};\n`);
    return `{\n${lines.join('')}${outer}}`;
  }
}

function commentOf(documentation: string | undefined, indent: string): string {
  const text = documentation?.trim().replaceAll('*/', '*\\/') ?? '';
  if (text === '') return '';
  const lines = text.split(/\r\n|[\r\n\u2028\u2029]/).map((line) => line.trim());
  if (lines.length === 1) return `${indent}/** ${text} */\n`;
  return `${indent}/**\n${lines.map((line) => `${`${indent} * ${line}`.trimEnd()}\n`).join('')}${indent} */\n`;
}

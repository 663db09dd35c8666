// From declarations to the text of an XSD.
import { UTF_8 } from '../../xml/encoding.js';
import { Name } from '../../xml/names.js';
import { XSD_URI } from '../../xml/namespaces.js';
import { outputOf, type OutputOptions } from '../../xml/writer/output.js';
import { XmlWriter } from '../../xml/writer/writer.js';
import type {
  AttributeDeclaration,
  ComplexType,
  ElementDeclaration,
  Schema,
  SimpleType,
  Type,
} from './declarations.js';

const XS = { prefix: 'xs', uri: XSD_URI };

/** Those that are undefined or false are left out. */
type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

const ANY_NUMBER = { minOccurs: 0, maxOccurs: 'unbounded' };

export class SchemaWriter {
  private readonly xml: XmlWriter;

  /** @param output The options that documents are written with. */
  constructor(
    private readonly schema: Schema,
    private readonly output: OutputOptions,
  ) {
    // A value of an enumeration then loses the same characters here as in a document.
    this.xml = new XmlWriter(outputOf({ invalidChars: output.invalidChars }, UTF_8));
  }

  write(): string {
    const { xml } = this;
    const { namespace, roots, types } = this.schema;
    xml.declaration();
    this.tag('schema', {}, () => {
      xml.declare(XS);
      if (namespace !== '') {
        xml.declare({ prefix: '', uri: namespace });
        this.attributes({ targetNamespace: namespace, elementFormDefault: 'qualified' });
      }
      for (const root of roots) this.element(root, {});
      for (const type of types) {
        if (type.kind === 'simple') this.simpleType(type);
        else if (type.name !== undefined) this.complexType(type);
      }
    });
    return `${xml.finishString()}\n`;
  }

  private element(
    { name, type, isNillable, documentation }: ElementDeclaration,
    local: Attributes,
  ): void {
    const typeName = referenceTo(type);
    this.tag('element', { name, type: typeName, ...local, nillable: isNillable }, () => {
      this.annotation(documentation);
      if (typeName === undefined) this.complexType(type as ComplexType);
    });
  }

  private simpleType({ name, bases, enumeration, documentation }: SimpleType): void {
    const builtIns = bases.map((base) => `xs:${base}`);
    const union = (): void => this.tag('union', { memberTypes: builtIns.join(' ') });
    this.tag('simpleType', { name }, () => {
      this.annotation(documentation);
      if (bases.length > 1) union();
      else {
        this.tag('restriction', { base: builtIns[0] }, () => {
          for (const value of enumeration ?? []) this.tag('enumeration', { value });
        });
      }
    });
  }

  private complexType(type: ComplexType): void {
    const { name, text, elements, isOpen, documentation } = type;
    // Only a mixed type allows whitespace where there can be no element.
    const holdsIndent =
      this.output.empty === 'full' && text === undefined && elements.length === 0 && !isOpen;
    this.tag('complexType', { name, mixed: text === 'mixed' || holdsIndent }, () => {
      this.annotation(documentation);
      if (typeof text === 'object') {
        this.tag('simpleContent', {}, () => {
          this.tag('extension', { base: referenceTo(text) }, () => this.attributesOf(type));
        });
      } else {
        if (elements.length > 0 || isOpen) this.children(type);
        this.attributesOf(type);
      }
    });
  }

  private children({ elements, orderedCount, isOpen, mayLackElements }: ComplexType): void {
    const occurs = { minOccurs: mayLackElements && 0 };
    const isOrdered = elements.length - orderedCount <= 1;
    if (!isOrdered && !elements.some((it) => it.repeats)) {
      this.tag('all', occurs, () => this.localElements(elements));
      return;
    }
    this.tag('sequence', occurs, () => {
      this.localElements(isOrdered ? elements : elements.slice(0, orderedCount));
      // xs:all takes no element that repeats, so this is the closest to "in any order".
      if (!isOrdered) {
        const once = elements
          .slice(orderedCount)
          .map((it) => ({ ...it, isRequired: true, repeats: false }));
        this.tag('choice', ANY_NUMBER, () => this.localElements(once));
      }
      if (isOpen) this.tag('any', { processContents: 'skip', ...ANY_NUMBER });
    });
  }

  private localElements(elements: readonly ElementDeclaration[]): void {
    for (const element of elements) {
      this.element(element, {
        minOccurs: !element.isRequired && 0,
        maxOccurs: element.repeats && 'unbounded',
        form: !element.isQualified && this.schema.namespace !== '' && 'unqualified',
      });
    }
  }

  private attributesOf({ attributes, openNamespaces, mayLackAttributes }: ComplexType): void {
    for (const attribute of attributes) this.attribute(attribute, mayLackAttributes);
    if (openNamespaces.size > 0) {
      this.tag('anyAttribute', {
        namespace: [...openNamespaces].join(' '),
        processContents: 'skip',
      });
    }
  }

  private attribute(attribute: AttributeDeclaration, mayLack: boolean): void {
    const { name, type, isRequired, isQualified, fixed, documentation } = attribute;
    const use = isRequired && !mayLack && 'required';
    const form = isQualified && 'qualified';
    this.tag('attribute', { name, type: referenceTo(type), use, fixed, form }, () =>
      this.annotation(documentation),
    );
  }

  private annotation(text: string | undefined): void {
    if (text === undefined) return;
    this.tag('annotation', {}, () => this.xml.leaf(Name.of('xs:documentation'), text));
  }

  private tag(local: string, attributes: Attributes, writeContent?: () => void): void {
    const name = Name.of(`xs:${local}`);
    this.xml.open(name);
    this.attributes(attributes);
    writeContent?.();
    this.xml.close(name);
  }

  private attributes(attributes: Attributes): void {
    for (const [name, value] of Object.entries(attributes)) {
      if (value !== undefined && value !== false) this.xml.attribute(Name.of(name), value);
    }
  }
}

/** Undefined for a type that is declared where it is used. */
function referenceTo(type: Type): string | undefined {
  if (type === 'anyType') return 'xs:anyType';
  return type.kind === 'simple' ? (type.name ?? `xs:${type.bases.join()}`) : type.name;
}

// Small random schemas, and documents that follow them. `pick` chooses one of its arguments.
import { attr, derived, schema, type } from '../../helpers/xsd';

const BOUNDS = [
  [1, 1],
  [1, 1],
  [0, 1],
  [0, Infinity],
  [1, Infinity],
  [1, 2],
  [2, 3],
];
const TEXTS = ['x', ' two words ', '\n  ', 'a &amp; &lt;b>', '1'];
const TYPE_COUNT = 3;

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

export function randomSchema(pick) {
  const uri = pick('', 'urn:t', 'urn:t');
  const isQualified = uri !== '' && pick(true, true, false);
  const simpleTypes = ['xs:string', 'xs:int', 'xs:decimal', 'Text', '', pick('xs:QName', 'xs:int')];

  // A name has one declaration in a type, as XML Schema asks. Types hold only later ones.
  const complexType = (index) => {
    const later = times(TYPE_COUNT - index - 1, (it) => `T${index + it + 1}`);
    const declarations = ['a', 'b', 'c', 'd', 'e'].map((name) => ({
      name,
      type: pick(...simpleTypes, ...later, ...later),
      isNillable: pick(false, false, true),
    }));
    const particle = (depth) => {
      const [min, max] = pick(...BOUNDS);
      const leaves = ['element', 'element', 'element', 'element', 'element', 'ref', 'any'];
      const groups = ['sequence', 'sequence', 'choice'];
      const kind = pick(...(depth > 0 ? leaves : []), ...(depth < 3 ? groups : []));
      if (kind === 'element') return { kind, min, max, ...pick(...declarations) };
      if (kind === 'ref') return { kind, min, max };
      if (kind !== 'any') {
        return { kind, min, max, children: times(pick(1, 2, 2, 3), () => particle(depth + 1)) };
      }
      const namespace = pick('##other', '##other', '##any');
      return { kind, min, max, namespace, check: pick('lax', 'lax', 'skip') };
    };
    return {
      content: particle(0),
      isMixed: pick(false, false, true),
      hasAnyAttribute: pick(false, true),
      attributeType: pick('xs:string', simpleTypes.at(-1)),
    };
  };
  const model = { uri, isQualified, types: times(TYPE_COUNT, complexType) };
  return { ...model, text: textOf(model) };
}

function textOf({ uri, isQualified, types }) {
  const particle = ({ kind, min, max, ...it }) => {
    const occurs = `minOccurs="${min}" maxOccurs="${max === Infinity ? 'unbounded' : max}"`;
    if (kind === 'ref') return `<xs:element ref="g" ${occurs}/>`;
    if (kind === 'any') {
      return `<xs:any namespace="${it.namespace}" processContents="${it.check}" ${occurs}/>`;
    }
    if (kind !== 'element') {
      return `<xs:${kind} ${occurs}>${it.children.map(particle).join('')}</xs:${kind}>`;
    }
    const typed = it.type === '' ? '' : `type="${it.type}"`;
    return `<xs:element name="${it.name}" ${typed} nillable="${it.isNillable}" ${occurs}/>`;
  };
  const definitions = types.map(({ content, isMixed, hasAnyAttribute, attributeType }, index) => {
    const open = hasAnyAttribute ? '<xs:anyAttribute processContents="lax"/>' : '';
    const added = `<xs:sequence><xs:element name="z" type="xs:int"/></xs:sequence>${attr('w')}`;
    const mixed = `mixed="${isMixed}"`;
    return (
      type(`T${index}`, particle(content) + attr('a', attributeType) + open, mixed) +
      type(`D${index}`, derived('complex', 'extension', `T${index}`, added), mixed)
    );
  });
  const head = uri === '' ? '' : `targetNamespace="${uri}" xmlns="${uri}"`;
  return schema(
    `<xs:element name="r" type="T0"/><xs:element name="g" type="xs:int"/>
     <xs:element name="h" type="xs:int" substitutionGroup="g"/>
     ${type('Text', derived('simple', 'extension', 'xs:string', attr('u')))}
     ${type('Count', derived('simple', 'extension', 'xs:int', attr('u')))}
     ${definitions.join('\n')}`,
    `${head} elementFormDefault="${isQualified ? 'qualified' : 'unqualified'}"`,
  );
}

export function randomDocument({ uri, isQualified, types }, pick) {
  const isDefault = isQualified && pick(true, false);
  const global = uri === '' || isDefault ? '' : 't:';
  const local = isQualified ? global : '';
  const tag = (name, attributes, content) => `<${name}${attributes}>${content}</${name}>`;
  const maybe = (text) => pick('', text);
  const textOfType = (name) =>
    ({
      'xs:int': () => pick('1', '-20'),
      'xs:decimal': () => pick('1.5', '7'),
      'xs:QName': () => pick('o:someName', 'someName', `${global}someName`, 'ns1:someName'),
    })[name]?.() ?? pick('', ...TEXTS);

  const foreign = () =>
    pick(
      '<o:x>1</o:x>',
      '<o:a o:id="1" b="o:someName"> <o:y/>text<k xmlns="">o:someName</k></o:a>',
      '<n xmlns="urn:n"><m/></n>',
      '<ns1:g xsi:type="xs:int">2</ns1:g>',
    );
  const anything = (check) =>
    pick(
      foreign(),
      tag(`${global}g`, '', check === 'skip' ? 'no number' : '3'),
      tag(`${global}unknown`, maybe(' u="1"'), maybe(foreign())),
      tag(`${local}a`, '', '4'),
    );
  const foreignAttributes = () => maybe(pick(' o:id="1"', ' ns1:id="2" id="3"', ' xml:lang="en"'));

  const children = ({ kind, min, max, ...it }) =>
    times(Math.min(max, min + pick(0, 1, 1, 2)), () => {
      if (kind === 'sequence') return it.children.flatMap(children);
      if (kind === 'choice') return children(pick(...it.children));
      if (kind === 'ref') return tag(global + pick('g', 'h'), '', '5');
      if (kind === 'any') return it.namespace === '##any' ? anything(it.check) : foreign();
      return element(local + it.name, it);
    }).flat();
  const mixed = (nodes) => [...nodes, ''].map((it) => maybe(pick(...TEXTS)) + it).join('');

  const element = (name, { type: typeName, isNillable }, declarations = '') => {
    const nil = isNillable && pick(true, false, false) ? ' xsi:nil="true"' : '';
    const withContent = (attributes, content) =>
      tag(name, declarations + attributes + nil, nil === '' ? content : '');
    const complex = /^T\d$/.test(typeName) ? types[typeName[1]] : undefined;
    if (complex !== undefined) {
      const isDerived = pick(false, false, true);
      const nodes = children(complex.content).concat(isDerived ? tag(`${local}z`, '', '6') : []);
      return withContent(
        maybe(` a="${textOfType(complex.attributeType).trim()}"`) +
          (complex.hasAnyAttribute ? foreignAttributes() : '') +
          (isDerived ? ` xsi:type="${global}D${typeName[1]}"${maybe(' w="7"')}` : ''),
        complex.isMixed ? mixed(nodes) : nodes.join(''),
      );
    }
    if (['', 'xs:int', 'xs:decimal'].includes(typeName) && pick(true, false, false)) {
      return withContent(pick(' xsi:type="xs:short"', ` xsi:type="${global}Count" u="8"`), '9');
    }
    if (typeName !== '') {
      return withContent(typeName === 'Text' ? maybe(' u="g"') : '', textOfType(typeName));
    }
    return withContent(foreignAttributes(), mixed(times(pick(0, 0, 1, 3), () => anything('lax'))));
  };

  // The prefix ns1 is one that the library would choose for the schema's own namespace.
  const declarations =
    ' xmlns:o="urn:o" xmlns:ns1="urn:clash" xmlns:xs="http://www.w3.org/2001/XMLSchema"' +
    ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"' +
    (uri === '' ? '' : ` xmlns${isDefault ? '' : ':t'}="${uri}"`);
  return element(`${global}r`, { type: 'T0' }, declarations);
}

// The one file that knows libxml2-wasm. It is an optional peer, and an ES module.
import { createRequire } from 'node:module';
import type * as Api from 'libxml2-wasm' with { 'resolution-mode': 'import' };
import type * as Bindings from 'libxml2-wasm/lib/libxml2.mjs' with { 'resolution-mode': 'import' };
import type { SchemaFile } from '../mapping/schema-files.js';
import type { XmlProblem } from '../xml/error.js';

const PACKAGE = 'libxml2-wasm';

/** Under this base, libxml2 asks us for the files that a schema names. */
const BASE_URL = 'xml-responses://schemas/';

const ERROR_LEVEL = 2;
const LONGEST_MESSAGE = 1000;

/** Gives at most `limit` problems of a document that our own parser has accepted. */
export type Validator = (text: string, limit: number) => XmlProblem[];

/** Throws at once if the package is not installed, without loading it. */
export function requireLibxml2(user: string): void {
  try {
    createRequire(__filename).resolve(PACKAGE);
  } catch (error) {
    // Where the question cannot be asked, as in an ES module bundle, loading gives the answer.
    if ((error as { code?: unknown }).code !== 'MODULE_NOT_FOUND') return;
    throw new TypeError(`${user} needs the package ${PACKAGE}; run npm install ${PACKAGE}`, {
      cause: error,
    });
  }
}

let loaded: Promise<Libxml2> | undefined;

export function loadLibxml2(): Promise<Libxml2> {
  // Bundlers must not follow these imports: the package may be missing, and cannot go into CommonJS.
  const load = (name: string): Promise<unknown> => import(/* webpackIgnore: true */ name);
  return (loaded ??= Promise.all([load(PACKAGE), load(`${PACKAGE}/lib/libxml2.mjs`)]).then(
    ([api, bindings]) => new Libxml2(api as typeof Api, bindings as typeof Bindings),
  ));
}

class Libxml2 {
  /** Serves the files of the schema that is being compiled, and nothing at any other time. */
  private readonly provider: Api.XmlBufferInputProvider;
  private readonly disposals = new FinalizationRegistry<() => void>((dispose) => dispose());
  private readonly collector: number;
  /** Filled by the collector during one validation. */
  private found = { problems: [] as XmlProblem[], limit: 0 };

  constructor(
    private readonly api: typeof Api,
    private readonly bindings: typeof Bindings,
  ) {
    this.provider = new api.XmlBufferInputProvider({});
    // The package's own collector finds an XPath for each problem, which takes quadratic time.
    const { addFunction } = bindings as unknown as {
      addFunction: (callback: (data: number, error: number) => void, signature: string) => number;
    };
    this.collector = addFunction((_data, error) => this.collect(error), 'vii');
  }

  /** Throws a TypeError with the file and the line if the schema has a fault. */
  compile(files: readonly [SchemaFile, ...SchemaFile[]]): Validator {
    const { api, provider } = this;
    this.ensureProvider();
    for (const { name, text } of files) provider.addBuffer(BASE_URL + name, Buffer.from(text));
    const main = api.XmlDocument.fromString(files[0].text, { url: BASE_URL + files[0].name });
    try {
      const schema = api.XsdValidator.fromDoc(main);
      const validator: Validator = (text, limit) => this.validate(schema, text, limit);
      this.disposals.register(validator, disposerOf(schema, main));
      return validator;
    } catch (error) {
      main.dispose();
      throw error instanceof api.XmlLibError ? compileError(error.details, files) : error;
    } finally {
      for (const { name } of files) provider.removeBuffer(BASE_URL + name);
    }
  }

  /** Providers are global. We leave those of the app alone, but the app may have removed ours. */
  private ensureProvider(): void {
    const { api, provider } = this;
    const url = `${BASE_URL}probe.xsd`;
    const schemaOf = (content: string): string =>
      `<schema xmlns="http://www.w3.org/2001/XMLSchema">${content}</schema>`;
    const probe = api.XmlDocument.fromString(schemaOf(`<include schemaLocation="${url}"/>`));
    provider.addBuffer(url, Buffer.from(schemaOf('')));
    try {
      api.XsdValidator.fromDoc(probe).dispose();
    } catch {
      if (!api.xmlRegisterInputProvider(provider)) {
        throw new TypeError(`${PACKAGE} has no room for another input provider`);
      }
    } finally {
      provider.removeBuffer(url);
      probe.dispose();
    }
  }

  private validate(schema: Api.XsdValidator, text: string, limit: number): XmlProblem[] {
    const { api, bindings } = this;
    let document: Api.XmlDocument;
    try {
      document = this.parse(text);
    } catch (error) {
      // libxml2 is stricter than our parser in a few things, such as the form of a namespace URI.
      if (!(error instanceof api.XmlParseError) || error.details.length === 0) throw error;
      return error.details.slice(0, limit).map(({ message, line }) => problemOf(message, line));
    }
    const { problems } = (this.found = { problems: [], limit });
    const context = bindings.xmlSchemaNewValidCtxt(pointerTo(schema));
    try {
      bindings.xmlSchemaSetValidStructuredErrors(context, this.collector, 0);
      if (bindings.xmlSchemaValidateDoc(context, pointerTo(document)) === 0) return [];
      if (problems.length > 0) return problems;
      throw new Error('libxml2 could not validate the document');
    } finally {
      bindings.xmlSchemaFreeValidCtxt(context);
      document.dispose();
    }
  }

  private parse(text: string): Api.XmlDocument {
    const { ParseOption, XmlDocument } = this.api;
    // The text is decoded already, and our parser has applied its limits.
    const option =
      ParseOption.XML_PARSE_NO_XXE |
      ParseOption.XML_PARSE_NONET |
      ParseOption.XML_PARSE_IGNORE_ENC |
      ParseOption.XML_PARSE_HUGE |
      ParseOption.XML_PARSE_BIG_LINES |
      ParseOption.XML_PARSE_COMPACT;
    // Our parser allows whitespace before the declaration. It is moved behind it, so lines stay.
    const prepared = text.replace(/^\ufeff?([ \t\r\n]+)(<\?xml\s[^>]*>)/, '$2$1');
    // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- the members are flags
    return XmlDocument.fromBuffer(Buffer.from(prepared), { encoding: 'utf-8', option });
  }

  private collect(error: number): void {
    const { problems, limit } = this.found;
    const { level, line, message } = this.bindings.XmlErrorStruct;
    if (problems.length >= limit || level(error) < ERROR_LEVEL) return;
    problems.push(problemOf(message(error), line(error)));
  }
}

/** Made apart from the validator, which must be free to be collected. */
function disposerOf(schema: Api.XsdValidator, main: Api.XmlDocument): () => void {
  return () => {
    schema.dispose();
    main.dispose();
  };
}

function pointerTo(object: object): number {
  return (object as { _ptr: number })._ptr;
}

function problemOf(given: string, line: number): XmlProblem {
  const message = given.trim();
  const isLong = message.length > LONGEST_MESSAGE;
  return {
    message: isLong ? `${message.slice(0, LONGEST_MESSAGE).toWellFormed()}…` : message,
    line: Math.max(line, 1),
  };
}

function compileError(
  details: readonly Api.ErrorDetail[],
  files: readonly SchemaFile[],
): TypeError {
  const first = details.find(({ level }) => level >= ERROR_LEVEL) ?? details[0];
  const file = files.find(({ name }) => BASE_URL + name === first?.file);
  const reason = first?.message.trim().replace(/\.$/, '') ?? 'it gives no reason';
  const remedy = [...(file?.remedies ?? [])].find(([uri]) => reason.includes(`{${uri}}`))?.[1];
  const place = file?.path === undefined ? '' : ` (in ${file.path}, line ${String(first?.line)})`;
  return new TypeError(
    `libxml2 cannot compile the schema, so nothing can be validated: ${reason}${remedy === undefined ? '' : `; ${remedy}`}${place}`,
  );
}

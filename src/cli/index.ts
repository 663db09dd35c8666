#!/usr/bin/env node
// The command `xml-responses`.
import { parseArgs } from 'node:util';
import { fromXsd, toTypeScript } from '../xsd/index.js';

const HELP = `Usage: xml-responses types FILE... --root NAME [--type NAME] [--lossless]

Prints TypeScript types for the data that fromXsd reads from an XML Schema's documents.

  FILE...      The XSD or WSDL, and a copy of each schema that it imports by URL
  --root NAME  The global element that is the document's root
  --type NAME  The root's global type, if the schema has no element for it
  --lossless   Include the keys that the option lossless adds
  -h, --help   Show this text

Example: xml-responses types order.xsd --root Order > order.d.ts
`;

const OPTIONS = {
  root: { type: 'string' },
  type: { type: 'string' },
  lossless: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

const WRONG_CALL = 2;

/** How `toTypeScript` starts the doc comment of a key whose type is `never`. */
const REFUSAL_MARK = '/** Cannot be read or written: ';

/** Returns what the command prints. */
function run(args: string[]): string {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const { help, root, ...rest } = values;
  const [command, ...files] = positionals;
  if (help === true) return HELP;
  if (command === undefined) throw new TypeError('Give a command: the only one is types');
  if (command !== 'types') {
    throw new TypeError(`Unknown command '${command}': the only one is types`);
  }
  if (files.length === 0) throw new TypeError('Give the path of the XSD');
  if (root === undefined) throw new TypeError('Give the name of the root element with --root');
  const types = toTypeScript(fromXsd(files, { root, ...rest }));
  warnOfRefusals(types);
  return types;
}

function warnOfRefusals(types: string): void {
  const [, first, ...others] = types.split(REFUSAL_MARK);
  if (first === undefined) return;
  const reason = first.slice(0, first.indexOf(' */'));
  const keys = others.length === 0 ? 'a key has' : `${others.length + 1} keys have`;
  process.stderr.write(`xml-responses: warning: ${keys} the type never. ${reason}\n`);
}

/** An error of `parseArgs` or `fromXsd`, on one line and in the words of the command. */
function lineOf({ message }: Error): string {
  return message
    .replace(/\. To specify a positional argument[^]*/, '')
    .replace(/fromXsd options\.|the option (?=type\b|lossless\b)/g, '--')
    .replace(/\s*\n\s*/g, ' ')
    .replace(/\.$/, '');
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  process.stdout.write(run(process.argv.slice(2)));
} catch (error) {
  if (!(error instanceof TypeError)) throw error;
  process.stderr.write(`xml-responses: ${lineOf(error)}. See xml-responses --help.\n`);
  process.exitCode = WRONG_CALL;
}

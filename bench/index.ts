// Usage: npm run bench -- [--only PART] [--ubl UBL-Invoice-2.1.xsd] [file.json ...]
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { benchBodies } from './bodies.js';
import { benchConversion } from './convert.js';
import { benchHttp } from './http.js';
import { benchMemory } from './memory.js';
import { benchReading } from './read.js';
import { benchStreamReading } from './read-stream.js';
import { benchGrowth } from './scale.js';
import { benchValidation } from './validate.js';
import { benchXsd } from './xsd.js';

async function main(): Promise<void> {
  const { values, positionals: files } = parseArgs({
    options: { only: { type: 'string', multiple: true }, ubl: { type: 'string' } },
    allowPositionals: true,
  });
  const parts = new Map<string, () => unknown>([
    ['convert', () => benchConversion(files)],
    ['scale', benchGrowth],
    ['read', benchReading],
    ['read-stream', benchStreamReading],
    ['bodies', benchBodies],
    ['validate', benchValidation],
    ['xsd', () => benchXsd(values.ubl)],
    ['http', benchHttp],
    ['memory', benchMemory],
  ]);
  const chosen = (values.only ?? [...parts.keys()]).map((name) => {
    const part = parts.get(name);
    if (part === undefined) throw new Error(`--only takes ${[...parts.keys()].join(', ')}`);
    return part;
  });
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model ?? 'unknown CPU'}\n`);
  for (const part of chosen) await part();
}

void main();

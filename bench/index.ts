// Usage: npm run bench -- [--only convert|scale|http|memory] [file.json ...]
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { benchConversion, benchScaling } from './convert.js';
import { benchHttp } from './http.js';
import { benchMemory } from './memory.js';

async function main(): Promise<void> {
  const { values, positionals: files } = parseArgs({
    options: { only: { type: 'string', multiple: true } },
    allowPositionals: true,
  });
  const parts = new Map<string, () => unknown>([
    ['convert', () => benchConversion(files)],
    ['scale', benchScaling],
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

import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

export const ROOT = join(__dirname, '../..');

/** Runs Node with no loader, and returns what it printed. */
export async function node(args, options = {}) {
  try {
    return (await promisify(execFile)(process.execPath, args, { cwd: ROOT, ...options })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** A folder inside the package, from which `xml-responses` resolves to the build. */
export function scratchFolder(t) {
  mkdirSync(join(ROOT, '.scratch'), { recursive: true });
  const folder = mkdtempSync(join(ROOT, '.scratch/test-'));
  t.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Type-checks and compiles with `tsc`, into `folder`/out. */
export async function compile(folder, files, options = {}) {
  const compilerOptions = {
    ...{ strict: true, target: 'ES2022', module: 'Node20', types: ['node'], skipLibCheck: true },
    ...{ rootDir: '.', outDir: 'out', ...options },
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const config = { compilerOptions, files: Object.keys(files) };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  await node([require.resolve('typescript/bin/tsc'), '-p', folder]);
  return join(folder, 'out');
}

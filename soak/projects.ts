import { execSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';

export const repository = path.resolve(__dirname, '..');

export interface SoakProject {
  readonly label: string;
  readonly folder: string;
  rightStatus(suite: string, testIndex: number): string | undefined;
}

/** The right verdicts of the word-count example's three tests under each sabotage. The third expects silence. */
const VERDICTS: Record<string, string[]> = {
  drop: ['failed', 'failed', 'passed'],
  duplicate: ['failed', 'failed', 'passed'],
  // Only the first sentence repeats a word, and so has an order to break.
  reorder: ['failed', 'passed', 'passed'],
  corrupt: ['failed', 'failed', 'passed'],
  delay: ['passed', 'passed', 'passed'],
  'delay-a-duplicate': ['failed', 'failed', 'passed'],
  'delay-for-ever': ['failed', 'failed', 'passed'],
};

function copyExample(name: string, parent: string): string {
  const folder = mkdtempSync(path.join(parent, `${name}-`));
  const source = path.join(repository, 'examples', name);
  execSync('npm run --silent build', { cwd: source, stdio: 'inherit' });
  cpSync(source, folder, { recursive: true, filter: (it) => !['node_modules', 'build'].includes(path.basename(it)) });
  symlinkSync(path.join(repository, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
  return folder;
}

/** An example whose test packages are there several times over. Every test must pass. */
export function soundProject(name: string, copies: number, parent: string): SoakProject {
  const folder = copyExample(name, parent);
  const tests = path.join(folder, 'src/system-test');
  for (let copy = 1; copy < copies; copy++) {
    cpSync(path.join(repository, 'examples', name, 'src/system-test'), path.join(tests, `copy-${copy}`), {
      recursive: true,
    });
  }
  return { label: name, folder, rightStatus: () => 'passed' };
}

/** The word-count example, with one suite for each sabotage. */
export function brokenProject(parent: string): SoakProject {
  const folder = copyExample('word-count', parent);
  const contents = `require(${JSON.stringify(path.join(__dirname, 'sabotage.ts'))}); require('./src/main.ts');`;
  buildSync({
    stdin: { contents, resolveDir: folder },
    bundle: true,
    platform: 'node',
    outfile: path.join(folder, 'dist/main.js'),
  });
  const descriptor = path.join(folder, 'word-count.descriptor.ts');
  writeFileSync(descriptor, readFileSync(descriptor, 'utf8').replace('inputs:', "shutdownTimeout: '1s',\n  inputs:"));

  const original = path.join(folder, 'src/system-test/counting.yml');
  const suite = readFileSync(original, 'utf8');
  rmSync(original);
  for (const name of Object.keys(VERDICTS)) {
    const text = suite
      .replace('name: counting', `name: ${name}`)
      .replace('- word-count\n', `- { name: word-count, environment: { SABOTAGE: ${name} } }\n`);
    writeFileSync(path.join(folder, `src/system-test/${name}.yml`), text);
  }
  return { label: 'broken word-count', folder, rightStatus: (name, index) => VERDICTS[name]?.[index] };
}

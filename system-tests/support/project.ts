import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { repository } from './cli';

export type Files = Record<string, string | Uint8Array>;

const created: string[] = [];

afterAll(() => {
  for (const folder of created) rmSync(folder, { recursive: true, force: true });
});

export function writeFiles(folder: string, files: Files): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
}

/** An empty folder that is removed when the test file ends. */
export function temporaryFolder(): string {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'system-test-project-')));
  created.push(folder);
  return folder;
}

/**
 * A user's project in a temporary folder, which sees this checkout's packages. It starts as a copy of `from`, a folder
 * given relative to the checkout.
 */
export function createProject(files: Files, from?: string): string {
  const folder = temporaryFolder();
  writeFiles(folder, { 'package.json': '{}' });
  if (from) {
    const filter = (source: string) => !['node_modules', 'build'].includes(path.basename(source));
    cpSync(path.resolve(repository, from), folder, { recursive: true, filter });
  }
  symlinkSync(path.join(repository, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
  writeFiles(folder, files);
  return folder;
}

import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { repository } from '../support/cli';

export const BUILD_TIMEOUT_MS = 600_000;

/** Runs `npm run build` in a folder of the checkout. Only the first time needs a network. */
export function build(folder: string): string {
  const cwd = path.join(repository, folder);
  const { status, stdout, stderr } = spawnSync('npm run build', { cwd, shell: true, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${folder} did not build:\n${stdout}${stderr}`);
  return cwd;
}

import { chmodSync, mkdtempSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { CreekError, messageOf } from '@creek-system-test/model';
import { isDead, thisProcess } from './owner';
import type { Watchdog } from './watchdog';

/** The name holds the owner, so that no folder is ever without one. */
const FOLDER_NAME = /^creek-([0-9a-f]{12})-(\d+)-([0-9a-f]+)-\w{6}$/;
/** Windows holds a killed process's files for a moment. */
const REMOVAL = { recursive: true, force: true, maxRetries: 5 };

function parentFolder(env: NodeJS.ProcessEnv): string {
  return path.resolve(env.TMPDIR || tmpdir());
}

/** One runtime's temporary folders, below one that is made on first use. */
export class TemporaryFolders {
  private root: string | undefined;

  constructor(
    private readonly env: NodeJS.ProcessEnv,
    private readonly watchdog: Watchdog,
  ) {}

  create(): string {
    const { machine, pid, started } = thisProcess();
    try {
      if (this.root === undefined) {
        this.root = mkdtempSync(path.join(parentFolder(this.env), `creek-${machine}-${pid}-${started}-`));
        this.watchdog.guard({ folder: this.root });
        // A folder may be given to another user, who must be able to get to it.
        chmodSync(this.root, 0o711);
      }
      return mkdtempSync(path.join(this.root, 'f'));
    } catch (error) {
      throw new CreekError({
        message: `Cannot make a temporary folder: ${messageOf(error)}`,
        hint: 'Set TMPDIR to a folder that can be written.',
      });
    }
  }

  async remove(): Promise<void> {
    if (this.root !== undefined) await rm(this.root, REMOVAL);
  }
}

/** Returns those that it removed. Another user's folders stay, as they cannot be removed. */
export async function removeAbandonedFolders(env: NodeJS.ProcessEnv): Promise<string[]> {
  const removed: string[] = [];
  for (const name of await readdir(parentFolder(env)).catch(() => [])) {
    const [, machine, pid, started] = FOLDER_NAME.exec(name) ?? [];
    if (!machine || !started || !isDead({ machine, pid: Number(pid), started })) continue;
    const folder = path.join(parentFolder(env), name);
    await rm(folder, REMOVAL).then(
      () => removed.push(folder),
      () => undefined,
    );
  }
  return removed;
}

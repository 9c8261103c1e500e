import { once } from 'node:events';
import path from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { isInside } from '../config/project-root';

/** An editor's save, a checkout or a build is many events. They are taken together once none has come for this long. */
const QUIET_MS = 120;
const IGNORED_NAME = /^(node_modules|__pycache__|\..*|.*~|#.*#|.*\.(log|tmp|sw[px]|pid)|.*___jb_\w+___|4913)$/;

/** The files that have changed below some folders. */
export class Changes {
  private readonly watcher: FSWatcher;
  private readonly watched: string[];
  private readonly changed = new Set<string>();
  private timer: NodeJS.Timeout | undefined;
  private wake: (() => void) | undefined;
  readonly ready: Promise<unknown>;

  constructor(folders: readonly string[], options: { isOutput(file: string): boolean; onError(error: unknown): void }) {
    this.watched = [...folders];
    this.watcher = watch([...folders], {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      ignored: (file) => !this.isWanted(path.normalize(file)) || options.isOutput(path.normalize(file)),
    });
    this.watcher.on('error', options.onError).on('all', (event, file) => {
      if (event === 'addDir' || event === 'unlinkDir') return;
      this.changed.add(file);
      clearTimeout(this.timer);
      this.timer = setTimeout(() => {
        this.timer = undefined;
        this.wake?.();
      }, QUIET_MS);
    });
    this.ready = once(this.watcher, 'ready').catch(() => undefined);
  }

  /** For what a suite needs from outside the folders watched so far. */
  add(paths: readonly string[]): void {
    for (const file of paths) {
      if (this.isWanted(file) || file.split(path.sep).includes('node_modules')) continue;
      this.watched.push(file);
      this.watcher.add(file);
    }
  }

  /** Waits for changes, and takes them. Empty once the signal has aborted. */
  async next(signal: AbortSignal): Promise<string[]> {
    if (!signal.aborted && (this.changed.size === 0 || this.timer)) {
      await new Promise<void>((resolve) => {
        const wake = (): void => {
          signal.removeEventListener('abort', wake);
          resolve();
        };
        this.wake = wake;
        signal.addEventListener('abort', wake);
      });
    }
    const files = signal.aborted ? [] : [...this.changed].sort();
    this.changed.clear();
    return files;
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    await this.watcher.close();
  }

  private isWanted(file: string): boolean {
    const namesBelow = (folder: string): string[] => path.relative(folder, file).split(path.sep);
    return this.watched.some(
      (folder) => isInside(file, folder) && !namesBelow(folder).some((name) => IGNORED_NAME.test(name)),
    );
  }
}

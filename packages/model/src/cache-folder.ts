import { homedir } from 'node:os';
import path from 'node:path';

/** Where the product keeps what it can fetch or make again. It may not exist yet. */
export function cacheFolder(env: NodeJS.ProcessEnv): string {
  if (env.CREEK_CACHE_DIR) return path.resolve(env.CREEK_CACHE_DIR);
  const platformFolder =
    process.platform === 'win32'
      ? (env.LOCALAPPDATA ?? path.join(homedir(), 'AppData', 'Local'))
      : path.join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  return path.join(env.XDG_CACHE_HOME || platformFolder, 'creek-system-test');
}

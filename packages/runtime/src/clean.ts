import { probeDocker } from './docker/probe';
import { removeAbandonedFolders } from './temporary-folders';

/** Removes what this machine's dead runs have left, and names each thing. It never touches those of a live run. */
export async function clean(env: NodeJS.ProcessEnv): Promise<{ removed: string[] }> {
  const removed = (await removeAbandonedFolders(env)).map((folder) => `folder ${folder}`);
  if ((await probeDocker(env)).usable) {
    const [{ connectEngine }, { sweep }] = await Promise.all([import('./docker/engine'), import('./docker/sweep')]);
    removed.unshift(...(await sweep((await connectEngine(env)).docker)));
  }
  return { removed };
}

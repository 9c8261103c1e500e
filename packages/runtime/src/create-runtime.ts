import type { RuntimeKind } from '@creek-system-test/model';
import type { Runtime } from './runtime';
import { removeAbandonedFolders } from './temporary-folders';

/** Also removes what runs that were killed have left behind. */
export async function createRuntime(kind: RuntimeKind, env: NodeJS.ProcessEnv): Promise<Runtime> {
  await removeAbandonedFolders(env);
  if (kind === 'docker') return (await import('./docker/docker-runtime')).DockerRuntime.create(env);
  return new (await import('./process/process-runtime')).ProcessRuntime(env);
}

/** Starts the heavy imports. A failure shows again, with its context, in `createRuntime`. */
export function preloadRuntime(kind: RuntimeKind): void {
  if (kind === 'docker') import('./docker/docker-runtime').catch(() => undefined);
}

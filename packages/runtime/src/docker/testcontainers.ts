import { createRequire } from 'node:module';
import type * as Testcontainers from 'testcontainers';
import type * as Credentials from 'testcontainers/build/container-runtime/auth/get-auth-config';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGABRT', 'SIGALRM', 'SIGUSR2'] as const;

const load = createRequire(__filename);

/**
 * Loading Testcontainers installs signal handlers for its lock file. They kill the process when they find themselves
 * alone, which is the case just after a `once` handler has begun to clean up.
 */
function loadWithoutSignalHandlers(): typeof Testcontainers {
  const before = new Set(SIGNALS.flatMap((signal) => process.listeners(signal)));
  const library = load('testcontainers') as typeof Testcontainers;
  for (const signal of SIGNALS) {
    for (const listener of process.listeners(signal)) if (!before.has(listener)) process.off(signal, listener);
  }
  return library;
}

export const { getContainerRuntimeClient, getReaper, ImageName, TestContainers } = loadWithoutSignalHandlers();

/** A registry's credentials, from Docker's config and its helpers. */
export const { getAuthConfig } = load(
  'testcontainers/build/container-runtime/auth/get-auth-config',
) as typeof Credentials;

export { clean } from './clean';
export { createRuntime, preloadRuntime } from './create-runtime';
export { probeDocker } from './docker/probe';
export type * from './runtime';
export { canConnect, listen } from './sockets';

import { Chalk, type ChalkInstance } from 'chalk';

export type Colours = ChalkInstance;

export const noColours: Colours = new Chalk({ level: 0 });

/** NO_COLOR wins over FORCE_COLOR, which wins over what the stream is. */
export function coloursFor(isTerminal: boolean, env: NodeJS.ProcessEnv): Colours {
  if (env.NO_COLOR) return noColours;
  const forced = env.FORCE_COLOR === undefined ? undefined : !['0', 'false'].includes(env.FORCE_COLOR);
  return (forced ?? (isTerminal && env.TERM !== 'dumb')) ? new Chalk({ level: 1 }) : noColours;
}

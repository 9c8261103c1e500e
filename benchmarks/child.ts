import { spawn } from 'node:child_process';

export interface Child {
  /** Resolves with all its output once it has ended. Rejects if that was with another exit code. */
  ended(code?: number | null): Promise<string>;
  /** Resolves when the text is next printed, after the place where the last call found its own. */
  printed(text: string): Promise<void>;
  stop(signal: NodeJS.Signals): Promise<void>;
}

const running = new Set<Child>();

export function start(command: readonly string[], options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}): Child {
  const [file = '', ...args] = command;
  const spawned = spawn(file, args, {
    cwd: options.cwd,
    env: { ...process.env, ...options.env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let output = '';
  let searched = 0;
  let look = (): void => undefined;
  for (const stream of [spawned.stdout, spawned.stderr]) {
    stream.setEncoding('utf8').on('data', (chunk: string) => {
      output += chunk;
      look();
    });
  }
  spawned.on('error', (error) => (output += error.message));
  const closed = new Promise<number | null>((resolve) => spawned.on('close', resolve)).finally(() =>
    running.delete(child),
  );
  const failure = (what: string): Error => new Error(`${file} ${what}:\n${output.slice(-4000)}`);

  const child: Child = {
    async ended(code = 0) {
      if ((await closed) !== code) throw failure(`ended with ${await closed}, not ${code}`);
      return output;
    },
    printed: (text) =>
      new Promise((resolve, reject) => {
        look = () => {
          const at = output.indexOf(text, searched);
          if (at < 0) return;
          searched = at + text.length;
          look = () => undefined;
          resolve();
        };
        look();
        void closed.then(() => reject(failure(`ended without printing "${text}"`)));
      }),
    async stop(signal) {
      spawned.kill(signal);
      await closed;
    },
  };
  running.add(child);
  return child;
}

export async function stopAll(): Promise<void> {
  await Promise.all([...running].map((child) => child.stop('SIGTERM')));
}

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { RunningCli } from '../support/cli';
import { createProject, type Files } from '../support/project';

export const RESULTS = 'build/test-results/system-test';

const expectation = (expected: number) => `expectations: [!trial/value@1 { actual: 1, expected: ${expected} }]`;

export const passing = (name = 'passes') => `  - name: ${JSON.stringify(name)}\n    ${expectation(1)}\n`;
export const failing = (name = 'fails') => `  - name: ${JSON.stringify(name)}\n    ${expectation(2)}\n`;
export const acting = (action: string) => `${passing(action)}    inputs: [!trial/act@1 { do: ${action} }]\n`;

export function suite(name: string, ...tests: string[]): string {
  return `name: ${JSON.stringify(name)}\nservices: [idle]\ntests:\n${tests.join('')}`;
}

/** `tests` go below src/system-test. */
export function trialProject(tests: Files, others: Files = {}): string {
  const files = Object.entries(tests).map(([name, content]) => [`src/system-test/${name}`, content]);
  return createProject({ ...Object.fromEntries(files), ...others }, 'system-tests/cli/fixture');
}

export const read = (...parts: string[]) => readFileSync(path.join(...parts), 'utf8');

export const reportsIn = (cwd: string) =>
  readdirSync(path.join(cwd, RESULTS))
    .filter((name) => /\.(xml|json)$/.test(name) && !name.startsWith('.'))
    .sort();

/** Output without what differs from run to run. */
export function steady(output: string, cwd: string): string {
  return output
    .replaceAll(cwd, '<project>')
    .replace(/\b\d+(\.\d)? m?s\b/g, '<time>')
    .replace(/^ {2}… .*\n/gm, '')
    .replace(/^( +at ).*(\n +at .*)*/gm, '$1<frames>');
}

/** The services that were ever started in the project and still run. */
export function runningServices(cwd: string): number[] {
  const pids = read(cwd, 'service/started.txt').trim().split('\n').map(Number);
  return pids.filter((pid) => {
    try {
      const stat = `/proc/${pid}/stat`;
      return process.kill(pid, 0) && !(existsSync(stat) && /\) Z /.test(read(stat)));
    } catch {
      return false;
    }
  });
}

/** Ends a command that a failed test has left running. */
export function endAfterTest(): (cli: RunningCli) => RunningCli {
  const started: RunningCli[] = [];
  afterEach(() => started.splice(0).forEach(({ child }) => child.kill('SIGKILL')));
  return (cli) => (started.push(cli), cli);
}

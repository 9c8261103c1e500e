import { createProject, type Files } from '../support/project';

export const descriptor = (name: string, input: string, output: string): string => `
import { defineService } from 'creek-system-test';
import { ownedInput, ownedOutput } from 'creek-system-test/kafka';

export default defineService({
  name: '${name}',
  command: ['node', 'main.js'],
  inputs: [ownedInput('${input}', { key: 'string', value: 'json' })],
  outputs: [ownedOutput('${output}', { key: 'string', value: 'json' })],
});
`;

/** A project with one service, which is never started, and these files under tests/. */
export function projectWith(files: Files): string {
  const tests = Object.entries(files).map(([name, content]) => [`tests/${name}`, content]);
  return createProject({ 'echo.descriptor.ts': descriptor('echo', 'in', 'out'), ...Object.fromEntries(tests) });
}

export function lines(...text: string[]): string {
  return `${text.join('\n')}\n`;
}

export function suite(...tests: string[]): string {
  return lines('name: echoes', 'services: [echo]', 'tests:', ...tests);
}

export function expected(...rest: string[]): string {
  return lines('!creek/kafka-topic@1', 'topic: out', ...rest);
}

/** A package whose one test has each of these files, given with their extensions, as an expectation. */
export function expecting(files: Files): Files {
  const names = Object.keys(files).filter((name) => /\.ya?ml$/i.test(name));
  return {
    'suite.yml': suite('  - name: echoes a record', '    expectations:', ...names.map((name) => `      - ${name}`)),
    ...Object.fromEntries(Object.entries(files).map(([name, content]) => [`expectations/${name}`, content])),
  };
}

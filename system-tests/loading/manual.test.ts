import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expectExitCode, repository, runCli } from '../support/cli';
import { createProject } from '../support/project';

const DESCRIPTOR = `
import { defineService } from 'creek-system-test';
import { ownedInput, ownedOutput } from 'creek-system-test/kafka';

export default defineService({
  name: 'shop',
  command: ['node', 'main.js'],
  inputs: [ownedInput('orders', { key: 'string', value: 'json' })],
  outputs: [ownedOutput('receipts', { key: 'string', value: 'json' })],
});
`;

test('the files shown in the page on test files are a valid package', async () => {
  const page = readFileSync(path.join(repository, 'docs/test-files.md'), 'utf8');
  const shown = [...page.matchAll(/^`(\S+)`:\n\n```\w+\n([^`]*)```/gm)];
  const files = Object.fromEntries(shown.map(([, name, text]) => [`src/system-test/${name}`, text]));
  const cwd = createProject({ ...files, 'shop.descriptor.ts': DESCRIPTOR });

  const validated = await runCli(['validate'], { cwd });
  expectExitCode(validated, 0);
  expect(validated.output).toContain('4 suites, 6 tests.');
  expect((await runCli(['list'], { cwd })).output).toContain('totals an order [item=tea, price=9.90]');
});

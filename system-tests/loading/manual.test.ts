import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expectExitCode, repository, runCli } from '../support/cli';
import { createProject } from '../support/project';
import { descriptor } from './project';

test('the files shown in the page on test files are a valid package', async () => {
  const page = readFileSync(path.join(repository, 'docs/test-files.md'), 'utf8');
  const shown = [...page.matchAll(/^`(\S+)`:\n\n```\w+\n([^`]*)```/gm)];
  const files = Object.fromEntries(shown.map(([, name, text]) => [`src/system-test/${name}`, text]));
  const cwd = createProject({ ...files, 'shop.descriptor.ts': descriptor('shop', 'orders', 'receipts') });

  const validated = await runCli(['validate'], { cwd });
  expectExitCode(validated, 0);
  expect(validated.output).toContain('4 suites, 6 tests.');
  expect((await runCli(['list'], { cwd })).output).toContain('totals an order [item=tea, price=9.90]');
});

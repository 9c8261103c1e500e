import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expectExitCode, repository } from '../support/cli';
import { runtimes } from '../support/environment';
import { createProject } from '../support/project';
import { expectAllPassed, expectOutcome, runProject } from '../support/relay-project';

describe.each(runtimes)('under the %s runtime', (runtime) => {
  test('the bank example passes', async () => {
    const run = await runProject(createProject({}, 'examples/bank'), ['--runtime', runtime]);
    expectExitCode(run, 0);
    expectAllPassed([...run.testsOf('payments'), ...run.testsOf('alerts')]);
  });

  test('the word-count example passes, and a copy of its suite with a wrong value fails', async () => {
    const suite = readFileSync(path.join(repository, 'examples/word-count/src/system-test/counting.yml'), 'utf8');
    const wrong = suite.replace('name: counting', 'name: wrong').replace('be, value: 3', 'be, value: 4');
    const project = createProject({ 'src/system-test/wrong.yml': wrong }, 'examples/word-count');
    const run = await runProject(project, ['--runtime', runtime]);
    expectExitCode(run, 1);
    expectAllPassed(run.testsOf('counting'));
    expectOutcome(run.testsOf('wrong')[1], 'failed', 'No record on "word-counts" matches this one');
  });
});

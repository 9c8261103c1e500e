import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { repository } from '../support/cli';
import { writeFiles } from '../support/project';
import {
  acting,
  failing,
  passing,
  read,
  reportsIn,
  RESULTS,
  runningServices,
  suite,
  trialProject,
} from './trial-project';

const entry = (name: string) => JSON.stringify(path.join(repository, 'dist', name));

function node(cwd: string, ...args: string[]) {
  const env = { ...process.env, FORCE_COLOR: undefined, JEST_WORKER_ID: undefined };
  return new Promise<{ stdout: string; stderr: string }>((resolve) => {
    execFile(process.execPath, args, { cwd, env }, (_, stdout, stderr) => resolve({ stdout, stderr }));
  });
}

async function jestIn(cwd: string, ...args: string[]) {
  const { stdout, stderr } = await node(cwd, require.resolve('jest/bin/jest'), '--json', '--transform={}', ...args);
  if (stdout === '') throw new Error(stderr);
  const report = JSON.parse(stdout);
  const tests: any[] = report.testResults.flatMap((file: any) => file.assertionResults);
  return { report, tests, statuses: Object.fromEntries(tests.map((test) => [test.fullName, test.status])) };
}

const TESTS = {
  'a.yml': suite('a', passing(), failing(), `${passing('is off')}    disabled: { reason: not yet }\n`),
  'b.yml': suite('b', passing('one'), acting('breakTeardown')),
};

test('runSuites() resolves with the results, rejects only where nothing could run, and leaves the process be', async () => {
  const cwd = trialProject(TESTS);
  const script = `import { runSuites } from ${entry('index.mjs')};
    const attempts = [{ env: { SAY: 'a;B=c' } }, { testDirectory: 'none' }, { jobz: 2 }, { testName: /a/ }, { jobs: 0 }];
    const outcomes = await Promise.all(attempts.map((options) => runSuites(options).catch((error) => error.message)));
    console.log(JSON.stringify(outcomes));`;
  const { stdout, stderr } = await node(cwd, '--input-type=module', '-e', script);
  const durationMs = expect.any(Number);
  expect(JSON.parse(stdout)).toEqual([
    {
      passed: false,
      suites: [
        {
          name: 'a',
          status: 'failed',
          tests: [
            { name: 'passes', status: 'passed', durationMs },
            { name: 'fails', status: 'failed', durationMs, message: expect.stringMatching(/a.yml:7:58[^]*\| a;B=c/) },
            { name: 'is off', status: 'skipped', durationMs, message: 'not yet' },
          ],
        },
        { name: 'b', status: 'errored', tests: expect.any(Array), message: expect.stringContaining('would not close') },
      ],
    },
    expect.stringContaining('none does not exist'),
    'error: The options object has no "jobz". Did you mean "jobs"?',
    'error: The options object: testName must be text or a list of texts.',
    expect.stringContaining('--jobs takes a whole number'),
  ]);
  expect(stderr).toContain('✗ fails');
});

test('when the caller is killed, the run tears down and reports', async () => {
  const cwd = trialProject({ 'a.yml': suite('a', acting('hang')) });
  const caller = spawn(process.execPath, ['-e', `require(${entry('index.js')}).runSuites()`], { cwd });
  let text = '';
  caller.stderr.on('data', (chunk) => (text += chunk).includes('hanging') && caller.kill('SIGKILL'));
  // The run shares the caller's standard error, which therefore closes only when both have ended.
  await once(caller, 'close');
  expect(read(cwd, RESULTS, 'TEST-a.xml')).toContain('The run was interrupted');
  expect(runningServices(cwd)).toEqual([]);
});

describe('under Jest', () => {
  const describing = (options: object) => `require(${entry('jest.js')}).describeSuites(${JSON.stringify(options)});`;

  test('two workers run side by side, under fake timers, each YAML test a Jest test', async () => {
    const cwd = trialProject(TESTS, {
      'a.test.js': `jest.useFakeTimers(); ${describing({ includeSuites: 'a' })}`,
      'b.test.js': describing({ includeSuites: 'b' }),
    });
    const { report, tests, statuses } = await jestIn(cwd, '--maxWorkers=2', '--no-cache');
    expect(statuses).toEqual({
      'a passes': 'passed',
      'a fails': 'failed',
      'a is off': 'pending',
      'b one': 'passed',
      'b breakTeardown': 'passed',
    });
    expect(tests.find(({ title }) => title === 'fails').failureMessages[0]).toMatch(/a.yml:7:58: failure: The value/);
    expect(report.testResults.find(({ name }: any) => name.endsWith('b.test.js'))).toMatchObject({
      status: 'failed',
      message: expect.stringContaining('it would not close'),
    });
    expect(reportsIn(cwd)).toEqual(['TEST-a.xml', 'TEST-b.xml']);
  });

  test('-t runs only the chosen tests, without injected globals too, and no handle stays open', async () => {
    const cwd = trialProject(TESTS);
    writeFiles(cwd, { 'all.test.js': `require('@jest/globals').describe('outer', () => { ${describing({})} });` });
    const { report, tests } = await jestIn(cwd, '--injectGlobals=false', '--detectOpenHandles', '-t', '^outer b one');
    expect(tests.filter(({ status }) => status !== 'pending')).toMatchObject([{ title: 'one', status: 'passed' }]);
    expect(report).toMatchObject({ success: true, openHandles: [] });
    expect(reportsIn(cwd)).toEqual(['TEST-b.xml']);
    expect(read(cwd, RESULTS, 'TEST-b.xml')).toContain('tests="1"');
  });

  test('a load error fails the test file, and a test that --fail-fast left out does not pass', async () => {
    const cwd = trialProject(TESTS, {
      'fast.test.js': describing({ failFast: true }),
      'none.test.js': describing({ testDirectory: 'none' }),
    });
    const { report, statuses } = await jestIn(cwd, '--runInBand');
    expect(statuses).toMatchObject({ 'a passes': 'passed', 'b one': 'failed' });
    expect(report.testResults.find(({ name }: any) => name.endsWith('none.test.js')).message).toContain(
      'does not exist',
    );
  });
});

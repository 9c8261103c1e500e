import { expectExitCode, runCli, startCli } from '../support/cli';
import {
  acting,
  endAfterTest,
  failing,
  passing,
  read,
  RESULTS,
  runningServices,
  suite,
  trialProject,
} from './trial-project';

const keep = endAfterTest();

test.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
] as const)('%s in a test tears down, reports, updates nothing and exits with %d', async (signal, code) => {
  const first = suite('a', failing(), acting('hang'));
  const cwd = trialProject({ 'a.yml': first, 'b.yml': suite('b', passing()) });
  const cli = keep(startCli(['--update'], { cwd }));
  await cli.printed(/hanging/);
  cli.child.kill(signal);
  const result = await cli.finished;
  expectExitCode(result, code);
  expect(result.stdout).toMatch(/, interrupted\n[^]*--update changed nothing: the run was interrupted/);
  expect(read(cwd, RESULTS, 'TEST-a.xml')).toContain('tests="2" failures="1" errors="1"');
  expect(read(cwd, 'src/system-test/a.yml')).toBe(first);
  expect(runningServices(cwd)).toEqual([]);
});

test('a signal ends a load that never would', async () => {
  const slow = `console.log('loading'); await new Promise(() => setInterval(() => {}, 1000)); export {};`;
  const cli = keep(
    startCli([], { cwd: trialProject({ 'a.yml': suite('a', passing()) }, { 'a.descriptor.ts': slow }) }),
  );
  await cli.printed(/loading/);
  cli.child.kill('SIGINT');
  expectExitCode(await cli.finished, 130);
});

test('a second Ctrl-C leaves without waiting for the teardown', async () => {
  const cwd = trialProject({ 'a.yml': suite('a', acting('hangTeardown'), acting('hang')) });
  const cli = keep(startCli([], { cwd, env: { npm_command: undefined } }));
  await cli.printed(/hanging/);
  cli.child.kill('SIGINT');
  await cli.printed(/teardown hangs/);
  cli.child.kill('SIGINT');
  const result = await cli.finished;
  expectExitCode(result, 130);
  expect(result.stdout).not.toContain('Suites:');
});

test('when nobody reads the output any more, the run stops and tears down', async () => {
  const cwd = trialProject({ 'a.yml': suite('a', acting('hang')) });
  const cli = keep(startCli(['--verbose', '--env', 'CHATTER=1'], { cwd }));
  await cli.printed(/hanging/);
  cli.child.stdout!.destroy();
  expect(await cli.finished).toMatchObject({ code: 141, stderr: '' });
  expect(read(cwd, RESULTS, 'TEST-a.xml')).toContain('The run was interrupted');
  expect(runningServices(cwd)).toEqual([]);
});

test('handles that an extension left open do not keep the process, and all output is written first', async () => {
  const many = Array.from({ length: 300 }, (_, index) => passing(`${index} ${'long '.repeat(200)}`));
  const result = await runCli([], { cwd: trialProject({ 'a.yml': suite('a', acting('leak'), ...many) }) });
  expectExitCode(result, 0);
  expect(result.stdout).toContain('Tests:   301 passed');
});

test.each([
  ['throwLater', 'nobody catches this'],
  ['reject', 'nobody handles this'],
])('what an extension leaves uncaught (%s) is an error, with teardown', async (action, message) => {
  const cwd = trialProject({ 'a.yml': suite('a', acting(action)) });
  const result = await runCli([], { cwd });
  expectExitCode(result, 1);
  expect(
    result.stdout.match(new RegExp(`trial-extension.ts:\\d+:\\d+: error: Uncaught error: ${message}`, 'g')),
  ).toHaveLength(1);
  expect(runningServices(cwd)).toEqual([]);
});

test('a descriptor that awaits what nothing can settle is an error, not a silent exit', async () => {
  const cwd = trialProject(
    { 'a.yml': suite('a', passing()) },
    { 'a.descriptor.ts': 'await new Promise(() => {}); export {};' },
  );
  const result = await runCli([], { cwd });
  expectExitCode(result, 2);
  expect(result.stderr).toContain('nothing can settle');
});

test('a descriptor that calls process.exit(0) is no pass', async () => {
  const cwd = trialProject({ 'a.yml': suite('a', passing()) }, { 'a.descriptor.ts': 'process.exit(0);' });
  expect(await runCli([], { cwd })).toMatchObject({ code: 2, stderr: expect.stringContaining('ended the process') });
});

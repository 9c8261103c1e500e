import { execFile } from 'node:child_process';
import { bin, expectExitCode, runCli, startCli } from '../support/cli';
import { writeFiles } from '../support/project';
import { acting, endAfterTest, failing, passing, steady, suite, trialProject } from './trial-project';

const keep = endAfterTest();

const ORDER = `!trial/value@1
actual: { id: '7', items: [{ price: 10.5 }], state: open, extra: true }
expected:
  id: 7
  items:
    - price: !gt 11
  state: paid
  customer: Ada
`;

test('each kind of outcome is shown', async () => {
  const cwd = trialProject({
    'a.yml': suite(
      'orders',
      passing(),
      '  - name: differs\n    expectations: [order]\n',
      acting('throw'),
      `${passing('is off')}    disabled: { reason: not yet }\n`,
    ),
    'b.yml': suite('crash', passing('one'), passing('two')).replace(
      '[idle]',
      '[{ name: idle, environment: { EXIT: 3, SAY: no database } }]',
    ),
    'c.yml': suite('teardown', acting('breakTeardown')),
    'd.yml': `${suite('off', passing())}disabled: { reason: too slow }\n`,
    'expectations/order.yml': ORDER,
  });
  const result = await runCli([], { cwd });
  expectExitCode(result, 1);
  expect(result.stderr).toBe('');
  expect(steady(result.stdout, cwd)).toMatchSnapshot();
});

test('a passing run says little, names its seed, and has colours only when asked', async () => {
  const cwd = trialProject({ 'a.yml': `${suite('orders', passing())}vars: { id: !var random.uuid }\n` });
  const plain = await runCli(['--seed', 'abc'], { cwd });
  expectExitCode(plain, 0);
  expect(steady(plain.output, cwd)).toMatchSnapshot();
  expect((await runCli([], { cwd, env: { FORCE_COLOR: '1' } })).stdout).toContain('\x1b[32m✓\x1b[39m passes');
});

test("users' text stays text, and the printed command reruns exactly what failed", async () => {
  const name = `it's $(odd) [1]\x1b[2J\n"é"`;
  const cwd = trialProject({
    "a b/c++ 'x'.yml": suite('odd\x07', passing(`${name}!`), failing(name)),
    'other.yml': suite('other', passing(name)),
  });
  const first = await runCli(['--verbose', '--env', 'SAY=\x1b]0;title\x07\x1b[31mred', '--shard', '1/1'], { cwd });
  expectExitCode(first, 1);
  expect(first.output).toContain('  [idle-0] \\x1b]0;title\\x07red\n');
  expect(first.output).not.toMatch(/(?!\n)\p{Cc}/u);

  const [, command] = /To rerun what failed:\n {2}npx creek-system-test (.*)\n/.exec(first.stdout) ?? [];
  const again = await new Promise<string>((resolve) => {
    execFile('sh', ['-c', `"$0" "$1" ${command}`, process.execPath, bin], { cwd }, (_, stdout) => resolve(stdout));
  });
  expect(again).toContain('Suites:  1 failed\nTests:   1 failed\n');
});

test('with several jobs, suites run side by side and the lines of each stay together', async () => {
  const cwd = trialProject({
    'a.yml': suite('slow', passing('first'), acting('awaitGate')),
    'b.yml': suite('quick', passing('one'), passing('two')),
  });
  const cli = keep(startCli(['--jobs', '2', '--verbose'], { cwd }));
  await cli.printed(/\[slow › idle-0\] creek/);
  await cli.printed(/✓ two/);
  writeFiles(cwd, { gate: '' });
  const result = await cli.finished;
  expectExitCode(result, 0);
  expect(steady(result.stdout, cwd).replace(/^ {2}\[.*\n/gm, '')).toContain(`
quick  src/system-test/b.yml
  ✓ one (<time>)
  ✓ two (<time>)

slow  src/system-test/a.yml
  ✓ first (<time>)
  ✓ awaitGate (<time>)
`);
});

import { existsSync, mkdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { expectExitCode, runCli } from '../support/cli';
import { writeFiles } from '../support/project';
import { acting, failing, passing, read, reportsIn, RESULTS, suite, trialProject } from './trial-project';

test('several reporters work at once, and JUnit files are always written', async () => {
  const cwd = trialProject({ 'a.yml': suite('../same', passing(), failing()), 'b.yml': suite('../same', passing()) });
  const result = await runCli(['--reporter', 'json', '--reporter', 'github'], { cwd, env: { GITHUB_WORKSPACE: cwd } });
  expectExitCode(result, 1);
  expect(result.stdout).toMatch(
    /^::error file=src\/system-test\/a.yml,line=7,col=58,title=..\/same › fails::The value differs%0A[^\n]*\n$/,
  );
  expect(result.stderr).toContain('Tests:   1 failed, 2 passed');
  expect(reportsIn(cwd)).toEqual(['TEST-_._same-2.xml', 'TEST-_._same.xml', 'results.json']);
  expect(read(cwd, RESULTS, 'TEST-_._same.xml')).toMatch(
    /tests="2" failures="1"[^]*<failure message="The value differs"[^]*<system-out>.*\ncreek.lifecycle/,
  );
  const failure = { status: 'failed', message: expect.stringContaining('a.yml:7:58: failure: The value differs') };
  expect(JSON.parse(read(cwd, RESULTS, 'results.json'))).toMatchObject({
    version: 1,
    passed: false,
    runtime: 'process',
    suites: [{ name: '../same', tests: [{ name: 'passes', status: 'passed' }, failure] }, { status: 'passed' }],
  });
});

test('a reporter that cannot write fails the run, and the others still report', async () => {
  const cwd = trialProject({ 'a.yml': suite('a', passing()) });
  mkdirSync(path.join(cwd, RESULTS, 'results.json/in-the-way'), { recursive: true });
  const result = await runCli(['--reporter', 'console,json'], { cwd });
  expectExitCode(result, 1);
  expect(result.stdout).toMatch(/✓ passes[^]*ERRORED The run\n\nerror: The json reporter failed: /);
  expect(read(cwd, RESULTS, 'TEST-a.xml')).toContain('<testcase name="passes"');
});

test('shards share a folder, and nothing of an earlier run outlives a later one, even a load error', async () => {
  const cwd = trialProject(
    { 'a.yml': suite('same', passing('a')), 'b.yml': suite('same', passing('b')) },
    { [`${RESULTS}/TEST-theirs.xml`]: '' },
  );
  const shards = await Promise.all(['1/3', '2/3', '3/3'].map((shard) => runCli(['--shard', shard], { cwd })));
  for (const shard of shards) expectExitCode(shard, 0);
  expect(shards.map(({ stdout }) => stdout.match(/✓ \w+|is empty/g))).toEqual([['✓ a'], ['✓ b'], ['is empty']]);
  expect(reportsIn(cwd)).toEqual(['TEST-same-2.xml', 'TEST-same.xml', 'TEST-theirs.xml']);

  rmSync(path.join(cwd, 'src/system-test/b.yml'));
  writeFiles(cwd, { 'src/system-test/a.yml': suite('same', passing()).replace('idle', 'idel') });
  const broken = await runCli(['--reporter', 'github'], { cwd, env: { GITHUB_WORKSPACE: cwd } });
  expectExitCode(broken, 2);
  expect(broken.stdout).toMatch(/^::error file=src\/system-test\/a.yml,line=2,.*Unknown service "idel"/);
  expect(reportsIn(cwd)).toEqual(['TEST-theirs.xml']);
  expect(existsSync(path.join(cwd, RESULTS, 'logs'))).toBe(false);
});

test('passwords appear in no output', async () => {
  const quoted = `${failing()}    notes: s3cret-one s3cret-three\n`;
  const cwd = trialProject({ 'a.yml': suite('a', acting('tellSecret'), acting('addSecret'), quoted) });
  const env = { CREEK_KAFKA_SASL_USERNAME: 'me', CREEK_KAFKA_SASL_PASSWORD: 's3cret-one' };
  const args = ['--reporter', 'console,json,github', '--verbose', '--env', 'SAY=s3cret-one'];
  args.push('--kafka-bootstrap', '127.0.0.1:1', '--schema-registry-url', 'http://me:s3cret%2Ftwo@127.0.0.1:1');
  const [run, echo] = await Promise.all([runCli(args, { cwd, env }), runCli([...args, '-eo'], { cwd, env })]);
  expectExitCode(run, 1);
  expect(run.stdout).toContain('the password is ***');
  expect(run.stdout).toContain('http://me:***@127.0.0.1:1');
  expect(run.stdout).toContain('notes: *** ***');
  expect(echo.stdout).toContain('Kafka SASL: plain as me');
  const files = ['TEST-a.xml', 'results.json', 'logs/a/idle-0.log'].map((name) => read(cwd, RESULTS, name));
  for (const text of [run.output, echo.output, ...files]) expect(text).not.toContain('s3cret');
});

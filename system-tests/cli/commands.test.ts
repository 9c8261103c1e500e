import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { expectExitCode, runCli } from '../support/cli';
import { temporaryFolder, writeFiles } from '../support/project';
import { acting, failing, passing, read, steady, suite, trialProject } from './trial-project';

test('list and validate start nothing', async () => {
  const cwd = trialProject({
    'a.yml': suite('first', passing('one'), `${passing('two')}    disabled: { reason: not yet }\n`),
    'more/b.yml': suite('second', failing('three')),
  });
  const [listed, valid] = await Promise.all([runCli(['list'], { cwd }), runCli(['validate'], { cwd })]);
  expectExitCode(listed, 0);
  expect(listed.output).toMatchSnapshot();
  expect(valid).toMatchObject({ code: 0, output: '✓ Valid: 2 suites, 3 tests.\n' });
  expect(['build', 'service/started.txt'].filter((name) => existsSync(path.join(cwd, name)))).toEqual([]);
});

test("schema covers the config's extensions", async () => {
  const cwd = trialProject({});
  expectExitCode(await runCli(['schema'], { cwd }), 0);
  expect(read(cwd, 'build/schemas/input.schema.json')).toContain('trial/act@1');
  const settings = JSON.parse(read(cwd, 'build/schemas/vscode-settings.json'));
  expect(settings['yaml.customTags']).toContain('!trial/value@1 mapping');
  expect(Object.keys(settings['yaml.schemas']).map((file) => existsSync(path.join(cwd, file)))).not.toContain(false);
});

test('doctor says what to install where nothing is usable', async () => {
  const cwd = temporaryFolder();
  const env = { PATH: cwd, JAVA_HOME: undefined, KAFKA_HOME: undefined, DOCKER_HOST: `unix://${cwd}/none.sock` };
  const result = await runCli(['doctor'], { cwd, env });
  expectExitCode(result, 1);
  expect(result.stdout).toMatch(/✗ docker runtime[^]*hint: .*Docker[^]*✗ process runtime[^]*hint: .*Java/);
});

describe('init', () => {
  test('writes a project that is valid in an empty folder, and nothing a second time', async () => {
    const cwd = temporaryFolder();
    expect(steady((await runCli(['init'], { cwd })).output, cwd)).toMatchSnapshot();
    expect(await runCli(['validate'], { cwd })).toMatchObject({ code: 0, output: '✓ Valid: 1 suite, 1 test.\n' });
    expect(await runCli(['init'], { cwd })).toMatchObject({ code: 0, output: expect.stringContaining('nothing') });
  });

  test("describes the project's own service, and overwrites nothing", async () => {
    const cwd = temporaryFolder();
    const mine = {
      'package.json': '{ "name": "@acme/Order_Service", "scripts": { "start": "node ." } }',
      'src/system-test/inputs/names.yml': '!creek/kafka-topic@1\nrecords: [{ topic: order-service.names }]\n',
    };
    writeFiles(cwd, mine);
    expect((await runCli(['init'], { cwd })).output).toContain('Kept    src/system-test/inputs/names.yml');
    for (const [name, text] of Object.entries(mine)) expect(read(cwd, name)).toBe(text);
    expect(readdirSync(path.join(cwd, 'src'))).toEqual(['system-test']);
    expect(read(cwd, 'order-service.descriptor.ts')).toContain("command: ['npm', 'start']");
    expectExitCode(await runCli(['validate'], { cwd }), 0);
  });
});

describe('--update', () => {
  const stale =
    '# Keep me.\n!trial/value@1\nactual: { id: 7, total: 12 }\nexpected:\n  id: !gt 0\n  total: 10 # euros\n';
  const usesIt = '  - name: total\n    expectations: [order]\n';
  const file = 'src/system-test/expectations/order.yml';

  test('rewrites what failed and lists it, after which the run passes', async () => {
    const cwd = trialProject({ 'a.yml': suite('a', usesIt) }, { [file]: stale });
    const result = await runCli(['--update'], { cwd });
    expectExitCode(result, 1);
    expect(result.stdout).toContain(`Updated 1 file:\n  ${file}: `);
    expect(read(cwd, file)).toBe(stale.replace('10', '12'));
    expectExitCode(await runCli([], { cwd }), 0);
  });

  test('writes nothing after an error', async () => {
    const cwd = trialProject({ 'a.yml': suite('a', usesIt, acting('throw')) }, { [file]: stale });
    expect((await runCli(['--update'], { cwd })).stdout).toContain('--update changed nothing: the run had an error');
    expect(read(cwd, file)).toBe(stale);
  });
});

test.each([
  ['several jobs on an existing cluster', ['--jobs', '2', '--kafka-bootstrap', '127.0.0.1:1'], 'Run with --jobs 1.'],
  ['Kafka with neither Docker nor Java', [], 'Install Java'],
])('%s is refused once, before anything starts', async (_, args, hint) => {
  const cwd = temporaryFolder();
  await runCli(['init'], { cwd });
  const env = { PATH: cwd, JAVA_HOME: undefined, DOCKER_HOST: `unix://${cwd}/none.sock` };
  expect(await runCli(args, { cwd, env })).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(hint),
  });
});

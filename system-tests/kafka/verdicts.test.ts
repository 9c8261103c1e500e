import { expectExitCode, runCli } from '../support/cli';
import { expectOutcome, relayProject, runProject, suite, type ReportedRun } from '../support/relay-project';
import { cases, descriptors, files } from './verdict-cases';

const fallbackCases = cases.filter((it) => !it.settledOnly);
const project = relayProject(descriptors, {
  ...files,
  'settled.yml': suite(
    'settled',
    ['relay'],
    cases.map(({ options, ...it }) => ({ ...it, options: options?.replace(/verifierTimeout: \w+/, '') })),
  ),
  'fallback.yml': suite(
    'fallback',
    ['relay'],
    fallbackCases,
    'options: [!creek/kafka-options@1 { settle: false, extraTimeout: 300ms }]',
  ),
});
let run: ReportedRun;

beforeAll(async () => {
  run = await runProject(project, ['--runtime', 'process']);
});

describe.each([
  ['settled', cases],
  ['fallback', fallbackCases],
])('verdicts, %s', (suiteName, its) => {
  test.each(its)('$name: $status', ({ name, status, says = [] }) => {
    const result = run.testsOf(suiteName).find((it) => it.name === name);
    expectOutcome(result, status, ...says);
  });
});

test('a run with failures exits with 1', () => expectExitCode(run, 1));

test('validate finds the wrong topics and values, and starts nothing', async () => {
  const result = await runCli(['validate'], { cwd: project });
  expectExitCode(result, 2);
  for (const text of [
    'Unknown topic "inn"',
    'only an output',
    'only an input',
    'Unknown field "vaule"',
    'no partition 12',
    'STRICT',
    'not for one test',
  ]) {
    expect(result.output).toContain(text);
  }
  expect(result.output).not.toContain('Starting');
});

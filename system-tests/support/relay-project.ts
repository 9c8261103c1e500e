import { readFileSync } from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { runCli, type CliResult } from './cli';
import { createProject, type Files } from './project';

const PRELUDE = `
import { defineAggregate, defineService } from 'creek-system-test';
import * as kafka from 'creek-system-test/kafka';
const { consumerGroup, ownedInput, ownedInternal, ownedOutput, sharedTopic, unmanagedTopic } = kafka;
const text = { key: 'string', value: 'string' };
const relay = (name, inputs, outputs, { env, promise = true, internals = [], ...more } = {}) =>
  defineService({
    name,
    inputs,
    outputs,
    internals: [...internals, ...(promise ? [consumerGroup(name, { commitsAfterProcessing: true })] : [])],
    build: {},
    command: ['node', 'service.js'],
    ready: { log: 'relay: running' },
    testEnvironment: { IN: inputs.map((it) => it.name).join(), OUT: outputs[0].name, ...env },
    ...more,
  });
`;

/** One file that needs no node_modules, so that an image can be built without a network. */
export function bundle(entry: string): string {
  return buildSync({ entryPoints: [entry], bundle: true, platform: 'node', write: false }).outputFiles[0].text;
}

export const DOCKERFILE = 'FROM node:22-slim\nCOPY service.js /\nCMD ["node", "/service.js"]\n';

/** A project around relay-service.js. `descriptors` is source code that may use the names in PRELUDE. */
export function relayProject(descriptors: string, tests: Files, otherFiles: Files = {}): string {
  return createProject({
    'service.js': bundle(path.join(__dirname, 'relay-service.js')),
    Dockerfile: DOCKERFILE,
    '.dockerignore': '*\n!service.js\n',
    'all.descriptor.ts': PRELUDE + descriptors,
    ...Object.fromEntries(Object.entries(tests).map(([name, content]) => [`src/system-test/${name}`, content])),
    ...otherFiles,
  });
}

/** A topic file on one line. `rest` is YAML in flow style, such as `records: [{ value: a }]`. */
export function topic(name: string, rest: string): string {
  return `!creek/kafka-topic@1 { topic: ${name}, ${rest.startsWith('{') ? `records: [${rest}]` : rest} }`;
}

export interface TestText {
  name: string;
  send?: string | string[];
  expect?: string | string[];
  options?: string;
  steps?: Omit<TestText, 'name'>[];
}

export function suite(name: string, services: string[], tests: TestText[], more = ''): string {
  const fields = ({ send = [], expect = [] }: Omit<TestText, 'name'>) =>
    `inputs: [${[send].flat().join(', ')}], expectations: [${[expect].flat().join(', ')}]`;
  const line = (test: TestText) =>
    `  - { name: ${JSON.stringify(test.name)}, ` +
    (test.options ? `options: [!creek/kafka-options@1 { ${test.options} }], ` : '') +
    (test.steps ? `steps: [${test.steps.map((step) => `{ ${fields(step)} }`).join(', ')}]` : fields(test)) +
    ' }\n';
  return `name: ${name}\nservices: [${services.join(', ')}]\n${more}\ntests:\n${tests.map(line).join('')}`;
}

export interface ReportedTest {
  name: string;
  status: string;
  message?: string;
}

export interface ReportedRun extends CliResult {
  suites: { name: string; status: string; tests: ReportedTest[]; logs: { instance: string; file: string }[] }[];
  /** A suite's tests, or throws with the output if there is no such suite. */
  testsOf(suiteName: string): ReportedTest[];
}

export function readReport(project: string, result: CliResult): ReportedRun {
  let suites: ReportedRun['suites'];
  try {
    suites = JSON.parse(readFileSync(path.join(project, 'build/test-results/system-test/results.json'), 'utf8')).suites;
  } catch {
    throw new Error(`No report was written:\n${result.output}`);
  }
  const testsOf = (suiteName: string) => {
    const found = suites.find(({ name }) => name === suiteName);
    if (!found) throw new Error(`No suite "${suiteName}":\n${result.output}`);
    return found.tests;
  };
  return { ...result, suites, testsOf };
}

export const REPORTERS = ['--reporter', 'console,json,junit'];

export async function runProject(project: string, args: string[], env?: NodeJS.ProcessEnv): Promise<ReportedRun> {
  return readReport(project, await runCli([...args, ...REPORTERS], { cwd: project, env }));
}

/** Fails with the test's own message, which says why. */
export function expectOutcome(test: ReportedTest | undefined, status: string, ...says: (string | RegExp)[]): void {
  if (test?.status !== status) throw new Error(`"${test?.name}" ${test?.status}, not ${status}:\n${test?.message}`);
  for (const text of says) expect(test.message).toMatch(text);
}

export function expectAllPassed(tests: ReportedTest[]): void {
  expect(tests.length).toBeGreaterThan(0);
  for (const test of tests) expectOutcome(test, 'passed');
}

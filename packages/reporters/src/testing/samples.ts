import {
  Secrets,
  type Location,
  type Problem,
  type RunResult,
  type SuiteResult,
  type TestResult,
} from '@creek-system-test/model';
import { noColours } from '../text/colours';
import { ProblemRenderer } from '../text/problem-renderer';
import { Sources } from '../text/sources';

export const location: Location = { file: '/project/suite.yml', line: 3, column: 5 };

export const plainRenderer = (folder = '/project', secrets = new Secrets()) =>
  new ProblemRenderer(new Sources(folder, secrets), noColours);

export function testResult(name: string, problems: Problem[] = [], more: Partial<TestResult> = {}): TestResult {
  return { name, location, status: problems.length > 0 ? 'failed' : 'passed', durationMs: 1234, problems, ...more };
}

export function suiteResult(name: string, tests: TestResult[], more: Partial<SuiteResult> = {}): SuiteResult {
  const status = tests.find((test) => test.problems.length > 0)?.status ?? 'passed';
  const times = { startedAt: '2030-01-02T03:04:05.678Z', durationMs: 2000 };
  return { id: 0, name, slug: 'slug', location, status, ...times, tests, problems: [], logs: [], ...more };
}

export function runResult(suites: SuiteResult[]): RunResult {
  const passed = suites.every(({ status }) => status === 'passed');
  return { passed, interrupted: false, durationMs: 3000, suites, problems: [] };
}

export function collector(isTTY = false) {
  const output = { text: '', isTTY, columns: 60, write: (text: string) => (output.text += text) };
  return output;
}

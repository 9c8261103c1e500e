import type { RunResult, RuntimeKind, SuiteResult, TestResult } from '@creek-system-test/model';
import { isFailing, severityOf } from './failures';
import type { Reporter, SaveFile } from './reporter';
import type { ProblemRenderer } from './text/problem-renderer';

/** The failure text as the console shows it, less colours. */
export function messageOfTest(test: TestResult, renderer: ProblemRenderer): string | undefined {
  return isFailing(test) ? renderer.renderAll(test.problems, severityOf(test)) : test.skipReason;
}

// Each field is named here because the file is a public format and the model is not.
function suiteJson(suite: SuiteResult, renderer: ProblemRenderer): object {
  const { name, status, location, startedAt, durationMs, skipReason, problems } = suite;
  const tests = suite.tests.map((test) => ({
    name: test.name,
    status: test.status,
    location: test.location,
    durationMs: test.durationMs,
    message: messageOfTest(test, renderer),
    problems: test.problems,
  }));
  const logs = suite.logs.map(({ instance, file }) => ({ instance, file }));
  return { name, status, location, startedAt, durationMs, skipReason, problems, tests, logs };
}

export function jsonReporter(save: SaveFile, fileName: string, renderer: ProblemRenderer): Reporter {
  let start: { runtime?: RuntimeKind; seed?: string } = {};
  const write = ({ passed, interrupted, durationMs, problems, suites }: RunResult): void => {
    const all = suites.map((suite) => suiteJson(suite, renderer));
    const report = { version: 1, passed, interrupted, ...start, durationMs, problems, suites: all };
    save(fileName, `${JSON.stringify(report, undefined, 2)}\n`);
  };
  return {
    name: 'json',
    listener(event) {
      if (event.type === 'runStarted') start = { runtime: event.runtime, seed: event.seed };
      if (event.type === 'runFinished') write(event.result);
    },
  };
}

import { Annotations, githubReporter } from './github-reporter';
import { collector, plainRenderer, runResult, suiteResult, testResult } from './testing/samples';

function annotationsFor(...tests: ReturnType<typeof testResult>[]): string {
  const output = collector();
  const { listener } = githubReporter(new Annotations(output, '/project', plainRenderer()));
  listener({ type: 'runFinished', result: runResult([suiteResult('s', tests)]) });
  return output.text;
}

test("an annotation is one line, in which users' text is only text", () => {
  const location = { file: '/project/a,b:c%.yml', line: 7, column: 2 };
  expect(annotationsFor(testResult('x,line=1::\ny', [{ message: '100%\n::stop-commands::z', location }]))).toBe(
    '::error file=a%2Cb%3Ac%25.yml,line=7,col=2,title=s › x%2Cline=1%3A%3A\\ny::100%25%0A  ::stop-commands::z\n',
  );
});

test("a problem without a place stands on its test's line, once for all tests that share it", () => {
  const problems = [{ message: 'The broker died' }];
  expect(annotationsFor(testResult('a', problems), testResult('b', problems), testResult('passes'))).toBe(
    '::error file=suite.yml,line=3,col=5,title=s › a and 1 more::The broker died\n',
  );
});

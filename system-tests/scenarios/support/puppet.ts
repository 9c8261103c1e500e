import path from 'node:path';
import { runtimes } from '../../support/environment';
import { createProject, type Files } from '../../support/project';
import { bundle, DOCKERFILE, expectOutcome, runProject, suite } from '../../support/relay-project';
import type { ReportedRun, TestText } from '../../support/relay-project';

const DESCRIPTOR = `
import { defineService } from 'creek-system-test';
import { httpStub } from 'creek-system-test/http';
export default defineService({
  name: 'puppet',
  build: {},
  command: ['node', 'service.js'],
  outputs: [httpStub('tax-api')],
  ports: { http: 8080, unused: 8081 },
  ready: { log: 'is up' },
});
`;

export function puppetProject(tests: Files): string {
  return createProject({
    'service.js': bundle(path.join(__dirname, 'puppet-service.js')),
    Dockerfile: DOCKERFILE,
    '.dockerignore': '*\n!service.js\n',
    'puppet.descriptor.ts': DESCRIPTOR,
    ...Object.fromEntries(Object.entries(tests).map(([name, content]) => [`src/system-test/${name}`, content])),
  });
}

/** An item on one line. `fields` is YAML in flow style. */
const item = (type: string, first: string) => (fields: string) => `!creek/${type}@1 { ${first}, ${fields} }`;
export const request = item('http-request', 'service: puppet');
export const response = item('http-response', 'service: puppet');
export const stub = item('http-stub', 'stub: tax-api');
export const calls = item('http-calls', 'stub: tax-api');
export const control = item('service-control', 'service: puppet');
export const log = item('service-log', 'service: puppet');
export const exit = item('service-exit', 'service: puppet');
export const get = (target: string, checks = '') => request(`request: { path: "${target}" }, ${checks}`);

/** It must pass, unless `fails` or `errs` gives what its message says. */
export interface Case extends TestText {
  fails?: string | RegExp | (string | RegExp)[];
  errs?: string | RegExp;
}

export interface CaseSuite {
  name: string;
  cases: Case[];
  services?: string[];
  more?: string;
}

/** Runs all suites at once under each runtime, and gives each case a Jest test. */
export function describeCases(suites: CaseSuite[], files: Files = {}): void {
  describe.each(runtimes)('under the %s runtime', (runtime) => {
    let run: ReportedRun;
    beforeAll(async () => {
      const texts = suites.map(({ name, services = ['puppet'], cases, more }) => [
        `${name}.yml`,
        suite(name, services, cases, more),
      ]);
      run = await runProject(puppetProject({ ...Object.fromEntries(texts), ...files }), ['--runtime', runtime]);
    });
    for (const { name, cases } of suites) {
      test.each(cases.map((it, index) => ({ ...it, index })))(`${name}: $name`, ({ index, fails, errs }) => {
        const status = errs ? 'errored' : fails ? 'failed' : 'passed';
        expectOutcome(run.testsOf(name)[index], status, ...[errs ?? fails ?? []].flat());
      });
    }
  });
}

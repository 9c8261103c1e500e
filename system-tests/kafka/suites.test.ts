import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { runtimes } from '../support/environment';
import {
  expectAllPassed,
  expectOutcome,
  relayProject,
  runProject,
  suite,
  topic,
  type ReportedRun,
} from '../support/relay-project';

const descriptors = `
const input = sharedTopic('in', { ...text, partitions: 2 });
const output = sharedTopic('out', text);
const ports = { http: 8080 };
export const services = [
  relay('plain', [input], [output], { ready: undefined, ports, env: { FROM_LATEST: 'yes', COPY: 'at \${KAFKA_DEFAULT_APPLICATION_ID} $\${KEPT}' } }),
  relay('littering', [input], [output], { env: { CREATE: 'litter', GROUP: 'reused', IGNORE_SIGTERM: 'yes' }, shutdownTimeout: 0, promise: false }),
  relay('slow', [input], [output], { env: { DELAY_MS: '700', GROUP: 'reused', READY_LINE: 'creek.lifecycle.service.started' }, promise: false, ready: undefined }),
  relay('by-http', [input], [output], { ports, ready: { http: '/ready' } }),
  relay('by-port', [output], [ownedOutput('last', text)], { ports, ready: { port: 'http' } }),
  relay('self-made', [ownedInput('own-in', text)], [ownedOutput('own-out', { ...text, partitions: 5 })], { createsOwnResources: true, env: { CREATE: 'own-out' } }),
  relay('bridge', [input], [ownedOutput('out', { ...text, cluster: 'far-away' })], { env: { OUT_CLUSTER: 'FAR_AWAY' } }),
  relay('never-started', [input], [output], { command: ['no-such-program'], build: undefined, dockerImage: 'no-such-image' }),
];`;

const echo = {
  name: 'echoes',
  send: topic('in', '{ key: a, value: b }'),
  expect: topic('out', '{ key: a, value: b }'),
};
const variable = (name: string, value: string) => ({
  name,
  send: topic('in', `{ partition: 0, headers: { do: "env:${name}" } }`),
  expect: topic('out', `{ value: ${value} }`),
});
const BRIEF = 'options: [!creek/kafka-options@1 { extraTimeout: 200ms }]';

const tests = {
  'a-litter/suite.yml': suite('litters', ['littering'], [echo], BRIEF),
  'b-seeded/seed/first.yml': topic('in', '{ key: seed, value: one }, { key: seed, value: two }'),
  'b-seeded/suite.yml': suite(
    'seeded',
    ['slow'],
    [
      { ...echo, name: 'the answers to seeds do not count' },
      {
        name: 'the seeds were answered, from offset 0, and nothing else is there',
        expect: [
          '!creek/kafka-table@1 { topic: out, records: [{ key: seed, value: two }, { key: a, value: b }] }',
          '!creek/kafka-topics@1 { forbidden: litter }',
        ],
      },
      { name: 'offsets began at 0', send: topic('in', '{ key: a }'), expect: topic('out', '{ offset: 3 }') },
    ],
    BRIEF,
  ),
  'c-instances.yml': suite(
    'instances',
    ['plain', 'plain'],
    [
      {
        name: 'each instance has its name and a partition',
        send: topic('in', '{ partition: 0, headers: { do: whoami } }, { partition: 1, headers: { do: whoami } }'),
        expect: topic('out', '{ value: plain-0 }, { value: plain-1 }'),
      },
      variable('COPY', '"at plain ${KEPT}"'),
      variable('PORT_HTTP', '!regex "^[0-9]+$"'),
      variable('SERVICE_PLAIN_HTTP_ADDRESS', '!regex ":[0-9]+$"'),
    ],
  ),
  'd-readiness.yml': suite('readiness', ['by-http', 'by-port'], [{ ...echo, expect: topic('last', '{ key: a }') }]),
  'e-own/seed/own.yml': topic('own-in', '{ key: seed }'),
  'e-own/suite.yml': suite(
    'own resources',
    ['self-made'],
    [
      {
        name: 'the service made its topic',
        send: topic('own-in', '{ key: a }'),
        expect: [
          topic('own-out', '{ key: a }'),
          '!creek/kafka-topics@1 { topics: [{ name: own-out, partitions: 1 }] }',
        ],
      },
    ],
  ),
  'f-clusters.yml': suite(
    'clusters',
    ['bridge'],
    [
      { ...echo, expect: topic('out', 'cluster: far-away, records: [{ key: a, value: b }]') },
      { ...echo, name: 'a topic of the other cluster' },
    ],
  ),
  'g-disabled.yml': suite('litters', ['never-started'], [echo], 'disabled: { justification: not today }'),
};

describe.each(runtimes)('suites under the %s runtime', (runtime) => {
  const project = relayProject(descriptors, tests);
  const results = path.join(project, 'build/test-results/system-test');
  let run: ReportedRun;
  beforeAll(async () => {
    run = await runProject(project, ['--runtime', runtime]);
  });

  test('suites run in sorted order', () => {
    const names = ['litters', 'seeded', 'instances', 'readiness', 'own resources', 'clusters', 'litters'];
    expect(run.suites.map(({ name }) => name).sort()).toEqual([...names].sort());
    expect(run.suites.findIndex(({ name }) => name === 'litters')).toBeLessThan(
      run.suites.findIndex(({ name }) => name === 'seeded'),
    );
  });

  test('seeds go in before the services, and nothing leaks from the suite before', () =>
    expectAllPassed(run.testsOf('seeded')));
  test('instances get their names and variables, and are ready by their group', () =>
    expectAllPassed(run.testsOf('instances')));
  test('readiness by HTTP and by port', () => expectAllPassed(run.testsOf('readiness')));
  test('a service may create its own topics', () => expectAllPassed(run.testsOf('own resources')));

  test('each cluster has its own broker and topics', () => {
    const [across, wrong] = run.testsOf('clusters');
    expectOutcome(across, 'passed');
    expectOutcome(wrong, 'errored', 'cluster: far-away');
  });

  test('one broker serves all suites', () => {
    expect(run.output.match(/Starting kafka-default-0/g)).toHaveLength(1);
  });

  test('a disabled suite is skipped and starts nothing', () => {
    const disabled = run.suites.filter(({ status }) => status === 'skipped');
    expect(disabled).toMatchObject([
      { name: 'litters', logs: [], tests: [{ status: 'skipped', message: 'not today' }] },
    ]);
  });

  test('suites with one name get two reports, and each instance its log', () => {
    expect(readdirSync(results)).toEqual(expect.arrayContaining(['TEST-litters.xml', 'TEST-litters-2.xml']));
    expect(readdirSync(path.join(results, 'logs/instances'))).toEqual([
      'kafka-default-0.log',
      'plain-0.log',
      'plain-1.log',
    ]);
    expect(readFileSync(path.join(results, 'logs/instances/plain-1.log'), 'utf8')).toContain('relay: running');
  });
});

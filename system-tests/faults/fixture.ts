import { relayProject, suite, topic, type TestText } from '../support/relay-project';

const descriptors = `
const input = sharedTopic('in', text);
const output = sharedTopic('out', text);
const service = (name, more) => relay(name, [input], [output], more);
export const services = [
  service('sound'),
  service('refusing', { env: { EXIT_AT_START: '7' }, startupAttempts: 2 }),
  service('never-ready', { ready: { log: /never printed/ }, command: ['node', '-e', 'console.log("idling"); setInterval(() => {}, 1000)'], build: { dockerfile: 'Idle.Dockerfile' }, startupTimeout: '2s' }),
  service('starting-for-ever', { ready: { log: /never printed/ }, env: { IGNORE_SIGTERM: 'yes' }, shutdownTimeout: '1h' }),
  service('stubborn', { env: { IGNORE_SIGTERM: 'yes', CHILD: 'yes' }, shutdownTimeout: '200ms' }),
  service('stopping-for-ever', { env: { IGNORE_SIGTERM: 'yes' }, shutdownTimeout: '1h' }),
  service('missing', { command: ['no-such-program'], build: undefined, dockerImage: 'localhost:1/no-such-image:1' }),
  service('unbuildable', { command: ['node', 'no-such-file.js'], build: { dockerfile: 'Failing.Dockerfile' } }),
  service('clashing', { command: ['node', '-e', 'const net = require("net"); const first = net.createServer().listen(0, "127.0.0.1", () => net.createServer().listen(first.address().port, "127.0.0.1"))'], build: { dockerfile: 'Clashing.Dockerfile' } }),
  service('misconfigured', { env: { BROKERS: '\${KAFKA_DEFAULT_BOOTSTRAP_SERVER}' } }),
];`;

export function relayed(directive: string, name = directive): TestText {
  return {
    name,
    send: topic('in', `{ key: a, value: b, headers: { do: "${directive}" } }`),
    expect: topic('out', '{ key: a, value: b }'),
  };
}

/** One suite for each entry, run in this order: its name, its service and its tests. */
export function faultProject(suites: [string, string, ...TestText[]][]): string {
  const files = suites.map(([name, service, ...tests], index) => [
    `${String(index).padStart(2, '0')}.yml`,
    suite(name, [service], tests.length > 0 ? tests : [relayed('copy')]),
  ]);
  const clash =
    "const net = require('net'); net.createServer().listen(80, '127.0.0.1'); net.createServer().listen(80, '127.0.0.1')";
  return relayProject(
    descriptors,
    { ...Object.fromEntries(files), 'big.bin': 'x'.repeat(2_000_000) },
    {
      'Idle.Dockerfile': `FROM node:22-slim\nCMD ["node", "-e", "console.log('idling'); setInterval(() => {}, 1000)"]\n`,
      'Clashing.Dockerfile': `FROM node:22-slim\nCMD ["node", "-e", "${clash}"]\n`,
      'Failing.Dockerfile': 'FROM node:22-slim\nCOPY no-such-file.js /\n',
    },
  );
}

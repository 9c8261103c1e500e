import { control, describeCases, exit, get, log, response, type Case } from './support/puppet';

const say = (line: string, afterMs = 0) => get(`/log?after=${afterMs}&line=${encodeURIComponent(line)}`);
const environment = (expected: string) => response(`request: { path: /env }, body: !partial { ${expected} }`);
const instance = (name: string, item: string) => item.replace('service: puppet', `service: ${name}`);

const logs: Case[] = [
  {
    name: 'a line is waited for, colours aside',
    send: say('12:00 \x1b[31mpaid\x1b[0m 7', 100),
    expect: log('line: paid 7'),
  },
  {
    name: "an earlier test's line does not count",
    expect: log('line: paid 7, timeout: 100ms'),
    fails: ['logged no line', 'waited', 'since: start'],
  },
  { name: 'the whole log can be searched', expect: log("line: !regex '^puppet-0 is up$', since: start") },
  {
    name: 'a later step sees what an earlier one caused',
    steps: [{ send: [say('early'), say('marker')], expect: log('line: marker') }, { expect: log('line: early') }],
  },
  {
    name: 'groups are checked and captured',
    steps: [
      {
        send: [say('id=a n=1'), say('id=b n=20')],
        expect: log("line: !regex 'id=(?<id>.) n=(?<n>\\d+)', groups: { id: !capture id, n: !gt 5 }"),
      },
      { send: say('b again'), expect: log('line: !template "${id} again"') },
    ],
  },
  {
    name: 'a JSON line is matched by its fields',
    send: say('{"level":"warn","n":1}'),
    expect: log('line: { level: warn }'),
  },
  {
    name: 'a JSON line with another value fails',
    send: say('{"level":"1"}'),
    expect: log('line: { level: 1 }, timeout: 200ms'),
    fails: 'logged no line',
  },
  { name: 'an absent line passes', send: say('fine'), expect: log('line: ERROR, absent: true, timeout: 100ms') },
  {
    name: 'a forbidden line fails',
    send: say('an ERROR here', 100),
    expect: log('line: ERROR, absent: true, timeout: 30s'),
    fails: ['must be absent', 'an ERROR here'],
  },
  {
    name: 'a forbidden line during another wait fails',
    send: [say('late ERROR', 200), say('done', 200)],
    expect: [log('line: ERROR, absent: true, timeout: 0'), log('line: done')],
    fails: 'late ERROR',
  },
];

const lives: Case[] = [
  { name: 'a service that runs on fails', expect: exit('timeout: 50ms'), fails: 'did not exit (waited' },
  {
    name: 'starting a running service is an error',
    send: control('action: start'),
    expect: log('line: up'),
    errs: 'already running',
  },
  { name: 'stop is graceful', send: control('action: stop'), expect: [exit('code: 0'), log('line: shutting down')] },
  { name: 'a stopped service takes no request', send: get('/env', 'status: 200'), errs: 'puppet is not running' },
  {
    name: 'start can change the environment',
    send: control('action: start, environment: { MODE: 007, OTHER: x }'),
    expect: environment('MODE: "007"'),
  },
  {
    name: 'restart keeps it, but for a null',
    send: control('action: restart, environment: { MODE: null }'),
    expect: environment('MODE: !absent , OTHER: x'),
  },
  {
    name: 'kill gives no time to finish',
    send: control('action: kill'),
    expect: [exit('code: 137'), log('line: shutting down, absent: true')],
  },
  {
    name: 'a wrong exit code fails',
    send: [control('action: restart'), get('/exit?code=4&after=50')],
    expect: exit('code: !oneOf [0, 1]'),
    fails: 'exited with code 4, but !oneOf [0, 1] was expected',
  },
  {
    name: 'a refusal to start can be expected',
    send: control('action: start, environment: { REFUSE: bad }'),
    expect: [exit('code: 3'), log('line: "refusing to start: bad"')],
  },
  {
    name: 'an unexpected refusal is an error',
    send: control('action: start'),
    expect: log('line: up'),
    errs: 'refusing to start: bad',
  },
];

const instances: Case[] = [
  {
    name: 'one instance can be stopped, and the other answers',
    send: instance('puppet-0', control('action: stop')),
    expect: environment('SERVICE_INSTANCE_NAME: puppet-1'),
  },
  {
    name: "a service's exit is that of all its instances",
    expect: exit('timeout: 50ms'),
    fails: 'puppet-1 did not exit',
  },
  { name: 'an earlier exit can be checked', expect: instance('puppet-0', exit('code: "0"')) },
  {
    name: 'an earlier exit is no answer to new inputs',
    send: get('/env'),
    expect: instance('puppet-0', exit('code: 0')),
    fails: 'had already ended before the inputs were sent',
  },
  { name: 'a code must be a number', expect: exit('code: !not [SIGKILL]'), errs: 'An exit code is a whole number' },
];

describeCases([
  { name: 'logs', cases: logs },
  { name: 'lives', cases: lives },
  { name: 'instances', cases: instances, services: ['puppet', 'puppet'] },
]);

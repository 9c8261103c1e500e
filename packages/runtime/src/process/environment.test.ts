import { inheritedEnvironment, withMountSources } from './environment';

test("a child inherits neither the runner's own settings nor its debugger", () => {
  const env = {
    PATH: '/bin',
    KAFKA_SASL_PASSWORD: 'secret',
    CREEK_CACHE_DIR: '/cache',
    JEST_WORKER_ID: '1',
    NODE_ENV: 'test',
    NODE_OPTIONS: '--inspect-brk=9229 --max-old-space-size=512 --inspect-port 9230 --inspect',
    JAVA_TOOL_OPTIONS: '-agentlib:jdwp=transport=dt_socket,address=5005',
  };
  expect(inheritedEnvironment(env)).toEqual({ PATH: '/bin', NODE_OPTIONS: '--max-old-space-size=512' });
  expect(inheritedEnvironment({ NODE_ENV: 'test' })).toEqual({ NODE_ENV: 'test' });
});

test.each([
  ['/opt/agent', '/host/$&'],
  ['-javaagent:/opt/agent/a.jar=destfile=/opt/agent/out/a.exec', '-javaagent:/host/$&/a.jar=destfile=/results/a.exec'],
  ['file:///opt/agent/a', 'file:///host/$&/a'],
  ['/opt/agents /srv/opt/agent /opt/agent.jar /aXb', '/opt/agents /srv/opt/agent /opt/agent.jar /aXb'],
  ['/a.b', '/opt/agent'],
])('in %s, only whole mount targets become their sources', (value, expected) => {
  const sources = { '/opt/agent/': '/host/$&', '/opt/agent/out': '/results', '/a.b': '/opt/agent' };
  const mounts = Object.entries(sources).map(([target, source]) => ({ source, target, writable: false }));
  expect(withMountSources({ A: value }, mounts)).toEqual({ A: expected });
});

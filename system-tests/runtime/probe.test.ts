import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { probeDocker } from '@creek-system-test/runtime';
import { repository } from '../support/cli';
import { hasDocker } from '../support/environment';
import { temporaryFolder, writeFiles, type Files } from '../support/project';

const NOWHERE = 'unix:///no/such/docker.sock';

function homeWith(files: Files): string {
  const home = temporaryFolder();
  writeFiles(home, files);
  return home;
}

const contextAt = (Host: string): Files => ({
  '.docker/config.json': '{ "currentContext": "work" }',
  [`.docker/contexts/meta/${createHash('sha256').update('work').digest('hex')}/meta.json`]: JSON.stringify({
    Endpoints: { docker: { Host } },
  }),
});

test.each([
  [{ DOCKER_HOST: NOWHERE }, contextAt('unix:///no/other.sock'), `${NOWHERE} (from DOCKER_HOST): it does not exist`],
  [{}, contextAt(NOWHERE), `${NOWHERE} (from the Docker context "work"): it does not exist`],
  [{ DOCKER_CONTEXT: 'other' }, contextAt(NOWHERE), 'the Docker context "other": it is not defined'],
  [
    {},
    { '.testcontainers.properties': 'docker.host = unix\\:///no/such/docker.sock' },
    `${NOWHERE} (from docker.host in`,
  ],
  [{ DOCKER_HOST: 'ssh://127.0.0.1' }, {}, 'only unix://, npipe:// and tcp:// addresses are supported'],
])('with %j, the reason names the setting and the cause', async (env, files, reason) => {
  expect(await probeDocker({ ...env, HOME: homeWith(files) })).toEqual({
    usable: false,
    reason: expect.stringContaining(reason),
  });
});

test('a server that is no engine, or never answers, is not usable', async () => {
  const HOME = homeWith({});
  const reasonFor = async (name: string, server: ReturnType<typeof createServer>) => {
    await once(server.unref().listen(path.join(HOME, name)), 'listening');
    const probe = await probeDocker({ HOME, DOCKER_HOST: `unix://${HOME}/${name}` });
    server.close();
    return probe.usable || probe.reason;
  };

  expect(
    await reasonFor(
      'web',
      createServer((_request, response) => response.end()),
    ),
  ).toContain('what answers is no engine');
  expect(await reasonFor('silent', createServer())).toContain('did not answer within 5 s');
});

(hasDocker ? test : test.skip)('an engine is found through the current context', async () => {
  const { uri } = ((await probeDocker(process.env)) as any).endpoint;
  expect(await probeDocker({ HOME: homeWith(contextAt(uri)) })).toMatchObject({
    usable: true,
    description: expect.stringContaining(uri),
  });
});

(hasDocker ? test : test.skip)("a socket's path is used as written, and an empty config does no harm", async () => {
  const { uri } = ((await probeDocker(process.env)) as any).endpoint;
  const HOME = homeWith({ '.docker/config.json': '' });
  const socket = path.join(HOME, 'a café.sock');
  symlinkSync(uri.replace('unix://', ''), socket);
  const script = `require('./dist/runtime/docker/engine').connectEngine(process.env)
    .then(({ docker }) => process.stdout.write(docker.modem.socketPath))`;
  const env = { HOME, DOCKER_HOST: `unix://${socket}` };
  expect(execFileSync(process.execPath, ['-e', script], { cwd: repository, env, encoding: 'utf8' })).toBe(socket);
});

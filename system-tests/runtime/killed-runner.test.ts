import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { clean } from '@creek-system-test/runtime';
import { repository } from '../support/cli';
import { hasDocker } from '../support/environment';
import { temporaryFolder } from '../support/project';
import { belongingsOf, docker, eventually, isRunning, nodeScript, openRuntime } from './support';

const SERVICE = nodeScript(`const child = child_process.spawn('sleep', ['1000'], { detached: true });
  console.log('pids', process.pid, child.pid)`);

/** Another run, with one service. */
async function startRunner(kind: string, env: NodeJS.ProcessEnv = {}) {
  const script = `(async () => {
    const runtime = await require(process.argv[1]).createRuntime('${kind}', process.env);
    console.log('folder', await runtime.createTemporaryFolder());
    const instance = await runtime.start(${JSON.stringify(SERVICE)}, (chunk) => process.stdout.write(chunk), new AbortController().signal);
    console.log('started');
    await instance.exited;
  })()`;
  const child = spawn(process.execPath, ['-e', script, path.join(repository, 'dist/runtime')], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  let output = '';
  child.stdout.on('data', (chunk) => (output += chunk));
  const closed = once(child, 'close').then(() => output);
  await eventually(() => output.includes('started') && output.includes('pids'));
  const pids = /pids (\d+) (\d+)/.exec(output)!.slice(1).map(Number);
  const kill = () => (child.kill('SIGKILL'), closed);
  return { pid: child.pid!, folder: /folder (.*)/.exec(output)![1], pids, closed, kill };
}

test('after SIGKILL of the runner, its processes and folders go by themselves', async () => {
  const { folder, pids, kill } = await startRunner('process');
  expect([existsSync(folder), ...pids.map(isRunning)]).toEqual([true, true, true]);

  await kill();
  await eventually(() => !pids.some(isRunning) && !existsSync(path.dirname(folder)));
});

test("clean removes a dead run's folder, and not a live run's or another machine's", async () => {
  const env = { TMPDIR: temporaryFolder(), DOCKER_HOST: 'unix:///no/such/docker.sock' };
  const live = path.dirname(await (await openRuntime('process', env)).createTemporaryFolder());
  const reusedPid = live.replace(/-[0-9a-f]+(-\w{6})$/, '-1$1');
  const otherMachine = reusedPid.replace(/creek-[0-9a-f]{12}/, 'creek-000000000000');
  for (const folder of [reusedPid, otherMachine]) mkdirSync(folder);

  expect(await clean(env)).toEqual({ removed: [`folder ${reusedPid}`] });
  expect([live, reusedPid, otherMachine].map(existsSync)).toEqual([true, false, true]);
});

(hasDocker ? describe : describe.skip)('with Docker', () => {
  test("clean and the next run remove a dead run's containers and networks, and nobody else's", async () => {
    const env = { TESTCONTAINERS_RYUK_DISABLED: 'true' };
    const [first, second] = await Promise.all([startRunner('docker', env), startRunner('docker', env)]);
    const foreignLabels = ['run=1', 'machine=another', `pid=${first.pid}`, 'started=1'];
    const foreign = `foreign-${process.pid}`;
    docker('network', 'create', ...foreignLabels.map((label) => `--label=creek-system-test.${label}`), foreign);
    const live = belongingsOf(second.pid);
    expect(live).toHaveLength(2);

    await first.kill();
    await clean(process.env);
    // A run of another test file may be in the middle of removing them.
    await eventually(() => belongingsOf(first.pid).length <= 1);
    expect([belongingsOf(first.pid), belongingsOf(second.pid)]).toEqual([[foreign], live]);
    docker('network', 'rm', foreign);

    await second.kill();
    await openRuntime('docker');
    await eventually(() => belongingsOf(second.pid).length === 0);
  });
});

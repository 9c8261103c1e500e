import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { listen } from '@creek-system-test/runtime';
import { hasDocker } from '../support/environment';
import { temporaryFolder, writeFiles, type Files } from '../support/project';
import { belongingsOf, docker, eventually, launch, never, NODE_IMAGE, nodeScript, openRuntime } from './support';

const STAY = nodeScript('setInterval(() => {}, 1000)');
const shell = (script: string) => ({ name: 'shell-0', image: NODE_IMAGE, containerCommand: ['sh', '-c', script] });

function context(files: Files): string {
  const folder = temporaryFolder();
  writeFiles(folder, files);
  return folder;
}

function inspectOnly(): any {
  const [name] = belongingsOf(process.pid);
  return JSON.parse(docker('inspect', name).join(''))[0];
}

(hasDocker ? describe : describe.skip)('the docker runtime', () => {
  test('publishes ports on loopback only, on a network of its own, and adds no signal handlers', async () => {
    const handlers = process.listenerCount('SIGINT');
    const { instance } = await launch(await openRuntime('docker'), { ...STAY, ports: { http: 8080 } });

    const { Ports, Networks } = inspectOnly().NetworkSettings;
    expect(Ports).toEqual({ '8080/tcp': [{ HostIp: '127.0.0.1', HostPort: String(instance.address('http').port) }] });
    expect(Object.keys(Networks)).toEqual([expect.stringMatching(/^creek-/)]);
    expect(process.listenerCount('SIGINT')).toBe(handlers);
  });

  test("keeps a server of the runner's from peers outside the network", async () => {
    const server = createServer((_request, response) => response.end());
    const runtime = await openRuntime('docker');
    const { forInstances, forRunner } = await runtime.serve(server.unref());
    const ask = `fetch('http://${forInstances.host}:${forInstances.port}').then(({ status }) => console.log(status))`;
    await (await launch(runtime, nodeScript(ask))).printed(/200/);
    const outsider = connect({ ...forInstances, localAddress: '127.0.0.1' });
    await once(outsider, 'connect');
    outsider.write('GET / HTTP/1.0\r\n\r\n');

    expect(forRunner.host).toBe('127.0.0.1');
    expect(await outsider.toArray().catch(() => [])).toEqual([]);
    server.close();
  });

  test('writes a file that a waiting container then runs', async () => {
    const waiting = shell('while [ ! -f /tmp/go.sh ]; do sleep 0.05; done; /tmp/go.sh');
    const { instance, output } = await launch(await openRuntime('docker'), waiting);
    await instance.writeFile('/tmp/go.sh', '#!/bin/sh\necho went');
    expect([await instance.exited, output.stdout]).toEqual([{ code: 0 }, 'went\n']);
  });

  test('builds what is not ignored, once, and again in its place after a change', async () => {
    const folder = context({
      'docker/Service': `ARG BASE\nFROM $BASE\nWORKDIR /app\nCOPY . .\nENV A=b=c\nCMD ["sh", "-c", "find . -type f | sort; cat kept/a"]`,
      '.dockerignore': 'docker\r\nkept\r\n!kept/a\r\n**/*.log\r\n',
      'kept/a': 'first',
      'kept/b': '',
      'sub/c': '',
      'sub/c.log': '',
    });
    const spec = {
      name: 'built-0',
      build: { context: folder, dockerfile: 'docker/Service', args: { BASE: NODE_IMAGE } },
    };
    const runtime = await openRuntime('docker');
    const run = async () => {
      const { instance, output } = await launch(runtime, spec);
      await instance.exited.then(() => instance.stop(0));
      return output.stdout;
    };
    const images = () => docker('images', '--quiet', `--filter=label=creek-system-test.built-from=${folder}`);
    const progress: string[] = [];
    await Promise.all([1, 2].map(() => runtime.prepare(spec, never, (message) => progress.push(message))));

    expect(progress.filter((message) => message.includes('COPY'))).toHaveLength(1);
    expect(await run()).toBe('./kept/a\n./sub/c\nfirst');
    expect(await runtime.defaultsOf(spec, never)).toMatchObject({ environment: { A: 'b=c' } });
    writeFiles(folder, { 'kept/a': 'second' });
    expect(await run()).toBe('./kept/a\n./sub/c\nsecond');
    expect(images()).toHaveLength(1);
  });

  test('reports the health of an image that only BuildKit can build', async () => {
    const Dockerfile = `FROM ${NODE_IMAGE}\nCOPY --chmod=755 check /check\nHEALTHCHECK --interval=100ms --retries=1000 CMD /check`;
    const build = { context: context({ Dockerfile, check: '#!/bin/sh\ntest -f /tmp/well' }) };
    const { instance } = await launch(await openRuntime('docker'), { ...STAY, build });

    expect(await instance.health()).toBe('starting');
    await instance.writeFile('/tmp/well', '');
    await eventually(async () => (await instance.health()) === 'healthy');
  });

  test.each([
    ['the classic builder', ''],
    ['BuildKit', 'COPY --chmod=644 Dockerfile /'],
  ])('shows the end of the output when %s fails', async (_builder, line) => {
    const Dockerfile = `FROM ${NODE_IMAGE}\n${line}\nRUN echo error TS$((2000 + 304)) >&2; exit 9`;
    const failure = await launch(await openRuntime('docker'), {
      name: 'a',
      build: { context: context({ Dockerfile }) },
    }).catch((error) => error);

    expect(failure.message).toMatch(/^Cannot build .*Dockerfile: .*code: 9/);
    expect(failure.problems[0].details[0].lines.join('\n')).toContain('error TS2304');
  });

  test('names a missing image, Dockerfile or program', async () => {
    const registry = createServer((request, response) =>
      response.writeHead(request.url === '/v2/' ? 200 : 404).end('{}'),
    );
    const image = `127.0.0.1:${(await listen(registry.unref())).port}/acme/missing:1`;
    const runtime = await openRuntime('docker');

    await expect(launch(runtime, { name: 'a', image })).rejects.toThrow(
      `The image ${image} is not on the Docker engine, and cannot be pulled: `,
    );
    await expect(launch(runtime, { name: 'a', image: 'Not An Image' })).rejects.toThrow('is not the name of an image');
    await expect(launch(runtime, { name: 'a', build: { context: context({}) } })).rejects.toThrow(
      /Dockerfile does not exist/,
    );
    const { instance, output } = await launch(runtime, { ...STAY, containerCommand: ['no-such-program'] });
    expect([await instance.exited, output.stderr]).toEqual([{ code: 127 }, expect.stringContaining('no-such-program')]);
    await once(registry.close(), 'close');
  });

  test.each([0, 20, 100, 250])('leaves nothing when a start is aborted after %d ms', async (ms) => {
    const runtime = await openRuntime('docker');
    const signal = AbortSignal.timeout(ms);
    const start = runtime.start(STAY, () => {}, signal).catch((error) => expect(error).toBe(signal.reason));
    await once(signal, 'abort');
    await runtime.close();

    expect(belongingsOf(process.pid)).toEqual([]);
    await start;
  });

  test('gives up a build when it is aborted, which ends the step that runs', async () => {
    const marker = `sleep ${100_000 + process.pid}`;
    const build = { context: context({ Dockerfile: `FROM ${NODE_IMAGE}\nRUN ${marker}` }) };
    const isBuilding = () => docker('ps', '--all', '--no-trunc', '--format={{.Command}}').join().includes(marker);
    const interrupt = new AbortController();
    const building = (await openRuntime('docker')).prepare({ build }, interrupt.signal, () => {});
    await eventually(isBuilding);
    interrupt.abort(new Error('interrupted'));

    await expect(building).rejects.toThrow(/^interrupted$/);
    await eventually(() => !isBuilding());
  });
});

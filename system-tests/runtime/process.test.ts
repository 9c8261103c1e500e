import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { temporaryFolder, writeFiles } from '../support/project';
import { eventually, isRunning, launch, nodeScript, openRuntime } from './support';

const AN_HOUR = 3_600_000;

/** Starts a child that prints its id once it ignores SIGTERM. */
function withStubbornChild(options: object): string {
  const child = `process.on('SIGTERM', () => {}); console.log('child', process.pid); setInterval(() => {}, 1000)`;
  return `child_process.spawn('node', ['-e', ${JSON.stringify(child)}], { stdio: 'inherit', ...${JSON.stringify(options)} });`;
}

test.each([{ detached: false }, { detached: true }])('stopping ends a child of the service (%j)', async (options) => {
  const { instance, printed } = await launch(await openRuntime('process'), nodeScript(withStubbornChild(options)));
  const pid = Number((await printed(/child (\d+)/))[1]);
  expect(isRunning(pid)).toBe(true);

  await instance.stop(50);
  await eventually(() => !isRunning(pid));
});

test('a service that dies takes its children along', async () => {
  const script = `process.on('SIGUSR2', () => process.exit(7)); console.log('parent', process.pid); ${withStubbornChild({})}`;
  const { instance, printed } = await launch(await openRuntime('process'), nodeScript(script));
  const [, parent, child] = (await printed(/parent (\d+)\nchild (\d+)/)).map(Number);
  process.kill(parent, 'SIGUSR2');

  expect(await instance.exited).toEqual({ code: 7 });
  await eventually(() => !isRunning(child));
});

test.each([
  ['that dies of it', 'node main.js; echo unreachable'],
  ['that passes it on', `node main.js & trap 'kill $!; wait' TERM; wait`],
])('a service gets one SIGTERM, and its grace, behind a wrapper %s', async (_how, wrapper) => {
  const directory = temporaryFolder();
  const main = `const stay = setInterval(() => {}, 1000);
    process.once('SIGTERM', () => setTimeout(() => { console.log('clean'); clearInterval(stay) }, 100)); console.log('up')`;
  writeFiles(directory, { 'main.js': main });
  const spec = { name: 'wrapped-0', command: ['sh', '-c', wrapper], directory };
  const { instance, printed, output } = await launch(await openRuntime('process'), spec);
  await printed(/up/);

  await instance.stop(AN_HOUR);
  expect(output.stdout).toBe('up\nclean\n');
});

test("a service inherits the runner's environment, under its own and without the runner's secrets", async () => {
  const env = { PATH: process.env.PATH, A: 'runner', B: 'runner', KAFKA_SASL_PASSWORD: 'secret' };
  const script = 'console.log(process.env.A, process.env.B, process.env.KAFKA_SASL_PASSWORD)';
  const { instance, output } = await launch(await openRuntime('process', env), {
    ...nodeScript(script),
    environment: { B: 'own' },
  });
  await instance.exited;
  expect(output.stdout).toBe('runner own undefined\n');
});

test.each([
  [{ command: ['no-such-program'] }, 'the program "no-such-program" was not found', 'PATH'],
  [{ command: ['node main.js'] }, 'the program "node main.js" was not found', 'no shell'],
  [{ command: ['./build/main'] }, 'the program "./build/main" was not found', 'Is the service built?'],
  [{ command: [__filename] }, 'may not be executed', 'execute permission'],
  [{ command: ['node'], directory: '/no/such/folder' }, 'its folder /no/such/folder does not exist', undefined],
  [{}, 'it has no command', '--runtime docker'],
])('%j is refused with its cause', async (program, message, hint) => {
  await expect(launch(await openRuntime('process'), { name: 'thing-0', ...program })).rejects.toMatchObject({
    problems: [{ message: expect.stringContaining(message), hint: hint && expect.stringContaining(hint) }],
  });
});

test('two runs never get the same port, though nothing listens on any', async () => {
  const runs = [await openRuntime('process'), await openRuntime('process')];
  // Unclaimed, 400 of the range's ports would hold a repeat 998 times in 1,000.
  const ports = await Promise.all(Array.from({ length: 400 }, (_, i) => runs[i % 2].reservePort(8080)));
  expect(new Set(ports).size).toBe(400);

  const claim = createSocket('udp4');
  await expect(once(claim.bind(ports[0], '127.0.0.1'), 'listening')).rejects.toMatchObject({ code: 'EADDRINUSE' });
  claim.close();
});

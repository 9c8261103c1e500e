import type { Session } from './frames';
import { platformOfCommand } from './platform';
import { sessionFor } from './sessions';

type Exchange = [side: 'fromDebugger' | 'fromService', bytes: Buffer | string, state: Session['state']][];

function jdwp(commandSet: number, command: number, ...data: number[]): Buffer {
  return Buffer.of(0, 0, 0, 11 + data.length, 0, 0, 0, 1, 0, commandSet, command, ...data);
}
const thread = (id: number) => [0, 0, 0, 0, 0, 0, 0, id];
const jdwpEvent = (policy: number, id: number) =>
  jdwp(64, 100, policy, 0, 0, 0, 1, 2, 0, 0, 0, 9, ...thread(id), 1, 2, 3);

function frame(message: object, mask: number[] = []): Buffer {
  const text = Buffer.from(JSON.stringify(message)).map((byte, index) => byte ^ (mask[index % 4] ?? 0));
  const { length } = text;
  const [short, ...long] =
    length < 126
      ? [length]
      : length < 65536
        ? [126, length >> 8, length]
        : [127, 0, 0, 0, 0, 0, length >> 16, length >> 8, length];
  return Buffer.concat([Buffer.of(0x81, short | (mask.length ? 0x80 : 0), ...long, ...mask), text]);
}

const adapter = (message: object) =>
  `Content-Length: ${JSON.stringify(message).length}\r\n\r\n${JSON.stringify(message)}`;

const exchanges: Record<string, Exchange> = {
  JDWP: [
    ['fromDebugger', 'JDWP-Handshake', 'connected'],
    ['fromService', 'JDWP-Handshake', 'setting-up'],
    ['fromService', jdwpEvent(2, 1), 'setting-up'],
    ['fromDebugger', jdwp(1, 1), 'setting-up'],
    ['fromDebugger', jdwp(1, 9), 'running'],
    ['fromService', jdwpEvent(0, 1), 'running'],
    ['fromService', jdwpEvent(1, 1), 'paused'],
    ['fromService', jdwpEvent(1, 2), 'paused'],
    ['fromDebugger', jdwp(11, 3, ...thread(1)), 'paused'],
    ['fromDebugger', jdwp(11, 3, ...thread(2)), 'running'],
    ['fromDebugger', jdwp(11, 2, ...thread(1)), 'paused'],
    ['fromDebugger', jdwp(1, 8), 'paused'],
    ['fromDebugger', jdwp(1, 9), 'paused'],
    ['fromDebugger', jdwp(1, 9), 'running'],
  ],
  'the inspector protocol': [
    ['fromDebugger', 'GET /id HTTP/1.1\r\n\r\n', 'connected'],
    ['fromService', 'HTTP/1.1 101 Switching Protocols\r\n\r\n', 'setting-up'],
    ['fromDebugger', frame({ id: 1, method: 'Runtime.runIfWaitingForDebugger' }, [1, 2, 3, 4]), 'running'],
    ['fromService', frame({ id: 2, result: { method: 'Debugger.paused', source: 'x'.repeat(70_000) } }), 'running'],
    ['fromService', frame({ method: 'Debugger.paused', params: 'x'.repeat(300) }), 'paused'],
    ['fromService', frame({ method: 'Debugger.resumed' }), 'running'],
  ],
  'the Debug Adapter Protocol': [
    ['fromDebugger', adapter({ type: 'request', command: 'initialize' }), 'connected'],
    ['fromService', adapter({ type: 'response', command: 'initialize' }), 'setting-up'],
    ['fromDebugger', adapter({ type: 'request', command: 'configurationDone' }), 'running'],
    ['fromService', adapter({ type: 'event', event: 'stopped' }), 'paused'],
    ['fromDebugger', adapter({ type: 'request', command: 'next' }), 'running'],
  ],
  'an unknown protocol': [
    ['fromDebugger', '+$qSupported', 'connected'],
    ['fromService', '+', 'paused'],
  ],
};

describe.each([1, 7, Infinity])('in chunks of %d bytes', (size) => {
  test.each(Object.entries(exchanges))('%s tells when the service runs', (_name, exchange) => {
    const session = sessionFor(Buffer.from(exchange[0][1]).subarray(0, size));
    const states = exchange.map(([side, content]) => {
      const bytes = Buffer.from(content);
      for (let at = 0; at < bytes.length; at += size) session[side](bytes.subarray(at, at + size));
      return session.state;
    });
    expect(states).toEqual(exchange.map(([, , state]) => state));
  });
});

test.each([
  [['docker-entrypoint.sh', 'node', 'main.js'], 'node'],
  [['/bin/sh', '-c', 'exec /usr/bin/java -jar node.jar'], 'jvm'],
  [['C:\\tools\\npm.cmd', 'start'], 'node'],
  [['python', '/home/node/java.py'], undefined],
])('%j runs on %s', (command, platform) => {
  expect(platformOfCommand(command)).toBe(platform);
});

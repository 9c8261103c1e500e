import { frames, type Session } from './frames';

const RESUMING = new Set(['continue', 'next', 'stepIn', 'stepOut', 'configurationDone']);

interface Message {
  readonly type?: string;
  readonly event?: string;
  readonly command?: string;
}

function messages(onMessage: (message: Message) => void): (chunk: Buffer) => void {
  return frames((bytes) => {
    const start = bytes.indexOf('\r\n\r\n') + 4;
    if (start < 4) return undefined;
    const end = start + Number(/Content-Length: *(\d+)/i.exec(bytes.toString('latin1', 0, start))?.[1] ?? 0);
    if (bytes.length < end) return undefined;
    try {
      onMessage(JSON.parse(bytes.toString('utf8', start, end)) as Message);
    } catch {
      // The two ends may make of it what they will.
    }
    return end;
  });
}

/** The Debug Adapter Protocol, which Python's debugpy and Go's Delve speak. */
export class AdapterSession implements Session {
  state: Session['state'] = 'connected';
  readonly waitsAfterLeaving = true;

  readonly fromDebugger = messages(({ type, command = '' }) => {
    if (type === 'request' && RESUMING.has(command)) this.state = 'running';
  });

  readonly fromService = messages(({ event }) => {
    if (this.state === 'connected') this.state = 'setting-up';
    if (event === 'stopped') this.state = 'paused';
    if (event === 'continued') this.state = 'running';
  });
}

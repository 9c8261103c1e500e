import { frames, type Session } from './frames';

export const JDWP_HANDSHAKE = 'JDWP-Handshake';

const HEADER_BYTES = 11;
const REPLY_FLAG = 0x80;
const THREAD_ID_BYTES = 8;
/** In an event's data: after the suspend policy, the number of events, the first one's kind and its request's id. */
const EVENT_THREAD_AT = 10;
const SUSPEND_POLICY = { thread: 1, all: 2 };
/** Command set, then command. */
const COMMAND = { suspendAll: 0x0108, resumeAll: 0x0109, suspendThread: 0x0b02, resumeThread: 0x0b03, event: 0x4064 };

function commands(onCommand: (command: number, data: Buffer) => void): (chunk: Buffer) => void {
  let greeted = false;
  return frames((bytes) => {
    if (!greeted) {
      greeted = true;
      return JDWP_HANDSHAKE.length;
    }
    if (bytes.length < HEADER_BYTES) return undefined;
    const length = bytes.readUInt32BE(0);
    const end = Math.min(length, HEADER_BYTES + EVENT_THREAD_AT + THREAD_ID_BYTES);
    if (bytes.length < end) return undefined;
    if (bytes[8] !== REPLY_FLAG) onCommand(bytes.readUInt16BE(9), bytes.subarray(HEADER_BYTES, end));
    return length;
  });
}

/** A JVM counts each thread's suspensions, and runs it when all are undone. This keeps the same counts. */
export class JdwpSession implements Session {
  private hasRun = false;
  private answered = false;
  /** The count of every thread that is not in `threads`. */
  private others = 0;
  private readonly threads = new Map<string, number>();

  get state(): Session['state'] {
    if (!this.answered) return 'connected';
    if (!this.hasRun) return 'setting-up';
    return this.others > 0 || [...this.threads.values()].some((count) => count > 0) ? 'paused' : 'running';
  }

  readonly fromDebugger = commands((command, data) => {
    if (command === COMMAND.suspendAll) this.countAll(+1);
    if (command === COMMAND.resumeAll) this.countAll(-1);
    if (command === COMMAND.suspendThread) this.countThread(data, +1);
    if (command === COMMAND.resumeThread) this.countThread(data, -1);
    // A JVM that waits says so before it answers anything. One that does not wait is running already.
    this.hasRun ||= this.others === 0;
  });

  private readonly readEvents = commands((command, data) => {
    if (command !== COMMAND.event) return;
    if (data[0] === SUSPEND_POLICY.all) this.countAll(+1);
    if (data[0] === SUSPEND_POLICY.thread) this.countThread(data.subarray(EVENT_THREAD_AT), +1);
  });

  fromService(chunk: Buffer): void {
    this.answered = true;
    this.readEvents(chunk);
  }

  private countAll(change: number): void {
    this.others = Math.max(0, this.others + change);
    for (const [thread, count] of this.threads) this.threads.set(thread, Math.max(0, count + change));
  }

  private countThread(data: Buffer, change: number): void {
    const thread = data.toString('hex', 0, THREAD_ID_BYTES);
    this.threads.set(thread, Math.max(0, (this.threads.get(thread) ?? this.others) + change));
  }
}

/**
 * Cuts a stream into messages. `read` is given the bytes from a message's start, and returns its length, or undefined
 * while it needs more of them. The rest of a message is passed over without being kept.
 */
export function frames(read: (bytes: Buffer) => number | undefined): (chunk: Buffer) => void {
  let pending = Buffer.alloc(0);
  let toSkip = 0;
  return (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    for (;;) {
      const skipped = Math.min(toSkip, pending.length);
      [pending, toSkip] = [pending.subarray(skipped), toSkip - skipped];
      const length = pending.length > 0 ? read(pending) : undefined;
      if (length === undefined) return;
      toSkip = Math.max(1, length);
    }
  };
}

/** Listens in on one connection to tell whether the debugger keeps the service from running. */
export interface Session {
  fromDebugger(chunk: Buffer): void;
  fromService(chunk: Buffer): void;
  /** `connected` until it turns out to be a debugger; `setting-up` until that first lets the service run. */
  readonly state: 'connected' | 'setting-up' | 'running' | 'paused';
  /** Whether a service that waits for a debugger still does so after one has left without letting it run. */
  readonly waitsAfterLeaving?: boolean;
}

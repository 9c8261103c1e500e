import { CreekError, formatDuration, problemsOf, unlessAborted, type Location } from '@creek-system-test/model';
import { childController, FINISHED } from './abort';
import { HoldableClock } from './clock';

/** How much longer than its own timeout a hook may take. */
const GRACE_MS = 10_000;

export interface HookCall {
  /** The subject of a sentence, such as `The set-up of the extension "kafka"`. */
  readonly what: string;
  readonly signal: AbortSignal;
  readonly location?: Location;
  readonly timeoutMs?: number;
}

/** Calls into extensions, so that one that throws is named and one that never returns cannot hang the run. */
export class HookGuard {
  readonly clock = new HoldableClock();

  constructor(private readonly timeoutMs: number) {}

  /** Rejects with a CreekError, or with the signal's reason. */
  async call<T>(
    { what, signal, location, timeoutMs = this.timeoutMs }: HookCall,
    hook: () => Promise<T> | T,
  ): Promise<T> {
    signal.throwIfAborted();
    const waiting = childController(signal);
    const limitMs = timeoutMs + GRACE_MS;
    const giveUp = (): void => {
      const hint = 'If it really needs longer, raise --verifier-timeout-seconds.';
      waiting.abort(new CreekError({ message: `${what} did not finish within ${formatDuration(limitMs)}`, hint }));
    };
    this.clock.sleep(limitMs, waiting.signal).then(giveUp, () => undefined);
    try {
      return await unlessAborted(Promise.resolve(hook()), waiting.signal);
    } catch (error) {
      signal.throwIfAborted();
      throw new CreekError(problemsOf(error, { doing: `${what} failed`, location }));
    } finally {
      waiting.abort(FINISHED);
    }
  }

  readonly longRunning = async <T>(work: () => Promise<T>): Promise<T> => {
    const release = this.clock.hold();
    try {
      return await work();
    } finally {
      release();
    }
  };
}

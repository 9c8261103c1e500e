import type { Clock } from '@creek-system-test/extension';
import { onAbort } from '@creek-system-test/model';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A clock that stands still while anyone holds it. */
export class HoldableClock implements Clock {
  private holds = 0;
  private heldSince = 0;
  private heldMs = 0;
  private readonly sleepers = new Set<() => void>();

  readonly now = (): number => (this.holds > 0 ? this.heldSince : performance.now()) - this.heldMs;

  readonly sleep = (ms: number, signal: AbortSignal): Promise<void> =>
    new Promise((resolve, reject) => {
      if (signal.aborted) return reject(signal.reason);
      const end = this.now() + ms;
      let timer: NodeJS.Timeout | undefined;
      const finish = (settle: () => void): void => {
        clearTimeout(timer);
        this.sleepers.delete(schedule);
        forget();
        settle();
      };
      const schedule = (): void => {
        clearTimeout(timer);
        if (this.holds > 0) return;
        const wake = (): void => (this.now() >= end ? finish(resolve) : schedule());
        timer = setTimeout(wake, Math.min(Math.max(0, Math.ceil(end - this.now())), LONGEST_TIMER_MS));
      };
      const forget = onAbort(signal, () => finish(() => reject(signal.reason)));
      this.sleepers.add(schedule);
      schedule();
    });

  /** Returns the function that lets go. Calling that again does nothing. */
  hold(): () => void {
    if (this.holds++ === 0) this.heldSince = performance.now();
    let released = false;
    return () => {
      if (released) return;
      released = true;
      if (--this.holds > 0) return;
      this.heldMs += performance.now() - this.heldSince;
      for (const schedule of this.sleepers) schedule();
    };
  }
}

import { setMaxListeners } from 'node:events';
import { CreekError, problemsOf, type Problem } from '@creek-system-test/model';
import type { Host } from './host';

/** Thrown out of work that an interrupt cut short. There is nothing more to say about it. */
export class Interrupted extends Error {
  constructor() {
    super('The run was interrupted');
  }
}

/** Turns an interrupt, and an error that users' code left uncaught, into one signal. */
export class Guard {
  readonly uncaught: Problem[] = [];
  readonly signal: AbortSignal;
  readonly release: () => void;

  constructor(host: Host) {
    const controller = new AbortController();
    const interrupt = (): void => controller.abort(new Interrupted());
    this.signal = controller.signal;
    setMaxListeners(0, this.signal);
    const stopListening = host.onUncaught((error) => {
      const problems = problemsOf(error, { doing: 'Uncaught error' });
      this.uncaught.push(...problems);
      controller.abort(new CreekError(problems));
    });
    host.interrupt.addEventListener('abort', interrupt);
    if (host.interrupt.aborted) interrupt();
    this.release = () => {
      stopListening();
      host.interrupt.removeEventListener('abort', interrupt);
    };
  }

  /** For work that has nothing to tear down, and so is simply left behind when the signal aborts. */
  race<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(this.signal.reason);
      if (this.signal.aborted) abort();
      this.signal.addEventListener('abort', abort, { once: true });
      void work.then(resolve, reject).finally(() => this.signal.removeEventListener('abort', abort));
    });
  }
}

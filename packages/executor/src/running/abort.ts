import { setMaxListeners } from 'node:events';

/** Settles as `work` does, or rejects with the signal's reason first. The work is left to itself. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise<T>((resolve, reject) => {
    const forget = onAbort(signal, () => reject(signal.reason));
    work.then(resolve, reject).finally(forget).catch(reject);
  });
}

/** Calls back once the signal has aborted, at once if it already has. Returns the function that cancels that. */
export function onAbort(signal: AbortSignal, callback: () => void): () => void {
  if (signal.aborted) callback();
  else signal.addEventListener('abort', callback, { once: true });
  return () => signal.removeEventListener('abort', callback);
}

/** Aborts with its parent. Abort it when done, which also lets go of the parent. */
export function childController(parent?: AbortSignal): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  if (parent) {
    const forget = onAbort(parent, () => controller.abort(parent.reason));
    onAbort(controller.signal, forget);
  }
  return controller;
}

/** The reason for aborting work that is simply over. Shared, since making an error costs a stack trace. */
export const FINISHED = new Error('This work is no longer needed');

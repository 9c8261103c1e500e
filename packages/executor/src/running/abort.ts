import { setMaxListeners } from 'node:events';
import { onAbort } from '@creek-system-test/model';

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

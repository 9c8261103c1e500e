import { CreekError, isCreekError, messageOf } from '@creek-system-test/model';

const CALL_DEADLINE_MS = 30_000;
const CONNECTION_ERRORS = new Set(['ENOENT', 'ECONNREFUSED', 'ECONNRESET', 'EPIPE', 'ETIMEDOUT', 'ABORT_ERR']);

interface ApiError {
  readonly code?: string;
  /** Given in errors about files. */
  readonly path?: string;
  readonly statusCode?: number;
}

/** For a call that should be quick, so that a frozen engine cannot hold a run for ever. */
export function deadline(): { abortSignal: AbortSignal } {
  return { abortSignal: AbortSignal.timeout(CALL_DEADLINE_MS) };
}

export function statusOf(error: unknown): number | undefined {
  return (error as ApiError).statusCode;
}

export function isEngineGone(error: unknown): boolean {
  const { code = '', path } = error as ApiError;
  return CONNECTION_ERRORS.has(code) && path === undefined;
}

/** The engine's own words, without the client's guess at what the status means. */
export function causeOf(error: unknown): string {
  if (isEngineGone(error)) return `the Docker engine no longer answers (${messageOf(error)})`;
  return messageOf(error)
    .replace(/^\(HTTP code \d+\) .*? - /, '')
    .trim();
}

export function engineFailure(doing: string, error: unknown): CreekError {
  return isCreekError(error) ? error : new CreekError({ message: `${doing}: ${causeOf(error)}` });
}

/** For `catch`: 404 is "it is gone", and 409 "it is not running" or "it is being removed". */
export function ignoreMissing(error: unknown): undefined {
  if (statusOf(error) === 404 || statusOf(error) === 409) return undefined;
  throw error;
}

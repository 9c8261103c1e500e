import type Dockerode from 'dockerode';

export interface ProgressEvent {
  readonly stream?: string;
  readonly status?: string;
  readonly id?: string;
  readonly errorDetail?: { readonly message?: string };
  /** The same message, in a field that the API has deprecated. */
  readonly error?: string;
}

/** Missing from dockerode's types. Unlike the modem's, it decodes BuildKit's messages. */
interface ProgressFollower {
  followProgress(
    stream: NodeJS.ReadableStream,
    onFinished: (error: Error | null) => void,
    onProgress: (event: ProgressEvent) => void,
  ): void;
}

/** Follows a build or a pull to its end. Both answer 200 at once, and tell of a failure only in the stream. */
export function followProgress(
  docker: Dockerode,
  stream: NodeJS.ReadableStream,
  onEvent: (event: ProgressEvent) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    (docker as unknown as ProgressFollower).followProgress(
      stream,
      (error) => (error ? reject(error) : resolve()),
      (event) => {
        const { error, errorDetail } = event;
        if (error || errorDetail) reject(new Error(errorDetail?.message || error || 'the engine gave no reason'));
        else onEvent(event);
      },
    );
  });
}

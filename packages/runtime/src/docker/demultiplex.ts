import type { OutputListener } from '../runtime';

const HEADER_BYTES = 8;
const STDOUT = 1;

/**
 * Splits an attached container's output, which comes in frames: the stream's number, three zeros, a length and that
 * many bytes. Unlike dockerode's, it neither copies what is left after each frame nor holds a frame until it is whole.
 */
export function demultiplex(onOutput: OutputListener): (chunk: Buffer) => void {
  const header = Buffer.alloc(HEADER_BYTES);
  let headerBytes = 0;
  let remaining = 0;
  return (chunk) => {
    for (let at = 0; at < chunk.length;) {
      if (remaining === 0) {
        const copied = chunk.copy(header, headerBytes, at);
        at += copied;
        headerBytes = (headerBytes + copied) % HEADER_BYTES;
        if (headerBytes === 0) remaining = header.readUInt32BE(4);
      } else {
        const part = chunk.subarray(at, at + remaining);
        at += part.length;
        remaining -= part.length;
        onOutput(part, header[0] === STDOUT ? 'stdout' : 'stderr');
      }
    }
  };
}

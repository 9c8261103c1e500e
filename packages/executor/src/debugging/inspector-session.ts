import { frames, type Session } from './frames';

/** A message's method comes before its parameters, so this much of it is enough. */
const HEAD_BYTES = 160;

/** Reads an HTTP head, then gives the start of each WebSocket message (RFC 6455, section 5.2). */
function webSocket(onHead: (head: string) => void, onMessage: (start: string) => void): (chunk: Buffer) => void {
  let upgraded = false;
  return frames((bytes) => {
    if (!upgraded) {
      const end = bytes.indexOf('\r\n\r\n');
      if (end < 0) return undefined;
      upgraded = true;
      onHead(bytes.toString('latin1', 0, end));
      return end + 4;
    }
    const [first = 0, second = 0] = bytes;
    const shortLength = second & 0x7f;
    const maskAt = shortLength < 126 ? 2 : shortLength === 126 ? 4 : 10;
    const start = maskAt + (second & 0x80 ? 4 : 0);
    if (bytes.length < start) return undefined;
    const length =
      shortLength < 126 ? shortLength : shortLength === 126 ? bytes.readUInt16BE(2) : bytes.readUIntBE(4, 6);
    const end = start + Math.min(length, HEAD_BYTES);
    if (bytes.length < end) return undefined;
    const mask = bytes.subarray(maskAt, start);
    const text = bytes.subarray(start, end).map((byte, index) => byte ^ (mask[index % 4] ?? 0));
    if ((first & 0x0f) === 1) onMessage(Buffer.from(text).toString('latin1'));
    return start + length;
  });
}

/** Node's inspector, which also answers plain HTTP requests for its list of targets. */
export class InspectorSession implements Session {
  state: Session['state'] = 'connected';
  readonly waitsAfterLeaving = true;

  readonly fromDebugger = webSocket(
    () => undefined,
    (message) => {
      if (this.state === 'setting-up' && message.includes('"Runtime.runIfWaitingForDebugger"')) this.state = 'running';
    },
  );

  readonly fromService = webSocket(
    (head) => {
      if (head.startsWith('HTTP/1.1 101')) this.state = 'setting-up';
    },
    (message) => {
      if (message.startsWith('{"method":"Debugger.paused"')) this.state = 'paused';
      if (message.startsWith('{"method":"Debugger.resumed"')) this.state = 'running';
    },
  );
}

import { AdapterSession } from './adapter-session';
import type { Session } from './frames';
import { InspectorSession } from './inspector-session';
import { JDWP_HANDSHAKE, JdwpSession } from './jdwp-session';

/** Nothing tells when the service runs, so it counts as paused for as long as the debugger stays. */
class UnknownSession implements Session {
  state: Session['state'] = 'connected';

  fromDebugger(): void {}

  fromService(): void {
    this.state = 'paused';
  }
}

/** Tells the protocol by what is said first. */
export function sessionFor(firstChunk: Buffer): Session {
  const text = firstChunk.toString('latin1', 0, JDWP_HANDSHAKE.length);
  const begins = (start: string): boolean => text.startsWith(start) || start.startsWith(text);
  if (begins(JDWP_HANDSHAKE)) return new JdwpSession();
  if (begins('GET ')) return new InspectorSession();
  return begins('Content-Length') ? new AdapterSession() : new UnknownSession();
}

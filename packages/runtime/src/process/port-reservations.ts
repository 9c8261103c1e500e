import { randomInt } from 'node:crypto';
import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { CreekError } from '@creek-system-test/model';
import { canConnect, listen, LOOPBACK } from '../sockets';

/** Below the range from which any common system gives ports to outgoing connections. */
const [FIRST_PORT, END_PORT] = [20_000, 32_768];
const MOST_TRIES = 500;

async function isFree(port: number): Promise<boolean> {
  const server = createServer((socket) => socket.destroy());
  await listen(server, LOOPBACK, port);
  await once(server.close(), 'close');
  // Only Linux refuses that listener while another has the port on all addresses.
  return process.platform === 'linux' || !(await canConnect({ host: LOOPBACK, port }));
}

/**
 * Free TCP ports that no other run gets, even while nothing listens on them. The claim is a UDP socket with the same
 * number, which only one process can hold and which the system takes back when that process dies.
 */
export class PortReservations {
  private readonly claims: Socket[] = [];

  async reserve(): Promise<number> {
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const port = randomInt(FIRST_PORT, END_PORT);
      if (await this.claim(port)) return port;
    }
    throw new CreekError({ message: `Found no free port on ${LOOPBACK} from ${FIRST_PORT} to ${END_PORT - 1}` });
  }

  async claim(port: number): Promise<boolean> {
    const claim = createSocket('udp4').unref();
    const claimed = await once(claim.bind({ address: LOOPBACK, port, exclusive: true }), 'listening')
      .then(() => isFree(port))
      .catch(() => false);
    if (claimed) this.claims.push(claim);
    else claim.close();
    return claimed;
  }

  async release(): Promise<void> {
    await Promise.all(this.claims.splice(0).map((claim) => once(claim.close(), 'close')));
  }
}

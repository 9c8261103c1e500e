import { once } from 'node:events';
import { WebSocket } from 'undici';
import { eventually } from '../runtime/support';

export const WAITING = /(\S+) is waiting for a debugger on 127\.0\.0\.1:(\d+)[^]*?(ws:\/\/127\.0\.0\.1:\2\/[\w-]+)/;

/** A debugger, as far as the tests need one. */
export async function attach(url: string) {
  const socket = new WebSocket(url);
  const received: any[] = [];
  let lastId = 0;
  socket.addEventListener('message', ({ data }) => received.push(JSON.parse(data)));
  await once(socket, 'open');
  const send = async (method: string, params = {}) => {
    const id = ++lastId;
    socket.send(JSON.stringify({ id, method, params }));
    return (await eventually(() => received.find((message) => message.id === id))).result;
  };
  await send('Debugger.enable');
  const paused = async () =>
    (await eventually(() => received.find(({ method }) => method === 'Debugger.paused'))).params;
  return { send, paused, leave: () => socket.close() };
}

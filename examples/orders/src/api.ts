import { randomUUID } from 'node:crypto';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { text } from 'node:stream/consumers';
import type { OrderDesk } from './order-desk';
import type { OrderStore } from './order-store';

/** `POST /orders`, `GET /orders/ID` and `DELETE /orders/ID`. */
export function createApi(desk: OrderDesk, store: OrderStore): Server {
  async function answer(request: IncomingMessage): Promise<[status: number, body?: object]> {
    if (request.method === 'POST' && request.url === '/orders') {
      const id = randomUUID();
      const outcome = await desk.place({ id, request: await text(request), timeMs: Date.now(), source: {} });
      return 'reason' in outcome ? [422, outcome] : [201, { id, ...outcome }];
    }
    const id = decodeURIComponent(/^\/orders\/([^/?]+)$/.exec(request.url ?? '')?.[1] ?? '');
    const order = store.orders.get(id);
    if (!order) return [404, { reason: 'no such order' }];
    if (request.method === 'GET') return [200, { id, ...order }];
    if (request.method !== 'DELETE') return [405];
    await store.set(id, null);
    return [204];
  }

  return createServer((request, response) => {
    answer(request).then(
      ([status, body]) => response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body)),
      (error: unknown) => {
        console.error('ERROR', error);
        response.writeHead(500).end();
      },
    );
  });
}

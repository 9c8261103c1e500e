import { randomUUID } from 'node:crypto';
import type { Message, Producer } from 'kafkajs';
import type { Order, OrderStore } from './order-store';
import { priceOf } from './pricing';
import { settings } from './settings';

const WINDOW_MS = 60_000;

export interface Placement {
  readonly id: string;
  /** JSON with a `sku` and a `quantity`. */
  readonly request: string;
  readonly timeMs: number;
  /** Where it came from, for tracing. */
  readonly source: Record<string, string>;
}

function windowStartOf({ placedAt }: Order): number {
  return Math.floor(Date.parse(placedAt) / WINDOW_MS) * WINDOW_MS;
}

function parseRequest(text: string): Partial<Order> {
  try {
    return { ...(JSON.parse(text) as object) };
  } catch {
    return {};
  }
}

/** Prices an order, stores it and tells the other services. */
export class OrderDesk {
  constructor(
    private readonly store: OrderStore,
    private readonly producer: Producer,
  ) {}

  async place({ id, request, timeMs, source }: Placement): Promise<Order | { reason: string }> {
    const { sku, quantity = 0 } = parseRequest(request);
    if (typeof sku !== 'string' || !Number.isInteger(quantity) || quantity < 1) return this.reject(id, 'malformed');
    const cents = await priceOf(sku);
    if (cents === undefined) return this.reject(id, 'unknown product');

    const placedAt = new Date(timeMs).toISOString();
    const order = { sku, quantity, totalCents: cents * quantity, currency: settings.currency, placedAt };
    await this.store.set(id, order);
    const value = JSON.stringify(order);
    await this.send('orders.accepted', { key: id, value, headers: { ...source, 'event-id': randomUUID() } });
    if (order.totalCents >= settings.largeOrderCents) await this.send('orders.large', { key: id, value });
    await this.send('orders.units-by-minute', this.unitsInWindowOf(order));
    return order;
  }

  private async reject(id: string, reason: string): Promise<{ reason: string }> {
    console.warn(`WARN Rejected order ${id}: ${reason}`);
    await this.send('orders.rejected', { key: id, value: JSON.stringify({ reason }) });
    return { reason };
  }

  /** Keyed as Kafka Streams keys a time window: the key, then the window's start. */
  private unitsInWindowOf(order: Order): Message {
    const [start, value] = [Buffer.alloc(8), Buffer.alloc(4)];
    start.writeBigInt64BE(BigInt(windowStartOf(order)));
    const peers = [...this.store.orders.values()].filter(
      (other) => other.sku === order.sku && windowStartOf(other) === windowStartOf(order),
    );
    value.writeInt32BE(peers.reduce((units, { quantity }) => units + quantity, 0));
    return { key: Buffer.concat([Buffer.from(order.sku), start]), value };
  }

  private async send(topic: string, message: Message): Promise<void> {
    await this.producer.send({ topic, messages: [message] });
  }
}

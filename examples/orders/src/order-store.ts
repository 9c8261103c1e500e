import { randomUUID } from 'node:crypto';
import type { Kafka, Producer } from 'kafkajs';

const TOPIC = 'orders.state';

export interface Order {
  readonly sku: string;
  readonly quantity: number;
  readonly totalCents: number;
  readonly currency: string;
  readonly placedAt: string;
}

/** The open orders: in memory, and in a compacted topic of one partition from which they are restored. */
export class OrderStore {
  readonly orders = new Map<string, Order>();

  constructor(private readonly producer: Producer) {}

  /** Null removes the order. */
  async set(id: string, order: Order | null): Promise<void> {
    await this.producer.send({ topic: TOPIC, messages: [{ key: id, value: order && JSON.stringify(order) }] });
    this.apply(id, order);
  }

  async restore(kafka: Kafka): Promise<void> {
    const admin = kafka.admin();
    await admin.connect();
    const [partition] = await admin.fetchTopicOffsets(TOPIC);
    await admin.disconnect();
    if (!partition || partition.high === partition.low) return;

    const consumer = kafka.consumer({ groupId: `orders-restore-${randomUUID()}`, maxWaitTimeInMs: 100 });
    await consumer.subscribe({ topic: TOPIC, fromBeginning: true });
    await new Promise<void>((resolve, reject) => {
      consumer
        .run({
          autoCommit: false,
          eachMessage: async ({ message: { key, value, offset } }) => {
            this.apply(String(key), value && (JSON.parse(String(value)) as Order));
            if (Number(offset) + 1 >= Number(partition.high)) resolve();
          },
        })
        .catch(reject);
    });
    await consumer.disconnect();
  }

  private apply(id: string, order: Order | null): void {
    if (order) this.orders.set(id, order);
    else this.orders.delete(id);
  }
}

import { once } from 'node:events';
import { Kafka, logLevel, Partitioners } from 'kafkajs';
import { createApi } from './api';
import { OrderDesk } from './order-desk';
import { OrderStore } from './order-store';
import { settings } from './settings';

const kafka = new Kafka({ clientId: 'orders', brokers: settings.brokers, logLevel: logLevel.WARN });
const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner, allowAutoTopicCreation: false });
// After a crash, the next instance waits for the dead one's session to end.
const consumer = kafka.consumer({
  groupId: 'orders',
  maxWaitTimeInMs: 100,
  sessionTimeout: 6000,
  heartbeatInterval: 1000,
});
const store = new OrderStore(producer);
const desk = new OrderDesk(store, producer);

async function main(): Promise<void> {
  await Promise.all([producer.connect(), store.restore(kafka)]);
  console.log(`INFO Restored ${store.orders.size} orders`);
  await once(createApi(desk, store).listen(settings.port), 'listening');
  await consumer.subscribe({ topic: 'orders.placed', fromBeginning: true });
  await consumer.run({
    eachMessage: async ({ partition, message: { key, value, timestamp, offset } }) => {
      const source = { 'source-partition': String(partition), 'source-offset': offset };
      await desk.place({ id: String(key), request: String(value), timeMs: Number(timestamp), source });
    },
  });
  console.log('INFO Taking orders');
}

process.once('SIGTERM', () => void consumer.disconnect().finally(() => process.exit(0)));
main().catch((error: unknown) => {
  console.error('FATAL', error);
  process.exit(1);
});

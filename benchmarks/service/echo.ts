/** The service of every benchmark: it copies `in` to `out`, and commits after writing. */
import { Kafka, logLevel, Partitioners } from 'kafkajs';
import { RECORDS_PER_SEND } from './send-size';

async function main(): Promise<void> {
  const brokers = (process.env.KAFKA_DEFAULT_BOOTSTRAP_SERVERS ?? '').split(',');
  const kafka = new Kafka({ brokers, logLevel: logLevel.NOTHING, retry: { initialRetryTime: 20, retries: 10 } });
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  // A fetch that waits holds up a stop.
  const consumer = kafka.consumer({ groupId: 'echo', maxWaitTimeInMs: 100 });
  process.once('SIGTERM', () => void consumer.disconnect().then(() => process.exit(0)));

  await Promise.all([producer.connect(), consumer.connect()]);
  await consumer.subscribe({ topic: 'in', fromBeginning: true });
  await consumer.run({
    async eachBatch({ batch }) {
      const messages = batch.messages.map(({ key, value }) => ({ key, value }));
      while (messages.length > 0) await producer.send({ topic: 'out', messages: messages.splice(0, RECORDS_PER_SEND) });
    },
  });
  console.log('echo started');
}

void main();

import { Kafka, logLevel, Partitioners, type Message } from 'kafkajs';

const kafka = new Kafka({
  brokers: (process.env.KAFKA_DEFAULT_BOOTSTRAP_SERVERS ?? 'localhost:9092').split(','),
  logLevel: logLevel.WARN,
});
const consumer = kafka.consumer({ groupId: 'word-count', maxWaitTimeInMs: 100 });
const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
const totals = new Map<string, bigint>();

/** The new total of each word in the sentence, once for each time that it occurs. */
function count(sentence: string): Message[] {
  return (sentence.toLowerCase().match(/\p{L}+/gu) ?? []).map((word) => {
    const total = (totals.get(word) ?? 0n) + 1n;
    totals.set(word, total);
    const value = Buffer.alloc(8);
    value.writeBigInt64BE(total);
    return { key: word, value };
  });
}

async function main(): Promise<void> {
  await Promise.all([producer.connect(), consumer.connect()]);
  await consumer.subscribe({ topic: 'sentences', fromBeginning: true });
  // kafkajs commits a record once its handler has returned, which is the promise that the descriptor makes.
  await consumer.run({
    eachMessage: async ({ message }) => {
      const messages = count(message.value?.toString() ?? '');
      if (messages.length > 0) await producer.send({ topic: 'word-counts', messages });
    },
  });
  console.log('Counting words');
}

process.once('SIGTERM', () => void Promise.all([consumer.disconnect(), producer.disconnect()]));
main().catch((error: unknown) => {
  console.error(error);
  process.exit(1);
});

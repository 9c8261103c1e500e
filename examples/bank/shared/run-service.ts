import { Kafka, logLevel, Partitioners, type EachMessagePayload, type ProducerRecord } from 'kafkajs';

export interface Balance {
  readonly holder: string;
  readonly cents: number;
}

type Handler = (record: EachMessagePayload) => ProducerRecord | undefined;

/** Reads the topics in the group `name`, and writes what the handler returns before the record is committed. */
export function runService(name: string, topics: string[], handle: Handler): void {
  const kafka = new Kafka({ clientId: name, brokers: (process.env.BROKERS ?? '').split(','), logLevel: logLevel.WARN });
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  const consumer = kafka.consumer({ groupId: name, maxWaitTimeInMs: 100 });
  const eachMessage = async (record: EachMessagePayload): Promise<void> => {
    const answer = handle(record);
    if (answer) await producer.send(answer);
  };
  process.once('SIGTERM', () => void consumer.disconnect().then(() => producer.disconnect()));

  Promise.all([producer.connect(), consumer.subscribe({ topics, fromBeginning: true })])
    .then(() => consumer.run({ eachMessage }))
    .then(() => console.log(`${name} is running`))
    .catch((error: unknown) => {
      console.error(error);
      process.exit(1);
    });
}

/** The same work as a test's, with kafkajs alone. */
import { isDeepStrictEqual } from 'node:util';
import { Kafka, logLevel, Partitioners, type KafkaMessage } from 'kafkajs';
import { start, type Child } from './child';
import type { Project } from './project';
import { RECORDS_PER_SEND } from './service/send-size';
import type { Sample } from './suites';

/** Sends the records, waits until as many have come back, and compares them. */
export type RoundTrip = (records: readonly Sample[]) => Promise<void>;

function kafkaAt(bootstrap: string): Kafka {
  return new Kafka({ brokers: [bootstrap], logLevel: logLevel.NOTHING, retry: { initialRetryTime: 20, retries: 10 } });
}

export async function createTopics(bootstrap: string): Promise<void> {
  const admin = kafkaAt(bootstrap).admin();
  await admin.connect();
  await admin.createTopics({ topics: [{ topic: 'in' }, { topic: 'out' }], waitForLeaders: false });
  await admin.disconnect();
}

export async function startService(project: Project, bootstrap: string): Promise<Child> {
  const env = { KAFKA_DEFAULT_BOOTSTRAP_SERVERS: bootstrap };
  const service = start([process.execPath, 'main.js'], { cwd: project.serviceFolder, env });
  await service.printed('echo started');
  return service;
}

/** `work` begins once the producer is connected and the consumer has its partition. */
export async function withClients<T>(bootstrap: string, work: (roundTrip: RoundTrip) => Promise<T>): Promise<T> {
  const kafka = kafkaAt(bootstrap);
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  const consumer = kafka.consumer({ groupId: 'floor', maxWaitTimeInMs: 100 });
  let onMessages: (messages: KafkaMessage[]) => void;
  const roundTrip: RoundTrip = async (records) => {
    const received: unknown[] = [];
    const allReceived = new Promise<void>((resolve) => {
      onMessages = (messages) => {
        for (const { key, value } of messages) received.push({ key: String(key), value: JSON.parse(String(value)) });
        if (received.length >= records.length) resolve();
      };
    });
    for (let sent = 0; sent < records.length; sent += RECORDS_PER_SEND) {
      const share = records.slice(sent, sent + RECORDS_PER_SEND);
      await producer.send({
        topic: 'in',
        messages: share.map(({ key, value }) => ({ key, value: JSON.stringify(value) })),
      });
    }
    await allReceived;
    if (!isDeepStrictEqual(received, records)) throw new Error('The floor got other records back than it sent.');
  };
  try {
    await Promise.all([producer.connect(), consumer.connect()]);
    await consumer.subscribe({ topic: 'out', fromBeginning: true });
    await consumer.run({ autoCommit: false, eachBatch: ({ batch }) => Promise.resolve(onMessages(batch.messages)) });
    return await work(roundTrip);
  } finally {
    await Promise.all([producer.disconnect(), consumer.disconnect()]);
  }
}

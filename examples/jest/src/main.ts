import { Kafka, logLevel, Partitioners } from 'kafkajs';

const EMAIL_ADDRESS = /[\w.+-]+@[\w-]+(\.[\w-]+)+/g;

async function main(): Promise<void> {
  const brokers = process.env.KAFKA_DEFAULT_BOOTSTRAP_SERVERS?.split(',') ?? [];
  const kafka = new Kafka({ brokers, logLevel: logLevel.WARN });
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  const consumer = kafka.consumer({ groupId: 'redactor' });
  await Promise.all([producer.connect(), consumer.connect()]);
  await consumer.subscribe({ topic: 'comments', fromBeginning: true });
  await consumer.run({
    async eachMessage({ message: { key, value } }) {
      const redacted = value?.toString().replace(EMAIL_ADDRESS, '[email]') ?? null;
      await producer.send({ topic: 'comments.redacted', messages: [{ key, value: redacted }] });
    },
  });
}

process.on('SIGTERM', () => process.exit());
void main();

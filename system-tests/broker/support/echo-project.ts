import { createProject, type Files } from '../../support/project';

const SERVICE = `
const { Kafka, logLevel, Partitioners } = require('kafkajs');
const brokers = [process.env.BROKERS ?? process.env.KAFKA_DEFAULT_BOOTSTRAP_SERVERS];
const kafka = new Kafka({ brokers, logLevel: logLevel.NOTHING, retry: { initialRetryTime: 20, retries: 10 } });
const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
const consumer = kafka.consumer({ groupId: 'echo', maxWaitTimeInMs: 50 });
process.once('SIGTERM', () => consumer.disconnect().then(() => process.exit()));
console.log('password:', process.env.PASSWORD);
(async () => {
  await producer.connect();
  await consumer.subscribe({ topic: 'in', fromBeginning: true });
  await consumer.run({ eachMessage: ({ message: { value } }) => producer.send({ topic: 'out', messages: [{ value }] }) });
})();`;

const DESCRIPTOR = `
import { defineService } from 'creek-system-test';
import { consumerGroup, ownedInput, ownedOutput } from 'creek-system-test/kafka';
export default defineService({
  name: 'echo',
  command: ['node', 'main.js'],
  inputs: [ownedInput('in', { key: 'string', value: 'string' })],
  internals: [consumerGroup('echo', { commitsAfterProcessing: true })],
  outputs: [ownedOutput('out', { key: 'string', value: 'string' })],
});`;

export function echoSuite(name: string): string {
  const item = (topic: string) => `[!creek/kafka-topic@1 { topic: ${topic}, records: [{ value: ${name} }] }]`;
  return `name: ${name}\nservices: [echo]\ntests:\n  - name: echoes\n    inputs: ${item('in')}\n    expectations: ${item('out')}\n`;
}

/** A service that copies `in` to `out`, with one passing suite in `src/system-test`. */
export function echoProject(files: Files = {}): string {
  return createProject({
    'main.js': SERVICE,
    'echo.descriptor.ts': DESCRIPTOR,
    'src/system-test/first.yml': echoSuite('first'),
    ...files,
  });
}

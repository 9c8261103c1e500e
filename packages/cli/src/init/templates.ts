export type Files = Readonly<Record<string, string>>;

/** A service that the project already has. */
export interface OwnService {
  readonly name: string;
  /** The descriptor's lines that say how to run it. */
  readonly launch: readonly string[];
}

export const SAMPLE_NAME = 'greeter';

export function descriptor({ name, launch }: OwnService, isSample: boolean): string {
  const readiness = isSample
    ? `  // The promise that it commits a record only after answering it lets each test end at once.
  internals: [consumerGroup('${name}', { commitsAfterProcessing: true })],`
    : `  // It is ready when this group holds its partitions. Or name a sign, such as: ready: { log: /started/ }
  internals: [consumerGroup('${name}')],`;
  return `import { defineService } from 'creek-system-test';
import { consumerGroup, ownedInput, ownedOutput } from 'creek-system-test/kafka';

// The service finds its broker in the variable KAFKA_DEFAULT_BOOTSTRAP_SERVERS.
export default defineService({
  name: '${name}',
${launch.map((line) => `  ${line}`).join('\n')}
  inputs: [ownedInput('${name}.names', { key: 'string', value: 'string' })],
  outputs: [ownedOutput('${name}.greetings', { key: 'string', value: 'json' })],
${readiness}
});
`;
}

export function testPackage(name: string): Files {
  return {
    'greetings.yml': `name: greetings
services:
  - ${name}
tests:
  - name: greets each name
    inputs:
      - names
    expectations:
      - greetings
`,
    'inputs/names.yml': `!creek/kafka-topic@1
topic: ${name}.names
records:
  - key: user-1
    value: Ada
`,
    'expectations/greetings.yml': `!creek/kafka-topic@1
topic: ${name}.greetings
records:
  - key: user-1
    value:
      text: Hello, Ada!
      sentAt: !type number
`,
  };
}

export const SAMPLE_SERVICE: Files = {
  [`${SAMPLE_NAME}.descriptor.ts`]: descriptor(
    {
      name: SAMPLE_NAME,
      launch: [
        `build: { context: '../..', dockerfile: 'src/${SAMPLE_NAME}/Dockerfile' }, // with Docker`,
        `command: ['node', 'main.mjs'], // without it`,
      ],
    },
    true,
  ),
  'main.mjs': `import kafkajs from 'kafkajs';

const brokers = process.env.KAFKA_DEFAULT_BOOTSTRAP_SERVERS.split(',');
const kafka = new kafkajs.Kafka({ brokers, logLevel: kafkajs.logLevel.WARN });
const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
const consumer = kafka.consumer({ groupId: '${SAMPLE_NAME}' });

// As a container's first process, Node would ignore this signal.
process.on('SIGTERM', () => process.exit());

await Promise.all([producer.connect(), consumer.connect()]);
await consumer.subscribe({ topic: '${SAMPLE_NAME}.names', fromBeginning: true });
await consumer.run({
  async eachMessage({ message }) {
    const greeting = { text: \`Hello, \${message.value}!\`, sentAt: Date.now() };
    await producer.send({
      topic: '${SAMPLE_NAME}.greetings',
      messages: [{ key: message.key, value: JSON.stringify(greeting) }],
    });
  },
});
`,
  Dockerfile: `FROM node:22-slim
WORKDIR /app
COPY node_modules/kafkajs node_modules/kafkajs
COPY src/${SAMPLE_NAME}/main.mjs .
CMD ["node", "main.mjs"]
`,
  'Dockerfile.dockerignore': `*
!node_modules/kafkajs
!node_modules/.pnpm/kafkajs@*
!src/${SAMPLE_NAME}/main.mjs
`,
};

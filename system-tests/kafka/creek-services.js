/** The services that Creek's own test packages describe. Like Creek's, they log when they have started. */
const { Kafka, logLevel, Partitioners } = require('kafkajs');

const long = (number) => Buffer.from(BigInt.asUintN(64, number).toString(16).padStart(16, '0'), 'hex');
const int = (number) => long(BigInt(number)).subarray(4);
const names = new Map();
const balances = new Map();

const services = {
  'balance-service': {
    topics: ['user', 'deposit_withdrawal'],
    output: 'account_balance',
    answer(topic, { key, value }) {
      const id = key.readBigInt64BE();
      if (topic === 'user') return (names.set(id, JSON.parse(value).name), []);
      balances.set(id, (balances.get(id) ?? 0n) + value.readBigInt64BE());
      return [{ key: names.get(id), value: long(balances.get(id)) }];
    },
  },
  'handle-occurrence-service': {
    topics: ['twitter.tweet.text'],
    output: 'twitter.handle.usage',
    answer(_topic, { value }) {
      const handles = value.toString().match(/@\w+/g) ?? [];
      return [...new Set(handles)].map((key) => ({ key, value: int(handles.filter((it) => it === key).length) }));
    },
  },
  'native-service': {
    topics: ['input'],
    output: 'output',
    answer: (_topic, { key, value }) => [{ key: value, value: key }],
  },
};

async function main() {
  const groupId = process.env.KAFKA_DEFAULT_APPLICATION_ID;
  const { topics, output, answer } = services[groupId];
  const kafka = new Kafka({ brokers: [process.env.KAFKA_DEFAULT_BOOTSTRAP_SERVERS], logLevel: logLevel.ERROR });
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  const consumer = kafka.consumer({ groupId, maxWaitTimeInMs: 100 });
  await producer.connect();
  await consumer.subscribe({ topics, fromBeginning: true });
  await consumer.run({
    async eachMessage({ topic, message }) {
      const messages = answer(topic, message);
      if (messages.length > 0) await producer.send({ topic: output, messages });
    },
  });
  console.log('creek.lifecycle.service.started');
}

void main();

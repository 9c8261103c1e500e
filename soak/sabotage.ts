/** Bundled in front of a kafkajs service, it spoils what the service sends, in the way that SABOTAGE names. */
import { setTimeout as delay } from 'node:timers/promises';
import { Kafka, type Message, type ProducerConfig } from 'kafkajs';

type Send = (messages: Message[]) => Promise<unknown>;

function corrupted(message: Message): Message {
  const value = Buffer.from(message.value ?? '');
  value[value.length - 1] = (value.at(-1) ?? 0) ^ 0x40;
  return { ...message, value };
}

const sabotages: Record<string, (messages: Message[], send: Send) => Promise<unknown>> = {
  drop: (messages, send) => send(messages.slice(0, -1)),
  duplicate: (messages, send) => send(messages).then(() => send(messages.slice(-1))),
  reorder: (messages, send) => send(messages.toReversed()),
  corrupt: (messages, send) => send([...messages.slice(0, -1), ...messages.slice(-1).map(corrupted)]),
  delay: (messages, send) => delay(1500).then(() => send(messages)),
  'delay-a-duplicate': (messages, send) =>
    send(messages)
      .then(() => delay(400))
      .then(() => send(messages.slice(-1))),
  'delay-for-ever': () => new Promise(() => undefined),
};

const sabotage = sabotages[process.env.SABOTAGE ?? ''];
if (!sabotage) throw new Error(`Unknown SABOTAGE: ${process.env.SABOTAGE}`);

const createProducer = Kafka.prototype.producer;
Kafka.prototype.producer = function (config?: ProducerConfig) {
  const producer = createProducer.call(this, config);
  return {
    ...producer,
    send: async ({ topic, messages }) => {
      await sabotage(messages, (spoilt) => producer.send({ topic, messages: spoilt }));
      return [];
    },
  };
};

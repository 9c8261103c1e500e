/**
 * A service that copies records from the topics in IN to OUT, and misbehaves on request. The environment sets how it
 * works; a record's `do` header says what to do with that record, and its `to` header names another topic.
 */
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { createServer } = require('node:http');
const { setTimeout: delay } = require('node:timers/promises');
const { Kafka, logLevel, Partitioners } = require('kafkajs');

const { env } = process;
const groupId = env.GROUP ?? env.KAFKA_DEFAULT_APPLICATION_ID;
const clientOf = (cluster = 'DEFAULT') =>
  new Kafka({ brokers: [env[`KAFKA_${cluster}_BOOTSTRAP_SERVERS`]], logLevel: logLevel.ERROR });
const consumer = clientOf().consumer({
  groupId,
  maxWaitTimeInMs: 100,
  heartbeatInterval: 100,
  maxBytesPerPartition: 2_000_000,
});
const producer = clientOf(env.OUT_CLUSTER).producer({
  createPartitioner: Partitioners.DefaultPartitioner,
  ...(env.TRANSACTIONAL && { transactionalId: env.SERVICE_INSTANCE_NAME, idempotent: true, maxInFlightRequests: 1 }),
});
const held = [];

async function flood(megabytes) {
  const chunk = `${'flood '.repeat(170)}end\n`.repeat(1024);
  for (let count = 0; count < megabytes; count++) if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
}

/** Each action returns the records to write. */
const actions = {
  drop: () => [],
  duplicate: (copy) => [copy, copy],
  hold: (copy) => (held.push(copy), []),
  delay: async (copy, ms) => (await delay(Number(ms)), [copy]),
  crash: (_copy, code) => (console.log('relay: about to crash'), process.exit(Number(code))),
  hang: () => (console.log('relay: hanging'), new Promise(() => {})),
  flood: async (copy, megabytes) => (await flood(Number(megabytes)), [copy]),
  hex: (copy) => [{ ...copy, key: copy.key?.toString('hex'), value: copy.value?.toString('hex') }],
  whoami: (copy) => [{ ...copy, value: env.SERVICE_INSTANCE_NAME }],
  env: (copy, name) => [{ ...copy, value: env[name] ?? null }],
  where: (copy, _, partition) => [{ ...copy, value: String(partition) }],
  pin: (copy, partition) => [{ ...copy, partition: Number(partition) }],
  // Answers at once and again later, in a transaction that is left open while the record is committed.
  async linger(copy, ms) {
    const late = clientOf().producer({ transactionalId: 'lingering', idempotent: true, maxInFlightRequests: 1 });
    await late.connect();
    const transaction = await late.transaction();
    await transaction.send({ topic: env.OUT, messages: [copy] });
    void delay(Number(ms)).then(() => transaction.commit().then(() => late.disconnect()));
    return [];
  },
  async rejoin(copy) {
    const visitor = clientOf().consumer({ groupId, heartbeatInterval: 100, maxWaitTimeInMs: 100 });
    await visitor.subscribe({ topic: 'elsewhere' });
    void visitor.run({ eachMessage: async () => {} }).then(() => visitor.disconnect());
    return [copy];
  },
};

async function eachMessage({ topic, partition, message }) {
  const { do: directive, to, ...headers } = message.headers;
  const [action, argument] = directive?.toString().split(':') ?? [];
  const copy = { key: message.key, value: message.value, headers, timestamp: message.timestamp };
  if (env.DELAY_MS) await delay(Number(env.DELAY_MS));
  const released = action === 'hold' ? [] : held.splice(0);
  const messages = [...((await actions[action]?.(copy, argument, partition)) ?? [copy]), ...released];
  const output = { topic: to?.toString() ?? env.OUT, messages };
  if (!env.TRANSACTIONAL) return messages.length > 0 && producer.send(output);

  if (action === 'abort') {
    const doomed = await producer.transaction();
    await doomed.send({ ...output, messages: [{ ...copy, value: 'aborted' }] });
    await doomed.abort();
  }
  const transaction = await producer.transaction();
  if (messages.length > 0) await transaction.send(output);
  const partitions = [{ partition, offset: String(Number(message.offset) + 1) }];
  await transaction.sendOffsets({ consumerGroupId: groupId, topics: [{ topic, partitions }] });
  await transaction.commit();
}

async function main() {
  if (env.EXIT_AT_START) {
    console.error('relay: refusing to start');
    process.exit(Number(env.EXIT_AT_START));
  }
  if (env.CHILD) {
    const child = spawn(process.execPath, ['-e', 'process.on("SIGTERM", () => {}); setInterval(() => {}, 1000)']);
    console.log(`relay: child ${child.pid}`);
  }
  if (env.CREATE) {
    const admin = clientOf().admin();
    await admin.createTopics({ topics: env.CREATE.split(',').map((topic) => ({ topic })), waitForLeaders: false });
    await admin.disconnect();
  }
  await producer.connect();
  await consumer.subscribe({ topics: env.IN.split(','), fromBeginning: !env.FROM_LATEST });
  await consumer.run({ eachMessage, autoCommit: !env.NEVER_COMMIT && !env.TRANSACTIONAL });
  if (env.PORT_HTTP)
    createServer((request, response) => response.writeHead(request.url === '/ready' ? 200 : 503).end()).listen(
      Number(env.PORT_HTTP),
    );
  console.log(env.READY_LINE ?? 'relay: running');
}

process.on('SIGTERM', () => env.IGNORE_SIGTERM || consumer.disconnect().finally(() => process.exit(0)));
main().catch((error) => {
  console.error(error);
  process.exit(1);
});

// Joins a group, then waits to be killed in the middle of a transaction that holds a record and an offset.
const { Kafka, logLevel } = require('kafkajs');

async function main([bootstrap, topic, groupId]) {
  const kafka = new Kafka({
    brokers: [bootstrap],
    logLevel: logLevel.NOTHING,
    retry: { initialRetryTime: 20, retries: 10 },
  });
  const consumer = kafka.consumer({ groupId, sessionTimeout: 300_000 });
  await consumer.subscribe({ topic });
  await consumer.run({ autoCommit: false, eachMessage: async () => {} });
  const producer = kafka.producer({ transactionalId: 'busy', transactionTimeout: 300_000 });
  await producer.connect();
  const transaction = await producer.transaction();
  await transaction.send({ topic, messages: [{ partition: 0, value: 'pending' }] });
  await transaction.sendOffsets({
    consumerGroupId: groupId,
    topics: [{ topic, partitions: [{ partition: 0, offset: '7' }] }],
  });
  console.log('busy');
}

main(process.argv.slice(2));

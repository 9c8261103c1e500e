import { Kafka, logLevel, type KafkaMessage } from 'kafkajs';
import { Pool } from 'pg';

const { KAFKA_DEFAULT_BOOTSTRAP_SERVERS = '', POSTGRES_URL } = process.env;
const database = new Pool({ connectionString: POSTGRES_URL });
const consumer = new Kafka({ brokers: KAFKA_DEFAULT_BOOTSTRAP_SERVERS.split(','), logLevel: logLevel.WARN }).consumer({
  groupId: 'ledger',
  maxWaitTimeInMs: 100,
});

/** A payment that is delivered twice is booked once. One to an unknown account is booked with no holder. */
async function book({ key, value }: KafkaMessage): Promise<void> {
  const payment = new URLSearchParams(String(value));
  await database.query(
    `insert into entries (id, holder, amount) values ($1, (select holder from accounts where id = $2), $3)
     on conflict (id) do nothing`,
    [key?.readBigInt64BE().toString(), payment.get('account'), payment.get('amount')],
  );
}

process.once('SIGTERM', () => void consumer.disconnect().finally(() => process.exit()));

consumer
  .subscribe({ topic: 'payments', fromBeginning: true })
  .then(() => consumer.run({ eachMessage: ({ message }) => book(message) }))
  .then(
    () => console.log('Booking payments'),
    (error: unknown) => {
      console.error('Cannot read payments', error);
      process.exit(1);
    },
  );

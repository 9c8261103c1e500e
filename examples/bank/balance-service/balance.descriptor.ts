import { defineService } from 'creek-system-test';
import { consumerGroup, ownedOutput } from 'creek-system-test/kafka';
import { accounts, payments } from '../accounts.descriptor';

export const balances = ownedOutput('balances', { key: 'long', value: 'json', partitions: 2 });

export default defineService({
  name: 'balance-service',
  build: { context: '..', args: { SERVICE: 'balance-service' } },
  command: ['node', '../dist/balance-service/main.js'],
  inputs: [accounts.toInput(), payments.toInput()],
  internals: [consumerGroup('balance-service', { commitsAfterProcessing: true })],
  outputs: [balances],
  testEnvironment: { BROKERS: '${KAFKA_DEFAULT_BOOTSTRAP_SERVERS}' },
});

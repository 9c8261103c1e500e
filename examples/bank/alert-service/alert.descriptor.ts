import { defineService } from 'creek-system-test';
import { consumerGroup, ownedOutput } from 'creek-system-test/kafka';
import { balances } from '../balance-service/balance.descriptor';

export default defineService({
  name: 'alert-service',
  build: { context: '..', args: { SERVICE: 'alert-service' } },
  command: ['node', '../dist/alert-service/main.js'],
  inputs: [balances.toInput()],
  internals: [consumerGroup('alert-service', { commitsAfterProcessing: true })],
  outputs: [ownedOutput('alerts', { key: 'long', value: 'string' })],
  testEnvironment: { BROKERS: '${KAFKA_DEFAULT_BOOTSTRAP_SERVERS}', OVERDRAFT_LIMIT: '100' },
  ready: { log: /alert-service is running/ },
});

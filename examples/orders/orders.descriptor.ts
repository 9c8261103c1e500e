import { defineService } from 'creek-system-test';
import { httpStub } from 'creek-system-test/http';
import { consumerGroup, ownedInput, ownedInternal, ownedOutput, timeWindowed } from 'creek-system-test/kafka';

export default defineService({
  name: 'orders',
  build: { dockerfile: 'Dockerfile' },
  command: ['node', 'dist/main.js'],
  inputs: [ownedInput('orders.placed', { key: 'string', value: 'json' }), httpStub('pricing')],
  internals: [
    consumerGroup('orders', { commitsAfterProcessing: true }),
    ownedInternal('orders.state', { key: 'string', value: 'json', config: { 'cleanup.policy': 'compact' } }),
  ],
  outputs: [
    ownedOutput('orders.accepted', { key: 'string', value: 'json', partitions: 3 }),
    ownedOutput('orders.rejected', { key: 'string', value: 'json' }),
    ownedOutput('orders.large', { key: 'string', value: 'json' }),
    ownedOutput('orders.units-by-minute', { key: timeWindowed('string', '1m'), value: 'int' }),
  ],
  ports: { http: 8080 },
  testEnvironment: { BROKERS: '${KAFKA_DEFAULT_BOOTSTRAP_SERVERS}', PRICING_URL: '${HTTP_STUB_PRICING_URL}' },
  ready: { log: /Taking orders/ },
});

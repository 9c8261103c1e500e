import { defineService } from 'creek-system-test';
import {
  consumerGroup,
  ownedInput,
  ownedOutput,
  sessionWindowed,
  timeWindowed,
  unmanagedTopic,
} from 'creek-system-test/kafka';

export default defineService({
  name: 'page-views',
  build: {},
  command: ['java', '-XX:TieredStopAtLevel=1', '-jar', 'target/page-views.jar'],
  inputs: [ownedInput('page-views', { key: 'string', value: 'string', partitions: 2 })],
  internals: [
    // Exactly-once commits a record's offset in the transaction that holds its output.
    consumerGroup('page-views', { commitsAfterProcessing: true }),
    // Kafka Streams creates a state store's changelog itself.
    unmanagedTopic('page-views-totals-changelog', { key: 'string', value: 'long' }),
  ],
  outputs: [
    ownedOutput('views-per-minute', { key: timeWindowed('string', { size: '1m' }), value: 'long' }),
    ownedOutput('view-bursts', { key: sessionWindowed('string'), value: 'long' }),
  ],
  ready: { log: /page-views is RUNNING/ },
});

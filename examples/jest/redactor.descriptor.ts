import { defineService } from 'creek-system-test';
import { consumerGroup, ownedInput, ownedOutput } from 'creek-system-test/kafka';

export default defineService({
  name: 'redactor',
  build: { context: '.' },
  command: ['node', 'dist/main.js'],
  inputs: [ownedInput('comments', { key: 'string', value: 'string' })],
  internals: [consumerGroup('redactor', { commitsAfterProcessing: true })],
  outputs: [ownedOutput('comments.redacted', { key: 'string', value: 'string' })],
});

import { defineService } from 'creek-system-test';
import { consumerGroup, ownedInput, ownedOutput } from 'creek-system-test/kafka';

export default defineService({
  name: 'word-count',
  build: { dockerfile: 'Dockerfile' },
  command: ['node', 'dist/main.js'],
  inputs: [ownedInput('sentences', { key: 'string', value: 'string' })],
  internals: [consumerGroup('word-count', { commitsAfterProcessing: true })],
  outputs: [ownedOutput('word-counts', { key: 'string', value: 'long', partitions: 3 })],
});

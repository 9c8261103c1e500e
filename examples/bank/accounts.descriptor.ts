import { defineAggregate } from 'creek-system-test';
import { ownedOutput } from 'creek-system-test/kafka';

export const accounts = ownedOutput('accounts', {
  key: 'long',
  value: 'json',
  partitions: 2,
  config: { 'cleanup.policy': 'compact' },
});
export const payments = ownedOutput('payments', { key: 'long', value: 'long', partitions: 2 });

/** Another team's topics. No suite starts that team's services, so the runner creates the topics and tests fill them. */
export default defineAggregate({ name: 'core-banking', outputs: [accounts, payments] });

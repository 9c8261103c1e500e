import assert from 'node:assert/strict';
import type { KafkaAssertion, RecordGenerator } from 'creek-system-test/kafka';
import type { Order } from '../order-store';

/** Orders for 1, 2, 3… kettles. */
export const kettleOrders: RecordGenerator<{ count: number }> = ({ args }) =>
  Array.from({ length: args.count }, (_, index) => ({
    key: `kettles-${index + 1}`,
    value: { sku: 'kettle', quantity: index + 1 },
  }));

export const addUpTo: KafkaAssertion<string, Order, { totalCents: number }> = (records, { args }) => {
  const totalCents = records.reduce((sum, { value }) => sum + value.totalCents, 0);
  assert.equal(totalCents, args.totalCents, `the large orders add up to ${totalCents} cents`);
};

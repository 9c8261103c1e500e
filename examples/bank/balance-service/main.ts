import { runService, type Balance } from '../shared/run-service';

const balances = new Map<bigint, Balance>();

runService('balance-service', ['accounts', 'payments'], ({ topic, message: { key, value } }) => {
  if (!key || !value) return undefined;
  const account = key.readBigInt64BE();
  const before = balances.get(account);
  let after: Balance;
  if (topic === 'accounts') {
    const { holder } = JSON.parse(value.toString()) as { holder: string };
    after = { holder, cents: before?.cents ?? 0 };
  } else if (before) {
    after = { ...before, cents: before.cents + Number(value.readBigInt64BE()) };
  } else {
    console.warn(`Ignoring a payment to the unknown account ${account}`);
    return undefined;
  }
  balances.set(account, after);
  return { topic: 'balances', messages: [{ key, value: JSON.stringify(after) }] };
});

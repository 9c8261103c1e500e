import { runService, type Balance } from '../shared/run-service';

const limit = Number(process.env.OVERDRAFT_LIMIT ?? 0);

runService('alert-service', ['balances'], ({ message: { key, value } }) => {
  if (!value) return undefined;
  const { holder, cents } = JSON.parse(value.toString()) as Balance;
  if (cents >= -limit) return undefined;
  return { topic: 'alerts', messages: [{ key, value: `${holder} is overdrawn by ${-cents} cents` }] };
});

// Compiled both as CommonJS and as an ES module, against the installed package's types.
import { defineAggregate, defineConfig, defineService, runSuites, type RunOutcome } from 'creek-system-test';
import { defineExtension, defineInput, z } from 'creek-system-test/extension';
import { httpStub } from 'creek-system-test/http';
import { describeSuites } from 'creek-system-test/jest';
import { consumerGroup, ownedOutput } from 'creek-system-test/kafka';

const payments = ownedOutput('payments', { key: 'long', value: 'json' });
const bank = defineAggregate({ name: 'bank', outputs: [payments] });
const service = defineService({ name: 'balance', inputs: [payments.toInput()], internals: [consumerGroup('g')] });
const ping = defineInput({
  type: 'acme/ping@1',
  schema: z.strictObject({ times: z.number() }),
  send: async (input) => [{ message: input.times.toFixed() }],
});
const config = defineConfig({ extensions: [defineExtension({ name: 'acme', inputs: [ping] })], defaults: { jobs: 2 } });

export async function onlyTypeChecked(): Promise<RunOutcome> {
  // @ts-expect-error: no such format
  ownedOutput('x', { key: 'lnog', value: 'json' });
  // @ts-expect-error: no such option
  describeSuites({ jobz: 2 });
  return runSuites({ runtime: 'process' });
}

console.log(bank.kind, service.kind, config.extensions?.length, typeof httpStub, typeof describeSuites);

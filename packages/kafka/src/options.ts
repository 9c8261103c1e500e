import { CreekError, defineOption, field, z, type StepContext, type SuitePlan } from '@creek-system-test/extension';
import type { Isolation } from './client/kafka-client';

const DEFAULT_EXTRA_TIMEOUT_MS = 1000;

export const extraRecordsSchema = z
  .enum(['fail', 'ignore'])
  .describe('Whether records that were not expected fail the test');

const schema = z.strictObject({
  outputOrdering: z.enum(['NONE', 'BY_KEY', 'STRICT']).optional().describe('Which order of records is checked'),
  verifierTimeout: field.duration().optional().describe('How long to wait for the expected records'),
  extraTimeout: field.duration().optional().describe('How long to listen for extra records after that'),
  extraRecords: extraRecordsSchema.optional(),
  isolation: z.enum(['READ_COMMITTED', 'READ_UNCOMMITTED', 'read_committed', 'read_uncommitted']).optional(),
  settle: z.boolean().optional().describe('False where services also write on a timer'),
  seedTimeout: field.located(field.duration()).optional().describe('How long services may seem idle with seeds unread'),
  kafkaDockerImage: field.located(z.string().min(1)).optional(),
  schemaRegistryDockerImage: field.located(z.string().min(1)).optional(),
});

type Given = z.output<typeof schema>;

export const kafkaOptionsType = defineOption({
  type: 'creek/kafka-options@1',
  aliases: ['kafka_options'],
  schema: field.located(schema),
});

export type Ordering = NonNullable<Given['outputOrdering']>;

export interface KafkaOptions {
  readonly ordering: Ordering;
  readonly verifierTimeoutMs: number;
  readonly extraTimeoutMs: number;
  readonly ignoreExtras: boolean;
  readonly isolation: Isolation;
  readonly settle: boolean;
}

const SUITE_ONLY = ['seedTimeout', 'kafkaDockerImage', 'schemaRegistryDockerImage'] as const;

/** For a suite's own plan or context, which holds no test's options. */
export function suiteOptions(suite: SuitePlan): Given {
  const [first, second] = suite.options(kafkaOptionsType);
  if (!second) return first?.value ?? {};
  const message = `A suite has at most one ${kafkaOptionsType.type}`;
  throw new CreekError({ message, location: second.location, hint: 'Merge the two.' });
}

/** A test's options, field by field, over the suite's. */
export function givenOptions(plan: SuitePlan): Given {
  const entries = plan.options(kafkaOptionsType).flatMap(({ value }) => Object.entries(value));
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

export function optionsOf(context: SuitePlan & Pick<StepContext, 'timeoutMs'>): KafkaOptions {
  const given = givenOptions(context);
  return {
    ordering: given.outputOrdering ?? 'BY_KEY',
    verifierTimeoutMs: given.verifierTimeout ?? context.timeoutMs,
    extraTimeoutMs: given.extraTimeout ?? DEFAULT_EXTRA_TIMEOUT_MS,
    ignoreExtras: given.extraRecords === 'ignore',
    isolation: given.isolation?.toUpperCase() === 'READ_UNCOMMITTED' ? 'READ_UNCOMMITTED' : 'READ_COMMITTED',
    settle: given.settle ?? true,
  };
}

export function refuseSuiteOnlyOptions(test: SuitePlan, suite: SuitePlan): void {
  const ofTest = test.options(kafkaOptionsType).slice(suite.options(kafkaOptionsType).length);
  for (const name of SUITE_ONLY) {
    const { location } = ofTest.find(({ value }) => value[name])?.value[name] ?? {};
    if (location) throw new CreekError({ message: `${name} can be set for a suite, but not for one test`, location });
  }
}

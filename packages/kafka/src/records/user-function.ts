import { CreekError, field, readValue, toPlain, z, type SuitePlan } from '@creek-system-test/extension';

/** Names a function in one of the user's TypeScript or JavaScript files. */
export const functionSchema = z.strictObject({
  file: field.path().describe('Relative to this file'),
  export: z.string().optional().describe('Default: the default export'),
  args: field.data().optional().describe('Handed to the function'),
});

export type FunctionReference = z.output<typeof functionSchema>;

export async function loadFunction<F>(
  reference: FunctionReference,
  plan: SuitePlan,
): Promise<{ call: F; args: unknown }> {
  const { value: file, location } = reference.file;
  const call = await plan.importExport(file, reference.export, location);
  if (typeof call !== 'function') {
    throw new CreekError({ message: `The export "${reference.export ?? 'default'}" is not a function`, location });
  }
  return { call: call as F, args: reference.args && toPlain(readValue(reference.args)) };
}

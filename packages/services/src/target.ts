import { didYouMean, field, z, type Located, type Problem, type SuitePlan } from '@creek-system-test/extension';

/** A service, which stands for all its instances, or one instance. */
export const targetSchema = field.located(z.string());

export function checkTarget({ value: name, location }: Located<string>, { instanceNames }: SuitePlan): Problem[] {
  const known = [...instanceNames].flatMap(([instance, service]) => [service.name, instance]);
  if (known.includes(name)) return [];
  const hint = didYouMean(name, known, 'services and instances');
  return [{ message: `This suite has no service or instance named "${name}"`, location, hint }];
}

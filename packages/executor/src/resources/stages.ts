import {
  CreekError,
  type ComponentDescriptor,
  type Ownership,
  type Problem,
  type Resource,
  type ResourceStage,
  type ServiceDescriptor,
} from '@creek-system-test/model';
import { fullestDescriptor, groupResources, isCreatable, type ResourceGroup } from './resource-groups';

/**
 * What a stage creates for some services. `init`: what they share. `service`: what they own. `test`: what they use and
 * someone else owns, as that owner describes it.
 */
export function resourcesOfStage(
  stage: ResourceStage,
  services: readonly ServiceDescriptor[],
  allComponents: readonly ComponentDescriptor[],
): Resource[] {
  const has = (group: ResourceGroup, ownership: Ownership): boolean =>
    group.some(({ resource }) => resource.ownership === ownership);
  const groups = [...groupResources(services).values()];
  if (stage !== 'test') {
    return groups.filter((group) => has(group, stage === 'init' ? 'shared' : 'owned')).map(fullestDescriptor);
  }

  const everyGroup = groupResources(allComponents);
  const problems: Problem[] = [];
  const resources = groups
    .filter((group) => has(group, 'unowned') && !has(group, 'owned'))
    .map((group) => {
      const [{ resource, component }] = group;
      const owned = fullestDescriptor(everyGroup.get(resource.id) ?? group);
      if (!isCreatable(owned)) {
        problems.push({
          message: `Service "${component.name}" uses ${resource.id}, but no known service or aggregate owns it`,
          location: component.location,
          hint: 'Export its owner from a descriptor file, for example defineAggregate({ name, outputs: [it] }).',
        });
      }
      return owned;
    });
  if (problems.length > 0) throw new CreekError(problems);
  return resources;
}

/** What the runner creates for a suite: all three stages, but for what a service creates by itself. */
export function resourcesOfSuite(
  services: readonly ServiceDescriptor[],
  allComponents: readonly ComponentDescriptor[],
): Resource[] {
  const helped = services.filter((service) => !service.createsOwnResources);
  const order = [...groupResources(services).keys()];
  return [
    ...resourcesOfStage('init', services, allComponents),
    ...resourcesOfStage('test', services, allComponents),
    ...resourcesOfStage('service', helped, allComponents),
  ].sort((left, right) => order.indexOf(left.id) - order.indexOf(right.id));
}

/** Batches of one type each, as few as can be, with every nested resource in a batch before its parent's. */
export function inBatches(resources: readonly Resource[]): { type: string; resources: Resource[] }[] {
  const depth = ({ nested = [] }: Resource): number => Math.max(-1, ...nested.map(depth)) + 1;
  const batches = new Map<string, { type: string; resources: Resource[] }>();
  for (const resource of resources.toSorted((left, right) => depth(left) - depth(right))) {
    const key = `${depth(resource)} ${resource.type}`;
    const batch = batches.get(key) ?? { type: resource.type, resources: [] };
    batch.resources.push(resource);
    batches.set(key, batch);
  }
  return [...batches.values()];
}

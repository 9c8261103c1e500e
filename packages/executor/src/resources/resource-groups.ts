import {
  didYouMean,
  problemsOf,
  type ComponentDescriptor,
  type Detail,
  type Problem,
  type Resource,
} from '@creek-system-test/model';
import type { ResourceType } from '@creek-system-test/extension';

export interface Declaration {
  readonly resource: Resource;
  readonly component: ComponentDescriptor;
}

/** All declarations of one resource. */
export type ResourceGroup = readonly [Declaration, ...Declaration[]];

/** By id, in order of first mention, a nested resource before the one that needs it. */
export function groupResources(components: readonly ComponentDescriptor[]): Map<string, ResourceGroup> {
  const groups = new Map<string, ResourceGroup>();
  const add = (resource: Resource, component: ComponentDescriptor): void => {
    for (const nested of resource.nested ?? []) add(nested, component);
    const earlier = groups.get(resource.id);
    groups.set(resource.id, earlier ? [...earlier, { resource, component }] : [{ resource, component }]);
  };
  for (const component of components) {
    for (const resource of [...component.inputs, ...component.internals, ...component.outputs])
      add(resource, component);
  }
  return groups;
}

export function isCreatable({ ownership }: Resource): boolean {
  return ownership === 'owned' || ownership === 'shared';
}

/** The descriptor that says the most: the owner's, where there is one. */
export function fullestDescriptor(group: ResourceGroup): Resource {
  return (group.find(({ resource }) => isCreatable(resource)) ?? group[0]).resource;
}

export function checkResourceGroup(group: ResourceGroup, types: ReadonlyMap<string, ResourceType>): Problem[] {
  const [{ resource, component }] = group;
  const location = resource.location ?? component.location;
  const type = types.get(resource.type);
  if (!type) {
    const hint = `${didYouMean(resource.type, types.keys(), 'resource types')} Extensions are named in creek.config.ts.`;
    return [{ message: `No extension handles ${resource.id}, which is of type "${resource.type}"`, location, hint }];
  }
  const ownership = checkOwnership(group);
  if (ownership) return [{ ...ownership, location }];
  try {
    const problems = type.validate?.([...new Set(group.map((declaration) => declaration.resource))]) ?? [];
    return problems.map((problem) => ({ ...problem, location: problem.location ?? location }));
  } catch (error) {
    return problemsOf(error, { doing: `Checking ${resource.id} failed`, location });
  }
}

function checkOwnership(group: ResourceGroup): Problem | undefined {
  const { id } = group[0].resource;
  const families = new Set(group.map(({ resource }) => resource.ownership.replace('unowned', 'owned')));
  if (families.size > 1) {
    return {
      message: `The descriptors of ${id} disagree about who creates it`,
      hint: 'They must all be shared, all be unmanaged, or be one owned descriptor and those derived from it.',
      details: placesOf(group),
    };
  }
  // An aggregate publishes what one of its services owns, so one of each kind is no conflict.
  for (const kind of ['service', 'aggregate']) {
    const owners = group.filter(({ resource, component }) => resource.ownership === 'owned' && component.kind === kind);
    const names = [...new Set(owners.map(({ component }) => `"${component.name}"`))];
    if (names.length > 1) {
      return {
        message: `${id} has more than one owner: ${names.join(' and ')}`,
        hint: 'Let one own it, and give the others an unowned descriptor, such as from .toInput() or .toOutput().',
        details: placesOf(owners),
      };
    }
  }
  return undefined;
}

function placesOf(declarations: readonly Declaration[]): Detail[] {
  return declarations.flatMap(({ resource, component: { kind, name, location } }): Detail[] =>
    location ? [{ kind: 'place', title: `${resource.ownership} in ${kind} "${name}"`, location }] : [],
  );
}

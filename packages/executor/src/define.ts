import {
  callerLocation,
  type AggregateDefinition,
  type AggregateDescriptor,
  type ServiceDefinition,
  type ServiceDescriptor,
} from '@creek-system-test/model';

const NO_RESOURCES = { inputs: [], internals: [], outputs: [] } as const;

/** Describes a service. Export the result from a `*.descriptor.ts` file; it is checked when the project loads. */
export function defineService(definition: ServiceDefinition): ServiceDescriptor {
  return { ...NO_RESOURCES, ...withoutUndefined(definition), kind: 'service', location: callerLocation() };
}

/** Describes the public resources of a group of services, so that others can be tested without it. */
export function defineAggregate(definition: AggregateDefinition): AggregateDescriptor {
  return { ...NO_RESOURCES, ...withoutUndefined(definition), kind: 'aggregate', location: callerLocation() };
}

function withoutUndefined<T extends object>(definition: T): T {
  return Object.fromEntries(Object.entries(definition).filter(([, value]) => value !== undefined)) as T;
}

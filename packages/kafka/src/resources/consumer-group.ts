import { callerLocation, type Resource, type ServiceDescriptor } from '@creek-system-test/extension';
import { DEFAULT_CLUSTER, isTopic, refuseUnknownFields, type Topic } from './topic';

export const GROUP_TYPE = 'kafka-consumer-group';

export interface ConsumerGroupDefinition {
  /**
   * The service's promise that all it writes in answer to a record is written before it commits that record. A test
   * then gets its verdict as soon as the services have caught up. Default false.
   */
  readonly commitsAfterProcessing?: boolean;
  /** Default `default`. */
  readonly cluster?: string;
}

export interface ConsumerGroup extends Resource {
  readonly type: typeof GROUP_TYPE;
  readonly name: string;
  readonly cluster: string;
  readonly commitsAfterProcessing: boolean;
}

/** The group in which a service reads its inputs. List it in the service's `internals`. */
export function consumerGroup(name: string, definition: ConsumerGroupDefinition = {}): ConsumerGroup {
  const location = callerLocation();
  refuseUnknownFields(`Consumer group "${name}"`, definition, ['commitsAfterProcessing', 'cluster'], location);
  const { cluster = DEFAULT_CLUSTER, commitsAfterProcessing = false } = definition;
  const id = `${GROUP_TYPE}://${cluster}/${name}`;
  return { type: GROUP_TYPE, id, ownership: 'unmanaged', location, name, cluster, commitsAfterProcessing };
}

export function groupsOf({ inputs, internals, outputs }: ServiceDescriptor): ConsumerGroup[] {
  return [...inputs, ...internals, ...outputs].filter((it): it is ConsumerGroup => it.type === GROUP_TYPE);
}

export function inputsOf(service: ServiceDescriptor, cluster: string): Topic[] {
  return service.inputs.filter(isTopic).filter((topic) => topic.cluster === cluster);
}

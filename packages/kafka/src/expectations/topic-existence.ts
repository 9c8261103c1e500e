import { CreekError, type Location } from '@creek-system-test/extension';
import { describeTopic } from '../resources/topic';
import type { Collector } from './collector';

/** A topic that never existed is empty too, and a misspelt name must not pass for that reason. */
export function refuseAbsentTopic({ topic, positions }: Collector, location: Location): void {
  if (positions.length > 0) return;
  const hint = 'The runner creates neither an unmanaged topic nor those of a service with createsOwnResources.';
  throw new CreekError({ message: `The topic ${describeTopic(topic)} does not exist`, location, hint });
}

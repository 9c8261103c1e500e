import type { Location } from '@creek-system-test/extension';
import { absentTopic } from '../resources/find-topic';
import type { Collector } from './collector';

/** A topic that never existed is empty too, and a misspelt name must not pass for that reason. */
export function refuseAbsentTopic({ topic, positions }: Collector, location: Location): void {
  if (positions.length === 0) throw absentTopic(topic, location);
}

import type { StepContext } from '@creek-system-test/extension';
import type { Topic } from '../resources/topic';

export const TOPIC_FILE_TYPE = 'creek/kafka-topic@1';

/** What the suite has set in motion, and whether it has been seen to come to rest since. */
export class Activity {
  /** For each topic's id and partition, the offset of the last record that was sent there. */
  private readonly lastSent = new Map<string, number[]>();
  private inputsAtRest = 0;
  private ownInputsSinceRest = 0;

  noteInput(): void {
    this.ownInputsSinceRest++;
  }

  noteSent({ id }: Topic, partition: number, offset: number): void {
    const offsets = this.lastSent.get(id) ?? [];
    offsets[partition] = offset;
    this.lastSent.set(id, offsets);
  }

  sentTo({ id }: Topic): readonly (number | undefined)[] {
    return this.lastSent.get(id) ?? [];
  }

  noteRest(step: StepContext): void {
    this.inputsAtRest = step.inputsSent();
    this.ownInputsSinceRest = 0;
  }

  /** Whether an input's effects may still be on their way. */
  isInMotion(step: StepContext): boolean {
    return step.inputsSent() > this.inputsAtRest;
  }

  /** Commits prove nothing about work that began elsewhere, such as with a request or a restart. */
  isAllFromKafka(step: StepContext): boolean {
    return step.inputsSent() - this.inputsAtRest === this.ownInputsSinceRest;
  }
}

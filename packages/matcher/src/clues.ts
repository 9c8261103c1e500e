import { isList, isMap, type Value } from '@creek-system-test/model';
import type { Scale } from './scale';

export const EVERY_ITEM = Symbol('every item');
type Step = string | number | typeof EVERY_ITEM;

/** A path into values. Below one root, equal paths are one object. */
export class Place {
  /** Whether a value has at most one part here. */
  readonly isSingle: boolean;
  readonly id: number;
  private readonly children = new Map<Step, Place>();
  private readonly counter: { next: number };

  constructor(
    private readonly parent?: Place,
    private readonly step?: Step,
  ) {
    this.isSingle = step !== EVERY_ITEM && (parent?.isSingle ?? true);
    this.counter = parent?.counter ?? { next: 0 };
    this.id = this.counter.next++;
  }

  child(step: Step): Place {
    let child = this.children.get(step);
    if (!child) this.children.set(step, (child = new Place(this, step)));
    return child;
  }

  partsOf(root: Value): readonly Value[] {
    const { parent, step } = this;
    if (!parent) return [root];
    const parts: Value[] = [];
    for (const outer of parent.partsOf(root)) {
      if (typeof step === 'string') {
        const field = isMap(outer) ? outer.get(step) : undefined;
        if (field !== undefined) parts.push(field);
      } else if (isList(outer)) {
        for (const item of typeof step === 'number' ? outer.slice(step, step + 1) : outer) parts.push(item);
      }
    }
    return parts;
  }
}

/** Something that holds of every value that a pattern matches, and that an index can look up. */
export type Clue =
  | { readonly kind: 'oneOf'; readonly place: Place; readonly values: readonly Value[] }
  /** Text or bytes that hold `text`, ASCII case aside, or else a list that holds `orItem`. */
  | { readonly kind: 'includes'; readonly place: Place; readonly text: string; readonly orItem?: Value }
  /** Both ends count. They are the nearest doubles, which keeps their order with other numbers' nearest doubles. */
  | {
      readonly kind: 'between';
      readonly place: Place;
      readonly scale: Scale;
      readonly low: number;
      readonly high: number;
    };

import { at } from '../collections';

const BASE_STEPS = 20_000_000;
const STEPS_PER_ITEM = 500;

export class BudgetExhausted extends Error {}

/** Keeping order among ambiguous entries is NP-hard, so a search is given a number of steps. */
export class Budget {
  private steps: number;

  constructor(items: number) {
    this.steps = BASE_STEPS + STEPS_PER_ITEM * items;
  }

  spend(steps: number): void {
    if ((this.steps -= steps) < 0) throw new BudgetExhausted();
  }
}

/**
 * Depth-first search without recursion. `choices` makes a choice for its level, yields, and takes the choice back when
 * it is resumed. After a success every level's choice stands.
 */
export function backtrack(levels: number, choices: (level: number) => Iterator<void>): boolean {
  const stack: Iterator<void>[] = [];
  while (stack.length < levels) {
    stack.push(choices(stack.length));
    while (at(stack, stack.length - 1).next().done) {
      stack.pop();
      if (stack.length === 0) return false;
    }
  }
  return true;
}

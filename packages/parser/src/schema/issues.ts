import { plural, type Location, type Node } from '@creek-system-test/model';
import type { z } from 'zod';

/** The input of `field.located`. Its own class, because it adds a level to zod's paths that the file does not have. */
export class LocatedInput {
  constructor(
    readonly value: unknown,
    readonly location: Location,
  ) {}
}

export interface IssuePlace {
  /** From the root down to the nearest node that exists. */
  readonly nodes: readonly Node[];
  readonly node: Node;
  readonly label: string;
  /** The path goes on to a field that the file does not have. */
  readonly isAbsent: boolean;
}

export function fieldLabel(name: string): string {
  return JSON.stringify(name);
}

export function itemLabel(listLabel: string): string {
  return `An item of ${listLabel.replace(/^[A-Z]/, (first) => first.toLowerCase())}`;
}

export function placeOfIssue(
  path: readonly PropertyKey[],
  root: Node,
  rootInput: unknown,
  rootLabel: string,
): IssuePlace {
  const nodes = [root];
  let [node, input, label] = [root, rootInput, rootLabel];
  for (const step of path) {
    if (input instanceof LocatedInput) {
      input = input.value;
      if (step === 'value') continue;
    }
    const child =
      node.kind === 'map'
        ? node.entries.get(String(step))
        : node.kind === 'list'
          ? node.items[Number(step)]
          : undefined;
    if (!child) return { nodes, node, label, isAbsent: true };
    label = node.kind === 'map' ? fieldLabel(String(step)) : itemLabel(label);
    input = (input as Record<PropertyKey, unknown> | undefined)?.[step];
    nodes.push((node = child));
  }
  return { nodes, node, label, isAbsent: false };
}

function bound(origin: string, limit: number | bigint, words: string): string {
  if (origin === 'string') return `must have ${words} ${plural(Number(limit), 'character')}`;
  return origin === 'array' ? `must have ${words} ${plural(Number(limit), 'item')}` : `must be ${words} ${limit}`;
}

/** Starts a message that still needs its subject. A message that a schema gives itself is left as it is. */
export const SUBJECT = '\0';

export const describeIssue: z.core.$ZodErrorMap = (issue) => {
  switch (issue.code) {
    case 'too_small':
      if (issue.minimum === 1 && ['string', 'array'].includes(issue.origin)) return `${SUBJECT} cannot be empty`;
      return `${SUBJECT} ${bound(issue.origin, issue.minimum, issue.inclusive === false ? 'more than' : 'at least')}`;
    case 'too_big':
      return `${SUBJECT} ${bound(issue.origin, issue.maximum, issue.inclusive === false ? 'less than' : 'at most')}`;
    case 'invalid_type':
      return `${SUBJECT} must be ${issue.expected === 'int' ? 'a whole number' : `a valid ${issue.expected}`}`;
    case 'invalid_format':
      return `${SUBJECT} must ${issue.format === 'regex' ? `match ${issue.pattern}` : `be a valid ${issue.format}`}`;
    case 'invalid_key':
      return `${SUBJECT} is not allowed as a name here`;
    case 'custom':
      return `${SUBJECT} is not valid`;
    default:
      return undefined;
  }
};

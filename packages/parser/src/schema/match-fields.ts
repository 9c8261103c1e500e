import { didYouMean, isNullNode, type MapNode, type Node, type Problem } from '@creek-system-test/model';
import { quote } from '../nodes';
import { isOptional, takesNull, type Schema } from './zod-parts';

export interface MatchedFields {
  /** The declared fields that are given. A null counts as left out, unless it means something to the schema. */
  readonly fields: Map<string, Node>;
  readonly problems: Problem[];
  /** The declared fields that an unknown one seems to be meant for. */
  readonly misspelt: string[];
}

/** Finds unknown and missing fields. `notes` is allowed anywhere; `isOpen` allows any other field too. */
export function matchFields(shape: Readonly<Record<string, Schema>>, node: MapNode, isOpen = false): MatchedFields {
  const fields = new Map<string, Node>();
  const problems: Problem[] = [];
  const placeOf = (name: string): Problem['location'] => node.keyLocations?.get(name) ?? node.location;

  for (const [name, value] of node.entries) {
    const schema = Object.hasOwn(shape, name) ? shape[name] : undefined;
    if (!schema) {
      if (name === 'notes' || isOpen) continue;
      const hint = didYouMean(name, [...Object.keys(shape), 'notes'], 'fields');
      problems.push({ message: `Unknown field ${quote(name)}`, location: placeOf(name), hint });
    } else if (!isNullNode(value) || takesNull(schema)) {
      fields.set(name, value);
    } else if (!isOptional(schema)) {
      problems.push({ message: `The field "${name}" has no value`, location: placeOf(name) });
    }
  }

  const misspelt: string[] = [];
  for (const [name, schema] of Object.entries(shape)) {
    if (node.entries.has(name)) continue;
    if (problems.some(({ hint }) => hint === didYouMean(name, [name], 'fields'))) misspelt.push(name);
    else if (!isOptional(schema)) problems.push({ message: `The field "${name}" is missing`, location: node.location });
  }
  return { fields, problems, misspelt };
}

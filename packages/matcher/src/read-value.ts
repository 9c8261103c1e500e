import { CreekError, type Node, type Value } from '@creek-system-test/model';
import type { Shape } from './shape';
import { anyShape } from './shapes';

/** The value that a node stands for. Throws a CreekError at a matcher, and where the node does not fit the shape. */
export function readValue(node: Node, shape: Shape = anyShape): Value {
  if (node.tag !== undefined) {
    throw new CreekError({
      message: `!${node.tag} cannot stand here: a value is needed`,
      location: node.location,
      hint: 'Matchers and !capture belong in expectations.',
    });
  }
  const reading = shape.read(node, false);
  if ('value' in reading) return reading.value;
  if ('inner' in reading) return readValue(reading.inner.node, reading.inner.shape);
  if ('items' in reading) return reading.items.map((item) => readValue(item.node, item.shape));
  const fields = new Map<string, Value>();
  for (const [name, field] of reading.fields) fields.set(name, readValue(field.node, field.shape));
  return fields;
}

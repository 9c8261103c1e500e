import { CreekError, isBytes, type Node, type ScalarNode } from '@creek-system-test/model';
import type { Shape } from './shape';
import { textOf } from './text';

/** YAML as it reads. */
export const anyShape: Shape = {
  read(node) {
    if (node.kind === 'scalar') return { value: node.value };
    if (node.kind === 'list') return { items: node.items.map((item) => ({ node: item, shape: anyShape })) };
    return { fields: new Map(Array.from(node.entries, ([name, field]) => [name, { node: field, shape: anyShape }])) };
  },
};

function scalarOf(node: Node, wanted: string): ScalarNode {
  if (node.kind === 'scalar') return node;
  throw new CreekError({
    message: `Expected ${wanted}, but this is a ${node.kind}`,
    location: node.location,
    hint: 'Put it in quotes if it is meant as text.',
  });
}

/** A scalar as the text that was typed: `007` stays `007`. Null stays null. */
export const textShape: Shape = {
  read(node) {
    const { value, text, location } = scalarOf(node, 'text');
    if (!isBytes(value)) return { value: value === null ? null : text };
    const decoded = textOf(value);
    if (decoded !== undefined) return { value: decoded };
    throw new CreekError({ message: 'Expected text, but these bytes are not UTF-8', location });
  },
};

/** Bytes; any other scalar gives the UTF-8 of the text that was typed. Null stays null. */
export const bytesShape: Shape = {
  read(node) {
    const { value, text } = scalarOf(node, 'bytes or text');
    return { value: value === null || isBytes(value) ? value : Buffer.from(text) };
  },
};

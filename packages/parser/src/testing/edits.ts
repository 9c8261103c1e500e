import { fromPlain, type Edit, type Node } from '@creek-system-test/model';
import { partsOf } from '../variables/scope';

/** An edit's kind, a dotted path, a plain value, and a field's name or an item's index. */
export type Change = [kind: Edit['kind'], path: string, value?: unknown, where?: string | number];

export function editAt(root: Node, [kind, path, value, where]: Change): Edit {
  const node = path
    .split('.')
    .filter(Boolean)
    .reduce((parent, step) => partsOf(parent).get(step)!, root);
  const extra = kind === 'addField' ? { name: where } : kind === 'addItem' ? { index: where } : {};
  return { kind, at: node.location, ...(kind === 'remove' ? {} : { value: fromPlain(value) }), ...extra } as Edit;
}

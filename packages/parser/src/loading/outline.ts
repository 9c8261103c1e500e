import type { Node } from '@creek-system-test/model';
import type { z } from 'zod';
import { findNodes, holdsPending, isPending, pendingNode, textNode, type BoundScalar } from '../nodes';
import { matchFields } from '../schema/match-fields';
import { Misfit } from '../schema/scalar-input';
import { mustBe, readWithSchema } from '../schema/schema-reader';
import { misplacedTag } from '../schema/tags';
import type { PreviewScope } from '../variables/preview-scope';
import { isVariableUse, partsOf } from '../variables/scope';
import type { LoadContext } from './load-context';

export type Fields<Shape> = { readonly [Name in keyof Shape]?: Node };

/** Reads a suite file's structure one level at a time. Each method reports what is wrong, and then gives nothing. */
export class Outline {
  constructor(private readonly context: LoadContext) {}

  private expect<Kind extends Node['kind']>(
    kind: Kind,
    node: Node,
    label: string,
    hint?: string,
  ): node is Node & { kind: Kind } {
    if (node.kind === kind && node.tag === undefined) return true;
    if (isPending(node)) return false;
    if (isVariableUse(node))
      this.context.report([{ message: `${label} cannot be a variable`, location: node.location }]);
    else if (node.tag !== undefined) this.context.report([misplacedTag(node)]);
    else this.context.report([mustBe(label, new Misfit(`a ${kind}`, hint), node)]);
    return false;
  }

  entries(node: Node | undefined, label: string): ReadonlyMap<string, Node> {
    return node && this.expect('map', node, label) ? node.entries : new Map();
  }

  fields<Shape extends z.ZodRawShape>(
    schema: z.ZodObject<Shape>,
    node: Node,
    label: string,
  ): Fields<Shape> | undefined {
    if (!this.expect('map', node, label)) return undefined;
    const { fields, problems, misspelt } = matchFields(schema.shape, node);
    for (const name of misspelt) fields.set(name, pendingNode(node.location));
    this.context.report(problems);
    return Object.fromEntries(fields) as Fields<Shape>;
  }

  items(node: Node | undefined, label: string): readonly Node[] {
    return node && this.expect('list', node, label, 'Start each item with "- ", or write [first, second].')
      ? node.items
      : [];
  }

  nonEmptyItems(node: Node | undefined, label: string): readonly Node[] {
    if (node?.kind === 'list' && node.items.length === 0) {
      this.context.report([{ message: `${label} cannot be empty`, location: node.location }]);
    }
    return this.items(node, label);
  }

  /** A value that shapes the run, so it must be known at load time. */
  value<T>(schema: z.ZodType<T>, node: Node | undefined, label: string, scope: PreviewScope): T | undefined {
    if (!node) return undefined;
    const bound = scope.bind(node);
    if (findNodes(bound, (part) => (part as BoundScalar).generated === true).length > 0) {
      const hint = 'It must be the same in every run.';
      this.context.report([{ message: `${label} cannot use a generated value`, location: node.location, hint }]);
      return undefined;
    }
    const { value, problems } = readWithSchema(schema, bound, label);
    this.context.report(problems);
    return holdsPending(bound) && !scope.isDisabled ? undefined : value;
  }
}

/** Turns a `!var` for a list or a map into a list or map of `!var`s, so that generated parts get their values later. */
export function unfold(node: Node, scope: PreviewScope): Node {
  if (node.kind !== 'scalar' || node.tag !== 'var') return node;
  const { location, text: name } = node;
  const value = scope.bind(node);
  if (value.kind === 'scalar') return value;
  const parts = [...partsOf(value).keys()].map(
    (key) => [key, { ...textNode(`${name}.${key}`, location), tag: 'var' }] as const,
  );
  return value.kind === 'map'
    ? { kind: 'map', entries: new Map(parts), location }
    : { kind: 'list', items: parts.map(([, part]) => part), location };
}

import { existsSync } from 'node:fs';
import { readValue } from '@creek-system-test/matcher';
import { isCreekError, isNullNode, problemsOf, toPlain } from '@creek-system-test/model';
import type { Located, MapNode, Node, Problem } from '@creek-system-test/model';
import { z } from 'zod';
import { describeNode, holdsPending, isPending } from '../nodes';
import { missingFile, resolvePath } from '../text/read-file';
import { fieldKindOf } from './field';
import { describeIssue, fieldLabel, itemLabel, LocatedInput, placeOfIssue, SUBJECT } from './issues';
import { matchFields } from './match-fields';
import { Misfit, readChoice, scalarInput, textOf } from './scalar-input';
import { checkData, checkPattern, misplacedTag } from './tags';
import { coreOf, definitionOf, innerOf, locatedSchemaOf, type Schema } from './zod-parts';

export interface NamedFile extends Located<string> {
  readonly holdsRecords: boolean;
}

export interface Reading<T> {
  /** Undefined where there are problems, and often where a value is pending. */
  readonly value: T | undefined;
  readonly problems: readonly Problem[];
  readonly files: readonly NamedFile[];
}

/** Fits no schema, so zod runs no refinement or transform on what holds it. */
const REFUSED = Symbol('refused');

export function mustBe(label: string, { wanted, hint }: Misfit, node: Node): Problem {
  return { message: `${label} must be ${wanted}, not ${describeNode(node)}`, location: node.location, hint };
}

/** Walks a schema and a node together to make zod's input, then gives zod's issues their places in the file. */
class SchemaReader implements Reading<unknown> {
  value: unknown;
  readonly problems: Problem[] = [];
  readonly files: NamedFile[] = [];
  private input: unknown;
  private rootMisfit: Misfit | undefined;
  /** Nodes about which, and about whose parts, zod has nothing to add. */
  private readonly settled = new Set<Node>();
  private readonly mapsWithWrongFields = new Set<Node>();

  constructor(
    schema: Schema,
    private readonly root: Node,
    private readonly rootLabel: string,
  ) {
    this.input = this.read(schema, root, rootLabel);
    if (this.input !== REFUSED) this.validate(schema);
  }

  private validate(schema: Schema): void {
    try {
      const result = z.safeParse(schema, this.input, { error: describeIssue });
      if (result.success && this.problems.length === 0) this.value = result.data;
      const isGuesswork = !result.success && holdsPending(this.root);
      for (const issue of result.error?.issues ?? []) if (!isGuesswork || issue.code !== 'custom') this.report(issue);
    } catch (error) {
      if (holdsPending(this.root) || (this.problems.length > 0 && !isCreekError(error))) return;
      this.problems.push(...problemsOf(error, { doing: 'Reading this failed', location: this.root.location }));
    }
  }

  private report({ path, message }: z.core.$ZodIssue): void {
    const { nodes, node, label, isAbsent } = placeOfIssue(path, this.root, this.input, this.rootLabel);
    if (nodes.some((step) => this.settled.has(step) || isPending(step)) || this.mapsWithWrongFields.has(node)) return;
    const parent = nodes.at(-2);
    if (!isAbsent && isNullNode(node) && parent && this.mapsWithWrongFields.has(parent)) return;
    this.problems.push({ message: message.replace(SUBJECT, () => label), location: node.location });
  }

  private refuse(node: Node, problems: readonly Problem[]): typeof REFUSED {
    for (const problem of problems) this.problems.push(problem);
    this.settled.add(node);
    return REFUSED;
  }

  private misfit(node: Node, label: string, misfit: Misfit): typeof REFUSED {
    if (node === this.root) this.rootMisfit = misfit;
    return this.refuse(node, isPending(node) ? [] : [mustBe(label, misfit, node)]);
  }

  private read(schema: Schema, node: Node, label: string): unknown {
    const definition = definitionOf(schema);
    if (definition.type === 'nullable' && isNullNode(node)) return null;
    const inner = innerOf(schema);
    if (inner) return this.read(inner, node, label);
    const located = locatedSchemaOf(schema);
    if (located) return new LocatedInput(this.read(located, node, label), node.location);
    if (definition.type === 'union') return this.union(definition, node, label);

    const kind = fieldKindOf(schema);
    if (kind === 'data' || kind === 'pattern') {
      const problems = kind === 'data' ? checkData(node) : checkPattern(node);
      return problems.length > 0 ? this.refuse(node, problems) : node;
    }
    if (node.tag !== undefined) return this.refuse(node, [misplacedTag(node)]);
    if (kind === 'path' || kind === 'recordFile') return this.path(node, label, kind === 'recordFile');

    if (definition.type === 'object' || definition.type === 'record') {
      if (node.kind !== 'map') return this.misfit(node, label, new Misfit('a map'));
      return definition.type === 'object' ? this.object(definition, node) : this.others(definition.valueType, node, {});
    }
    if (definition.type === 'array' || definition.type === 'tuple') {
      if (node.kind !== 'list') return this.misfit(node, label, new Misfit('a list'));
      const schemaAt = (index: number): Schema =>
        definition.type === 'array' ? definition.element : (definition.items[index] ?? definition.rest ?? z.unknown());
      const labelOfItems = itemLabel(label);
      return node.items.map((item, index) => this.read(schemaAt(index), item, labelOfItems));
    }
    const scalar = scalarInput(schema, node);
    if (scalar !== undefined) return scalar instanceof Misfit ? this.misfit(node, label, scalar) : scalar;
    const problems = checkData(node);
    return problems.length > 0 ? this.refuse(node, problems) : toPlain(readValue(node));
  }

  private path(node: Node, label: string, holdsRecords: boolean): unknown {
    const written = textOf(node);
    if (!written || isPending(node)) return this.misfit(node, label, new Misfit('a path'));
    const located = { value: resolvePath(written, node.location), location: node.location };
    if (!existsSync(located.value)) return this.refuse(node, [missingFile(located.value, node.location)]);
    this.files.push({ ...located, holdsRecords });
    return located;
  }

  private object({ shape, catchall }: z.core.$ZodObjectDef, node: MapNode): unknown {
    const isOpen = catchall !== undefined && catchall._zod.def.type !== 'never';
    const { fields, problems } = matchFields(shape, node, isOpen);
    this.problems.push(...problems);
    if (problems.length > 0) this.mapsWithWrongFields.add(node);
    const input: Record<string, unknown> = {};
    for (const [name, value] of fields) input[name] = this.read(shape[name] as Schema, value, fieldLabel(name));
    return isOpen ? Object.assign(input, this.others(catchall, node, shape)) : input;
  }

  /** The entries that `declared` does not name. */
  private others(schema: Schema, node: MapNode, declared: object): unknown {
    const hidden = node.entries.get('__proto__');
    // Zod would drop it without a word.
    if (hidden) this.refuse(hidden, [{ message: '"__proto__" cannot be a name here', location: hidden.location }]);
    const entries = [...node.entries].filter(([name, value]) => value !== hidden && !Object.hasOwn(declared, name));
    return Object.fromEntries(entries.map(([name, value]) => [name, this.read(schema, value, fieldLabel(name))]));
  }

  private union(definition: z.core.$ZodUnionDef, node: Node, label: string): unknown {
    const options = this.optionsFor(definition, node);
    const attempts: SchemaReader[] = [];
    for (const option of options) {
      const attempt = new SchemaReader(option, node, label);
      attempts.push(attempt);
      if (attempt.problems.length > 0) continue;
      this.files.push(...attempt.files);
      if (attempt.value === undefined && holdsPending(node)) this.settled.add(node);
      return attempt.input;
    }
    const [nearest] = attempts
      .filter(({ rootMisfit }) => !rootMisfit)
      .sort((left, right) => left.problems.length - right.problems.length);
    if (nearest || options.length === 0) return this.refuse(node, nearest?.problems ?? []);
    const wanted = [...new Set(attempts.map(({ rootMisfit }) => rootMisfit?.wanted))].join(' or ');
    return this.misfit(
      node,
      label,
      new Misfit(wanted, attempts.find((each) => each.rootMisfit?.hint)?.rootMisfit?.hint),
    );
  }

  /** In the order in which to try them. None where the field that chooses among them is wrong. */
  private optionsFor(definition: z.core.$ZodUnionDef, node: Node): readonly Schema[] {
    const { options, discriminator } = definition as z.core.$ZodUnionDef & { discriminator?: string };
    const chooser = node.kind === 'map' && discriminator !== undefined && node.entries.get(discriminator);
    if (chooser && !isPending(chooser)) {
      const choicesOf = (option: Schema): unknown[] => [...(option._zod.propValues?.[discriminator] ?? [])];
      const choice = readChoice(options.flatMap(choicesOf), chooser);
      if (choice instanceof Misfit) this.misfit(chooser, fieldLabel(discriminator), choice);
      return options.filter((option) => choicesOf(option).includes(choice));
    }
    if (node.kind !== 'scalar' || typeof node.value === 'string') return options;
    // Any scalar can be read as text, so text is the last resort for a number or a boolean.
    const isText = (option: Schema): number => Number(coreOf(option)._zod.def.type === 'string');
    return options.toSorted((left, right) => isText(left) - isText(right));
  }
}

/** `label` names the node at the start of a message. Variables must have been put in. */
export function readWithSchema<T>(schema: z.core.$ZodType<T>, node: Node, label: string): Reading<T> {
  const { value, problems, files } = new SchemaReader(schema, node, label);
  return { value: value as T | undefined, problems, files };
}

import { DURATION_FORMS, ExactNumber, isBytes, parseDuration, type Node } from '@creek-system-test/model';
import type { BoundScalar } from '../nodes';
import { suggestion } from '../suggestion';
import { fieldKindOf } from './field';
import { definitionOf, type Schema } from './zod-parts';

/** What the schema wanted in place of a node. */
export class Misfit {
  constructor(
    readonly wanted: string,
    readonly hint?: string,
  ) {}
}

/** Creek reads YAML 1.1, where these are booleans too. */
const BOOLEAN_WORD = /^(?:(true|yes|on)|false|no|off)$/i;

export function textOf(node: Node): string | undefined {
  return node.kind === 'scalar' && node.value !== null && !isBytes(node.value) ? node.text : undefined;
}

function numberOf(node: Node): ExactNumber | undefined {
  return node.kind === 'scalar' && node.value instanceof ExactNumber ? node.value : undefined;
}

function readNumber(node: Node): number | Misfit {
  const exact = numberOf(node);
  if (!exact) return new Misfit('a number');
  const number = exact.toNumber();
  const losesDigits = Math.abs(number) > Number.MAX_SAFE_INTEGER && !ExactNumber.of(number).equals(exact);
  return losesDigits ? new Misfit(`a number no larger than ${Number.MAX_SAFE_INTEGER}`) : number;
}

export function readChoice(choices: readonly unknown[], node: Node): unknown {
  const text = node.kind === 'scalar' && node.value === null ? 'null' : textOf(node);
  const names = choices.map(String);
  if (text !== undefined && names.includes(text)) return choices[names.indexOf(text)];

  const wanted = names.length === 1 ? names.join() : `one of ${names.join(', ')}`;
  return new Misfit(wanted, suggestion(text ?? '', names));
}

/** The input for a schema of one scalar, or a Misfit. Undefined where it is no such schema. */
export function scalarInput(schema: Schema, node: Node): unknown {
  const text = textOf(node);
  const kind = fieldKindOf(schema);
  if (kind === 'duration') return parseDuration(text ?? '') ?? new Misfit('a duration', DURATION_FORMS);
  if (kind === 'template') {
    if (text === undefined) return new Misfit('text');
    return { value: (node as BoundScalar).parts ?? [{ text, fromVariable: false }], location: node.location };
  }
  switch (definitionOf(schema).type) {
    case 'string':
    case 'template_literal':
      return text ?? new Misfit('text');
    case 'number':
      return readNumber(node);
    case 'bigint':
      return numberOf(node)?.toBigInt() ?? new Misfit('a whole number');
    case 'boolean': {
      const word = BOOLEAN_WORD.exec(text ?? '');
      return word ? word[1] !== undefined : new Misfit('true or false');
    }
    case 'enum':
    case 'literal':
    case 'null':
      return readChoice([...(schema._zod.values ?? [])], node);
    default:
      return undefined;
  }
}

import type { z } from 'zod';
import { fieldKindOf } from './field';

export type Schema = z.core.$ZodType;
export type Definition = z.core.$ZodTypes['_zod']['def'];

export function definitionOf(schema: Schema): Definition {
  return (schema as z.core.$ZodTypes)._zod.def;
}

/** The schema that is given the input first, where this one only wraps it. */
export function innerOf(schema: Schema): Schema | undefined {
  const definition = definitionOf(schema);
  if (definition.type === 'lazy') return (schema as z.core.$ZodLazy)._zod.innerType;
  if (definition.type === 'pipe') return definition.in._zod.def.type === 'transform' ? definition.out : definition.in;
  return 'innerType' in definition ? definition.innerType : undefined;
}

/** The schema under all wrappers, `field.located` among them. */
export function coreOf(schema: Schema): Schema {
  const inner = innerOf(schema) ?? locatedSchemaOf(schema);
  return inner ? coreOf(inner) : schema;
}

export function locatedSchemaOf(schema: Schema): Schema | undefined {
  return fieldKindOf(schema) === 'located' ? (schema as z.core.$ZodObject)._zod.def.shape.value : undefined;
}

export function isOptional(schema: Schema): boolean {
  return schema._zod.optin !== undefined;
}

/** Whether a null means something to the schema, rather than that the field is left out. */
export function takesNull(schema: Schema): boolean {
  const definition = definitionOf(schema);
  const kind = fieldKindOf(schema);
  if (kind === 'data' || kind === 'pattern' || definition.type === 'nullable' || definition.type === 'null')
    return true;
  if (definition.type === 'union') return definition.options.some(takesNull);
  const inner = innerOf(schema) ?? locatedSchemaOf(schema);
  return inner !== undefined && takesNull(inner);
}

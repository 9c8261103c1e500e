import { MATCHER_TAGS } from '@creek-system-test/matcher';
import { DURATION_FORMS } from '@creek-system-test/model';
import { z } from 'zod';
import { idsOf, ITEM_KINDS, ITEM_NOUNS, type CatalogType, type TypeCatalog } from '../loading/catalog';
import { TYPE_FIELD } from '../loading/item-type';
import { ITEM_MARK, suiteSchema } from '../loading/suite-schema';
import { FIELD_MARK, type FieldKind } from '../schema/field';
import { VARIABLE_TAGS } from '../yaml/value-tags';

type JsonSchema = Record<string, unknown>;

const DIALECT = 'http://json-schema.org/draft-07/schema#';
const ANY_SCALAR = ['string', 'number', 'boolean'];
/** An editor drops tags, so it sees `!var limit` as the text `limit`. This also covers `yes` and `no`. */
const VARIABLE_NAME = '^[A-Za-z_]';

const FIELD_SCHEMAS: Record<Exclude<FieldKind, 'located'>, JsonSchema> = {
  data: {},
  pattern: {},
  duration: { type: ['string', 'number'], description: DURATION_FORMS },
  path: { type: 'string' },
  recordFile: { type: 'string', description: 'A JSON Lines or CSV file of records.' },
  template: { type: ANY_SCALAR },
};

function isSchema(value: unknown): value is JsonSchema {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function mapValues(schemas: JsonSchema, change: (schema: JsonSchema, name: string) => unknown): JsonSchema {
  return Object.fromEntries(
    Object.entries(schemas).map(([name, schema]) => [name, isSchema(schema) ? change(schema, name) : schema]),
  );
}

function orNull({ description, ...schema }: JsonSchema): JsonSchema {
  return { description, anyOf: [schema, { type: 'null' }] };
}

/** Makes zod's account of a schema agree with what the parser accepts. `base` is where the schema will stand. */
function adapt(original: JsonSchema, base: string): JsonSchema {
  const { [FIELD_MARK]: kind, [ITEM_MARK]: itemKind, $schema: _, ...schema } = original;
  if (itemKind) return { anyOf: [{ type: ANY_SCALAR }, { $ref: `#/definitions/${String(itemKind)}` }] };
  if (kind === 'located') {
    const { description, default: fallback } = schema;
    const value = adapt((schema.properties as { value: JsonSchema }).value, base);
    return {
      ...value,
      description: description ?? value.description,
      default: isSchema(fallback) ? fallback.value : undefined,
    };
  }
  // A default is given in the form of the output, which is not how it is written.
  if (kind) return { ...FIELD_SCHEMAS[kind as keyof typeof FIELD_SCHEMAS], ...schema, default: undefined };

  for (const key of ['items', 'additionalItems', 'additionalProperties', 'anyOf', 'oneOf', 'allOf']) {
    const part = schema[key];
    if (Array.isArray(part)) schema[key] = part.map((each: JsonSchema) => adapt(each, base));
    else if (isSchema(part)) schema[key] = adapt(part, base);
  }
  if (typeof schema.$ref === 'string') schema.$ref = base + schema.$ref.slice(1);
  if (isSchema(schema.definitions)) schema.definitions = mapValues(schema.definitions, (each) => adapt(each, base));
  if (isSchema(schema.properties)) {
    const required = (schema.required ?? []) as string[];
    const adaptField = (each: JsonSchema, name: string): JsonSchema =>
      required.includes(name) ? adapt(each, base) : orNull(adapt(each, base));
    schema.properties = { notes: { description: 'For readers only.' }, ...mapValues(schema.properties, adaptField) };
  }
  if (schema.enum !== undefined || schema.const !== undefined) return schema;
  if (schema.type === 'string') return { ...schema, type: ANY_SCALAR };
  const isNumberOrBoolean = ['number', 'integer', 'boolean'].includes(schema.type as string);
  return isNumberOrBoolean ? { ...schema, type: [schema.type, 'string'], pattern: VARIABLE_NAME } : schema;
}

function convert(schema: z.ZodType, base: string): JsonSchema {
  return adapt(z.toJSONSchema(schema, { target: 'draft-7', io: 'input', unrepresentable: 'any' }), base);
}

function withTypeField(schema: JsonSchema, type: CatalogType): JsonSchema {
  for (const key of ['anyOf', 'oneOf']) {
    const options = schema[key];
    if (Array.isArray(options))
      return { ...schema, [key]: options.map((option: JsonSchema) => withTypeField(option, type)) };
  }
  const property = { enum: idsOf(type), description: `The type, unless the tag !${type.type} gives it.` };
  return { ...schema, properties: { [TYPE_FIELD]: property, ...(schema.properties as JsonSchema | undefined) } };
}

function itemSchema(types: readonly CatalogType[], base: string): JsonSchema {
  const anyOf = types.map((type, index) => ({
    title: type.type,
    ...withTypeField(convert(type.schema, `${base}/anyOf/${index}`), type),
  }));
  return anyOf.length > 0 ? { anyOf } : { not: {} };
}

/** JSON Schemas for editors, by file name: for suites, inputs (and seeds), expectations and options. */
export function jsonSchemas(types: TypeCatalog): Record<string, object> {
  const definitions = Object.fromEntries(
    ITEM_KINDS.map((kind) => [kind, itemSchema(types[kind], `#/definitions/${kind}`)]),
  );
  const schemas = {
    suite: { ...convert(suiteSchema, '#'), definitions },
    ...Object.fromEntries(ITEM_KINDS.map((kind) => [ITEM_NOUNS[kind], itemSchema(types[kind], '#')])),
  };
  return Object.fromEntries(
    Object.entries(schemas).map(([name, schema]) => [
      `${name}.schema.json`,
      JSON.parse(JSON.stringify({ $schema: DIALECT, title: `creek-system-test ${name}`, ...schema })) as object,
    ]),
  );
}

/** The `yaml.customTags` setting of the YAML language server, without which editors call each tag an error. */
export function customTags(types: TypeCatalog): string[] {
  const ids = new Set(ITEM_KINDS.flatMap((kind) => types[kind].flatMap(idsOf)));
  return [
    ...[...ids].map((id) => `!${id} mapping`),
    ...[...VARIABLE_TAGS, 'hex', 'file'].map((tag) => `!${tag} scalar`),
    ...MATCHER_TAGS.flatMap((tag) => ['scalar', 'sequence', 'mapping'].map((form) => `!${tag} ${form}`)),
  ];
}

import { expectExitCode, runCli } from '../support/cli';
import { expectOutcome, relayProject, runProject, suite, topic, type ReportedRun } from '../support/relay-project';

const schemas = {
  'schemas/order.avsc': '{"type": "record", "name": "Order", "fields": [{"name": "id", "type": "long"}]}',
  'schemas/order.proto': 'syntax = "proto3"; message Order { int64 id = 1; }',
  'schemas/order.json': '{"properties": {"id": {"type": "integer"}}, "additionalProperties": false}',
};

/** The relay copies bytes, so an input with a newer schema than its output stands for a service that has evolved. */
const descriptors = `
import { z } from 'creek-system-test/extension';
const { avro, defineFormat, delimited, json, jsonSchema, protobuf } = kafka;
const both = (format) => [format, format];
const formats = Object.entries({
  avro: both(avro('schemas/order.avsc')),
  protobuf: both(protobuf({ file: 'schemas/order.proto' })),
  jsonSchema: both(jsonSchema('./schemas/order.json')),
  bareAvro: both(avro('schemas/order.avsc', { registry: false })),
  bareProtobuf: both(protobuf('schemas/order.proto', { registry: false })),
  zod: both(json(z.object({ id: z.number() }))),
  delimited: both(delimited({ id: 'long' })),
  own: both(defineFormat({ name: 'own', encode: ({ id }) => Buffer.from('#' + BigInt(id)), decode: (bytes) => ({ id: BigInt(String(bytes).slice(1)) }) })),
  newAvro: [
    avro({ type: 'record', name: 'Order', fields: [{ name: 'note', type: 'string' }, { name: 'id', type: 'int' }] }),
    avro('schemas/order.avsc'),
  ],
  newProtobuf: [protobuf('syntax = "proto3"; message Order { int32 id = 1; string note = 2; }'), protobuf('schemas/order.proto')],
  newJsonSchema: [jsonSchema(z.object({ id: z.number(), note: z.string() })), jsonSchema('schemas/order.json')],
});
export default relay(
  'relay',
  formats.map(([name, [format]]) => ownedInput(name + '.in', { key: format, value: format })),
  formats.map(([name, [, format]]) => ownedOutput(name + '.out', { key: format, value: format })),
);
`;

function relayed(format: string, name: string, sent: string, expected: string, status: string, ...says: string[]) {
  return {
    name: `${format}: ${name}`,
    send: topic(`${format}.in`, `{ ${sent}, headers: { to: ${format}.out } }`),
    expect: topic(`${format}.out`, `{ ${expected} }`),
    status,
    says,
  };
}

const order = 'key: { id: 1 }, value: { id: 9007199254740993 }';
const newOrder = 'value: { id: 1, note: new }';
const poison = 'value: !hex ffffff';
const cases = [
  ...['avro', 'protobuf', 'jsonSchema', 'bareAvro', 'bareProtobuf', 'zod', 'delimited', 'own'].flatMap((format) => [
    relayed(format, 'the same', order, order, 'passed'),
    relayed(format, 'another value', order, order.replace('993', '992'), 'failed', 'value.id'),
    relayed(format, 'another key', order, order.replace('id: 1', 'id: !gt 1'), 'failed', 'key.id'),
    relayed(format, 'a tombstone', 'value: ~', 'value: ~', 'passed'),
    relayed(format, 'no tombstone', 'value: { id: 0 }', 'value: ~', 'failed'),
    relayed(
      format,
      'an input that does not fit',
      'value: { id: seven }',
      order,
      'errored',
      format === 'own' ? 'seven' : 'value.id',
      'formats.yml:',
    ),
    relayed(format, 'poison', poison, poison, 'passed'),
    relayed(format, 'poison that is not expected', poison, 'value: !any ', 'errored', 'Cannot read the value'),
  ]),
  ...['newAvro', 'newProtobuf', 'newJsonSchema'].flatMap((format) => [
    relayed(format, 'a new field', newOrder, newOrder, 'passed'),
    relayed(format, 'a new field that is not looked at', newOrder, 'value: !partial { id: 1 }', 'passed'),
    relayed(format, 'a new field that is not expected', newOrder, 'value: { id: 1 }', 'failed', 'value.note'),
  ]),
];

describe('a run', () => {
  let run: ReportedRun;

  beforeAll(async () => {
    const project = relayProject(descriptors, { 'formats.yml': suite('formats', ['relay'], cases) }, schemas);
    run = await runProject(project, ['--runtime', 'process']);
  });

  test.each(cases)('$name: $status', ({ name, status, says }) => {
    expectOutcome(
      run.testsOf('formats').find((test) => test.name === name),
      status,
      ...says,
    );
  });
});

describe('validate', () => {
  const tests = { 'formats.yml': suite('formats', ['relay'], [relayed('avro', 'a', 'value: { id: 1.5 }', order, '')]) };
  const validate = async (files: object) => {
    const result = await runCli(['validate'], { cwd: relayProject(descriptors, tests, { ...files }) });
    expectExitCode(result, 2);
    return result.output;
  };

  test('finds a value that does not fit, with no registry', async () => {
    expect(await validate(schemas)).toMatch(
      /value.id must be a long, not the number 1.5[^]*formats.yml:5|formats.yml:5[^]*value.id must be a long/,
    );
  });

  test('points at the call whose schema is missing', async () => {
    const output = await validate({});
    expect(output).toContain('There is no schema file');
    expect(output).toContain("avro: both(avro('schemas/order.avsc'))");
  });

  test('points into a schema that is not valid', async () => {
    expect(await validate({ ...schemas, 'schemas/order.avsc': '{\n  "type": record\n}' })).toContain('order.avsc:2:11');
  });
});

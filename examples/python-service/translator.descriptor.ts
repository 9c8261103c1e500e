import { defineService } from 'creek-system-test';
import { avro, consumerGroup, jsonSchema, ownedInput, ownedOutput, protobuf } from 'creek-system-test/kafka';

const formats = Object.entries({
  avro: avro('schemas/order.avsc'),
  protobuf: protobuf('schemas/order.proto', { message: 'Order' }),
  json: jsonSchema('schemas/order.schema.json'),
});

export default defineService({
  name: 'translator',
  command: [process.platform === 'win32' ? '.venv/Scripts/python.exe' : '.venv/bin/python', 'src/main.py'],
  testEnvironment: { PYTHONPATH: 'dist', PYTHONUNBUFFERED: '1' },
  inputs: formats.map(([name, value]) => ownedInput(`orders.in.${name}`, { key: 'string', value })),
  internals: [consumerGroup('translator', { commitsAfterProcessing: true })],
  outputs: [
    ...formats.map(([name, value]) => ownedOutput(`orders.out.${name}`, { key: 'string', value })),
    ownedOutput('orders.rejected', { key: 'string', value: 'string' }),
  ],
});

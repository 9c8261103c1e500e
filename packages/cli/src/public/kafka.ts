export {
  avro,
  consumerGroup,
  defineFormat,
  delimited,
  json,
  jsonSchema,
  ownedInput,
  ownedInternal,
  ownedOutput,
  protobuf,
  sessionWindowed,
  sharedTopic,
  timeWindowed,
  unmanagedTopic,
} from '@creek-system-test/kafka/descriptors';
export type * from '@creek-system-test/kafka/descriptors';

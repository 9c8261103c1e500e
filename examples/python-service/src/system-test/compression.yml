name: compression
each:
  - { codec: gzip }
  - { codec: snappy }
  - { codec: lz4 }
  - { codec: zstd }
vars:
  # librdkafka compresses a batch only where that makes it smaller.
  note: tea tea tea tea tea tea tea tea tea tea tea tea tea tea tea tea tea tea tea tea tea tea tea tea tea tea tea tea
services:
  - name: translator
    environment: { COMPRESSION: !var codec }
tests:
  - name: publishes an order
    inputs:
      - !creek/kafka-topic@1
        topic: orders.in.avro
        records:
          - value: { id: 1, price: 5, placed_at: 2024-01-31T09:30:00Z, items: { tea: 28 }, note: !var note }
    expectations:
      - !creek/kafka-topic@1
        records:
          - { topic: orders.out.avro, value: !partial { id: 1, note: !var note } }
          - { topic: orders.out.protobuf, value: !partial { id: 1, note: !var note } }
          - { topic: orders.out.json, value: !partial { id: 1, note: !var note } }

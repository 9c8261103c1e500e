name: formats
services: [translator]
tests:
  - name: translates from Avro
    inputs:
      - !creek/kafka-topic@1
        topic: orders.in.avro
        records:
          - key: ann
            value:
              id: 9007199254740993
              status: PAID
              price: -19.9
              placed_at: 2024-01-31T10:30:00.250+01:00
              items: { tea: 2 }
              note: für Zoë
    expectations: [paid-order]

  - name: translates from Protobuf
    inputs:
      - !creek/kafka-topic@1
        topic: orders.in.protobuf
        records:
          - key: ann
            value:
              id: 9007199254740993
              status: PAID
              price: { cents: -1990 }
              placed_at: 2024-01-31T09:30:00.250Z
              items: { tea: 2 }
              note: für Zoë
    expectations: [paid-order]

  - name: translates from JSON Schema
    inputs:
      - !creek/kafka-topic@1
        topic: orders.in.json
        records:
          - key: ann
            value:
              id: 9007199254740993
              status: PAID
              cents: -1990
              placedAt: 2024-01-31T09:30:00.250Z
              items: { tea: 2 }
              note: für Zoë
    expectations: [paid-order]

  - name: passes on when each order was sent
    inputs:
      - !creek/kafka-topic@1
        topic: orders.in.avro
        records:
          - { timestamp: 1000, value: &order { id: 1, price: 5, placed_at: 2024-01-31T09:30:00Z, items: { tea: 1 } } }
          - { timestamp: 0, value: *order }
          - { timestamp: 999, value: *order }
    expectations:
      - !creek/kafka-topic@1
        topic: orders.out.avro
        records:
          - { key: ~, headers: { sent-at: 1000 }, value: *order }
          - { key: ~, headers: { sent-at: 0 }, value: *order }
          - { key: ~, headers: { sent-at: 999 }, value: *order }

  - name: publishes nothing of an order with no items
    inputs:
      - !creek/kafka-topic@1
        topic: orders.in.avro
        records:
          - { key: bob, value: { id: 2, price: 0, placed_at: 2024-01-31T09:30:00Z } }
    expectations:
      - !creek/kafka-topic@1
        topic: orders.out.avro
        records: []
      - !creek/kafka-topic@1
        topic: orders.rejected
        records:
          - { key: bob, value: an order needs an item }

  - name: rejects a poison message
    inputs:
      - !creek/kafka-topic@1
        topic: orders.in.avro
        records:
          - { key: eve, value: !hex deadbeefdeadbeef }
    expectations:
      - !creek/kafka-topic@1
        topic: orders.rejected
        records:
          - { key: eve, value: !contains magic byte }

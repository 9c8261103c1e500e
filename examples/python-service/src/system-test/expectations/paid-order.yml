!creek/kafka-topic@1
records:
  - topic: orders.out.avro
    key: ann
    value:
      id: 9007199254740993
      status: PAID
      price: -19.90
      placed_at: 2024-01-31T09:30:00.250Z
      items: { tea: 2 }
      note: für Zoë
  - topic: orders.out.protobuf
    key: ann
    value:
      id: 9007199254740993
      status: PAID
      price: { cents: -1990 }
      placed_at: 2024-01-31T09:30:00.250Z
      items: { tea: 2 }
      note: für Zoë
  - topic: orders.out.json
    key: ann
    value:
      id: 9007199254740993
      status: PAID
      cents: -1990
      placedAt: 2024-01-31T09:30:00.250Z
      items: { tea: 2 }
      note: für Zoë

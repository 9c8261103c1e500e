!creek/kafka-topic@1
topic: orders.placed
records:
  - key: !var id
    value: { sku: tea, quantity: 2 }

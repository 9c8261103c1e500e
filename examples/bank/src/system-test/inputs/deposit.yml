!creek/kafka-topic@1
topic: payments
records:
  - { key: 9007199254740993, value: 2500 }

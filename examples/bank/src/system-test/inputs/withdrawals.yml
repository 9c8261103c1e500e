!creek/kafka-topic@1
topic: payments
records:
  - { key: 9007199254740993, value: -2550 }
  - { key: 42, value: -20 }
  - { key: 9007199254740993, value: -300 }

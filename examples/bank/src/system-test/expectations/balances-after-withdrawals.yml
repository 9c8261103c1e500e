!creek/kafka-topic@1
topic: balances
records:
  - key: 9007199254740993
    value: { holder: The bakery, cents: -50 }
  - key: 9007199254740993
    value: { holder: The bakery, cents: -350 }
  - key: 42
    value: !partial { cents: -20 }

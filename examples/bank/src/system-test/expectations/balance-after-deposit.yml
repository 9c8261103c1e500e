!creek/kafka-topic@1
topic: balances
records:
  - key: 9007199254740993
    value: { holder: The bakery, cents: 2500 }

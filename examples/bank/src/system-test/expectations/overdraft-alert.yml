!creek/kafka-topic@1
topic: alerts
records:
  - key: 9007199254740993
    value: The bakery is overdrawn by 350 cents

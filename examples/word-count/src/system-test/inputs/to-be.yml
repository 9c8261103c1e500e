!creek/kafka-topic@1
topic: sentences
records:
  - value: To be, or not to be

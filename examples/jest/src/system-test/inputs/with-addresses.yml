!creek/kafka-topic@1
topic: comments
records:
  - key: c1
    value: Write to sales@example.com or help@example.org.

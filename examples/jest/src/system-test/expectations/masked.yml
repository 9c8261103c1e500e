!creek/kafka-topic@1
topic: comments.redacted
records:
  - key: c1
    value: Write to [email] or [email].

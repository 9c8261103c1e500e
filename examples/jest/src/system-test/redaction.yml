name: redaction
services:
  - redactor
tests:
  - name: masks email addresses
    inputs: [with-addresses]
    expectations: [masked]

  - name: leaves other text alone
    inputs:
      - !creek/kafka-topic@1
        topic: comments
        records: [{ key: c2, value: Lunch @ 12? }]
    expectations:
      - !creek/kafka-topic@1
        topic: comments.redacted
        records: [{ key: c2, value: Lunch @ 12? }]

  - name: passes a deletion on
    inputs:
      - !creek/kafka-topic@1
        topic: comments
        records: [{ key: c1, value: null }]
    expectations:
      - !creek/kafka-topic@1
        topic: comments.redacted
        records: [{ key: c1, value: null }]

name: counting
services:
  - word-count
tests:
  - name: counts each word of a sentence
    inputs:
      - to-be
    expectations:
      - to-be-counts

  - name: keeps counting across sentences
    inputs:
      - !creek/kafka-topic@1
        topic: sentences
        records:
          - value: Let it be
    expectations:
      - !creek/kafka-topic@1
        topic: word-counts
        records:
          - { key: let, value: 1 }
          - { key: it, value: 1 }
          - { key: be, value: 3 }

  - name: writes nothing for a sentence without words
    inputs:
      - !creek/kafka-topic@1
        topic: sentences
        records:
          - value: '1 + 2 = 3'
          - value: null
    expectations:
      - !creek/kafka-topic@1
        topic: word-counts
        records: []

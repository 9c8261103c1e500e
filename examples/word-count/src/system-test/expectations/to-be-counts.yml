!creek/kafka-topic@1
topic: word-counts
records:
  - { key: to, value: 1 }
  - { key: be, value: 1 }
  - { key: or, value: 1 }
  - { key: not, value: 1 }
  - { key: to, value: 2 }
  - { key: be, value: 2 }

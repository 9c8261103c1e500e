name: page views
services: [page-views]
tests:
  - name: counts views in the minute that they happened in
    inputs:
      - !creek/kafka-topic@1
        topic: page-views
        records:
          - { key: /home, value: ann, timestamp: 0 }
          - { key: /home, value: bob, timestamp: 61000 }
          - { key: /home, value: cat, timestamp: 59999, notes: arrives late }
    expectations:
      - !creek/kafka-topic@1
        topic: views-per-minute
        records:
          - { key: /home, window: { start: 0, end: 60000 }, value: 1, timestamp: 0 }
          - { key: /home, window: { start: 60000, end: 120000 }, value: 1, timestamp: 61000 }
          - { key: /home, window: { start: 0, end: 60000 }, value: 2, timestamp: 59999 }

  - name: joins views that are close together into one burst
    inputs:
      - !creek/kafka-topic@1
        topic: page-views
        records:
          - { key: /news, value: ann, timestamp: 100000 }
          - { key: /news, value: bob, timestamp: 105000 }
    expectations:
      - !creek/kafka-topic@1
        topic: view-bursts
        records:
          - { key: /news, window: { start: 100000, end: 100000 }, value: 1 }
          - { key: /news, window: { start: 100000, end: 100000 }, value: ~, notes: the longer burst replaces it }
          - { key: /news, window: { start: 100000, end: 105000 }, value: 2 }

  - name: passes over a view of no page
    inputs:
      - !creek/kafka-topic@1
        topic: page-views
        records:
          - { key: ~, value: ann, timestamp: 110000 }
    expectations:
      - !creek/kafka-topic@1
        topic: views-per-minute
        records: []

  - name: keeps each page's total in its state store
    notes: A table holds what earlier tests left in it too.
    inputs:
      - !creek/kafka-topic@1
        topic: page-views
        records:
          - { key: /home, value: dan, timestamp: 120000 }
    expectations:
      - !creek/kafka-table@1
        topic: page-views-totals-changelog
        records:
          - { key: /home, value: 4 }
          - { key: /news, value: 2 }

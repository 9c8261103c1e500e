name: alerts
notes: A package of its own, without the seeds. The alert service runs alone, and the test plays the balance service.
services:
  - alert-service
tests:
  - name: the limit itself is allowed, one cent more is not
    inputs:
      - !creek/kafka-topic@1
        topic: balances
        records:
          - { key: 42, value: { holder: The bookshop, cents: -100 } }
          - { key: 42, value: { holder: The bookshop, cents: -101 } }
    expectations:
      - !creek/kafka-topic@1
        topic: alerts
        records:
          - { key: 42, value: !contains 101 cents }

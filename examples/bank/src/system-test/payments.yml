name: payments
services:
  - balance-service
  - alert-service
tests:
  - name: a deposit raises the balance, and no alert
    inputs: [deposit]
    expectations: [balance-after-deposit, no-alerts]

  - name: going past the overdraft limit raises an alert
    inputs: [withdrawals]
    expectations: [balances-after-withdrawals, overdraft-alert]

  - name: a payment to an unknown account is ignored
    inputs:
      - !creek/kafka-topic@1
        topic: payments
        records:
          - { key: 7, value: 100 }
    expectations:
      - no-alerts
      - !creek/kafka-topic@1
        topic: balances
        records: []

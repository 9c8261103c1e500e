name: !template 'prices in ${currency}'
each:
  - { currency: USD, totalCents: 900 }
  - { currency: JPY, totalCents: 1400 }
services:
  - name: orders
    environment:
      CURRENCY: !var currency
tests:
  - name: an order is priced in the service's currency
    vars: { id: priced }
    inputs: [two-teas]
    expectations:
      - !creek/kafka-topic@1
        topic: orders.accepted
        records:
          - value: !partial { currency: !var currency, totalCents: !var totalCents }

name: ordering
services:
  - orders
tests:
  - name: an accepted order says which record it came from
    steps:
      - inputs:
          - !creek/kafka-topic@1
            topic: orders.placed
            records:
              - key: first
                value: { sku: tea, quantity: 3 }
                sent: { partition: 0, offset: !capture offset }
      - expectations:
          - !creek/kafka-topic@1
            topic: orders.accepted
            records:
              - key: first
                value: { sku: tea, quantity: 3, totalCents: 1350, currency: EUR, placedAt: !after 2020-01-01 }
                headers:
                  source-partition: 0
                  source-offset: !var offset
                  event-id: !uuid

  - name: an order placed through Kafka can be fetched over HTTP
    vars:
      id: !template 'shop/${random.uuid}'
    steps:
      - name: place it
        inputs: [two-teas]
        expectations:
          - !creek/kafka-topic@1
            topic: orders.accepted
            records:
              - key: !var id
                value: !partial { placedAt: !capture placedAt }
      - name: fetch it
        expectations:
          - !creek/http-response@1
            service: orders
            request: { path: !template '/orders/${id}' }
            status: 200
            body: !partial { id: !var id, totalCents: 900, placedAt: !var placedAt }

  - name: only orders of 100 euros or more are large
    inputs:
      - !creek/kafka-topic@1
        topic: orders.placed
        generate: { file: large-orders.ts, export: kettleOrders, args: { count: 4 } }
    expectations:
      - !creek/kafka-assert@1
        topic: orders.large
        count: !gte 3
        assert: { file: large-orders.ts, export: addUpTo, args: { totalCents: 45000 } }

  - name: units are counted for each minute, late orders too
    inputs:
      - !creek/kafka-topic@1
        topic: orders.placed
        records:
          - { key: early, value: { sku: tea, quantity: 1 }, timestamp: 1000 }
          - { key: next, value: { sku: tea, quantity: 2 }, timestamp: 60000 }
          - { key: late, value: { sku: tea, quantity: 4 }, timestamp: 59999 }
    expectations:
      - !creek/kafka-topic@1
        topic: orders.units-by-minute
        records:
          - { key: tea, window: { start: 0, end: 60000 }, value: 1 }
          - { key: tea, window: { start: 60000, end: 120000 }, value: 2 }
          - { key: tea, window: { start: 0, end: 60000 }, value: 5 }

  - name: an unknown product is rejected, with a warning
    inputs:
      - !creek/kafka-topic@1
        topic: orders.placed
        records:
          - { key: odd, value: { sku: unicorn, quantity: 1 } }
    expectations:
      - nothing-accepted
      - !creek/kafka-topic@1
        topic: orders.rejected
        records:
          - { key: odd, value: { reason: unknown product } }
      - !creek/service-log@1
        service: orders
        line: 'WARN Rejected order odd: unknown product'

  - name: the pricing API is asked again after a fault
    inputs:
      - !creek/http-stub@1
        stub: pricing
        times: 1
        response: { status: 503 }
      - !creek/http-request@1
        service: orders
        request: { method: POST, path: /orders, body: { sku: tea, quantity: 1 } }
        status: 201
    expectations:
      - !creek/http-calls@1
        stub: pricing
        calls:
          - { method: GET, path: /prices/tea, query: { currency: EUR } }
          - { method: GET, path: /prices/tea, query: { currency: EUR } }
      - !creek/service-log@1
        service: orders
        line: ERROR
        absent: true

  - name: the state is compacted, and no scratch topic exists
    expectations:
      - !creek/kafka-topics@1
        topics:
          - { name: orders.state, partitions: 1, config: { cleanup.policy: compact } }
        forbidden: ['-repartition$']

name: state
services:
  - orders
tests:
  - name: a cancelled order leaves the store
    steps:
      - inputs:
          - !creek/kafka-topic@1
            topic: orders.placed
            records:
              - { key: kept, value: { sku: tea, quantity: 2 }, timestamp: 1000 }
          - !creek/http-request@1
            service: orders
            request: { method: POST, path: /orders, body: { sku: kettle, quantity: 1 } }
            status: 201
            body: !partial { id: !capture id }
      - inputs:
          - !creek/http-request@1
            service: orders
            request: { method: DELETE, path: !template '/orders/${id}' }
            status: 204
        expectations:
          - !creek/kafka-table@1
            topic: orders.state
            records:
              - { key: kept, value: !partial { quantity: 2 } }

  - name: a killed service recovers its orders
    steps:
      - name: place an order
        inputs:
          - !creek/kafka-topic@1
            topic: orders.placed
            records:
              - { key: before, value: { sku: tea, quantity: 3 }, timestamp: 120000 }
        expectations:
          - !creek/kafka-topic@1
            topic: orders.units-by-minute
            records:
              - { key: tea, window: { start: 120000 }, value: 3 }
      - name: crash, and place another
        inputs:
          - !creek/service-control@1 { service: orders, action: kill }
          - !creek/service-control@1 { service: orders, action: start }
          - !creek/kafka-topic@1
            topic: orders.placed
            records:
              - { key: after, value: { sku: tea, quantity: 4 }, timestamp: 121000 }
        expectations:
          - !creek/http-response@1
            service: orders
            request: { path: /orders/before }
            status: 200
          - !creek/kafka-topic@1
            topic: orders.units-by-minute
            records:
              - { key: tea, window: { start: 120000 }, value: 7 }

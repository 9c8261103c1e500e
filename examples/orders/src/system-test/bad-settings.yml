name: bad settings
services:
  - name: orders
    environment: { CURRENCY: euros }
tests:
  - name: the service refuses to start, and says why
    expectations:
      - !creek/service-exit@1
        service: orders
        code: 2
      - !creek/service-log@1
        service: orders
        since: start
        line: CURRENCY must be a code

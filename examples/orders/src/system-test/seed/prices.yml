!creek/http-stub@1
stub: pricing
answers:
  - request: { method: GET, path: /prices/tea, query: { currency: JPY } }
    response: { body: { cents: 700 } }
  - request: { method: GET, path: /prices/tea }
    response: { body: { cents: 450 } }
  - request: { method: GET, path: /prices/kettle }
    response: { body: { cents: 5000 } }

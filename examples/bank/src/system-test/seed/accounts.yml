!creek/kafka-topic@1
notes: Sent before the services start. The opening balances that they cause count against no test.
topic: accounts
records:
  - key: 9007199254740993
    value: { holder: The bakery }
  - key: 42
    value: { holder: The bookshop }

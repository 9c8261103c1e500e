!creek/kafka-topic@1
topic: orders.accepted
records: []

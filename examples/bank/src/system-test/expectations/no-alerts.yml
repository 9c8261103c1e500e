!creek/kafka-topic@1
topic: alerts
records: []

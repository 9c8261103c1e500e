"""Takes an order in any of three formats, and publishes it in all three, in one transaction."""

import os
import signal
from threading import Event

from confluent_kafka import Consumer, KafkaException, Message, Producer, TopicPartition
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.serialization import MessageField, SerializationContext
from order_formats import Order, OrderFormat, order_formats


class Translator:
    def __init__(self, consumer: Consumer, producer: Producer, formats: dict[str, OrderFormat]) -> None:
        self.consumer = consumer
        self.producer = producer
        self.formats = formats

    def handle(self, message: Message) -> None:
        self.producer.begin_transaction()
        try:
            order = self.read(message)
            self.publish(order, message)
            # Checked last on purpose: the copies are in Kafka by now, and only the abort hides them.
            if not order.items:
                raise ValueError("an order needs an item")
        except Exception as error:
            self.producer.abort_transaction()
            self.producer.begin_transaction()
            self.producer.produce("orders.rejected", key=message.key(), value=str(error))
        position = TopicPartition(message.topic(), message.partition(), message.offset() + 1)
        self.producer.send_offsets_to_transaction([position], self.consumer.consumer_group_metadata())
        self.producer.commit_transaction()

    def read(self, message: Message) -> Order:
        order_format = self.formats[message.topic().removeprefix("orders.in.")]
        return order_format.read(message.value(), SerializationContext(message.topic(), MessageField.VALUE))

    def publish(self, order: Order, cause: Message) -> None:
        headers = {"sent-at": str(cause.timestamp()[1])}
        for name, order_format in self.formats.items():
            topic = f"orders.out.{name}"
            value = order_format.write(order, SerializationContext(topic, MessageField.VALUE))
            self.producer.produce(topic, key=cause.key(), value=value, headers=headers)
        self.producer.flush()


def main() -> None:
    stopping = Event()
    signal.signal(signal.SIGTERM, lambda *_: stopping.set())

    common = {"bootstrap.servers": os.environ["KAFKA_DEFAULT_BOOTSTRAP_SERVERS"]}
    consumer = Consumer(
        {
            **common,
            "group.id": os.environ["KAFKA_DEFAULT_APPLICATION_ID"],
            "auto.offset.reset": "earliest",
            "enable.auto.commit": False,
            "fetch.wait.max.ms": 50,
        }
    )
    producer = Producer(
        {
            **common,
            "transactional.id": os.environ["SERVICE_INSTANCE_NAME"],
            "compression.type": os.environ.get("COMPRESSION", "none"),
        }
    )
    producer.init_transactions()
    formats = order_formats(SchemaRegistryClient({"url": os.environ["SCHEMA_REGISTRY_DEFAULT_ENDPOINTS"]}))
    translator = Translator(consumer, producer, formats)

    consumer.subscribe([f"orders.in.{name}" for name in formats])
    while not stopping.is_set():
        message = consumer.poll(0.1)
        if message is None:
            continue
        if message.error():
            raise KafkaException(message.error())
        translator.handle(message)
    consumer.close()


if __name__ == "__main__":
    main()

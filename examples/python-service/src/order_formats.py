"""An order in Avro, Protobuf and JSON Schema, through Confluent's serializers."""

from dataclasses import asdict, dataclass
from datetime import datetime, timezone
from decimal import Decimal
from pathlib import Path
from typing import Any, Callable

import order_pb2
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer, AvroSerializer
from confluent_kafka.schema_registry.json_schema import JSONDeserializer, JSONSerializer
from confluent_kafka.schema_registry.protobuf import ProtobufDeserializer, ProtobufSerializer
from confluent_kafka.serialization import SerializationContext

SCHEMAS = Path(__file__).parent.parent / "schemas"


@dataclass(frozen=True)
class Order:
    id: int
    status: str
    price: Decimal
    placed_at: datetime
    items: dict[str, int]
    note: str | None


@dataclass(frozen=True)
class OrderFormat:
    read: Callable[[bytes, SerializationContext], Order]
    write: Callable[[Order, SerializationContext], bytes]


def avro_format(registry: SchemaRegistryClient) -> OrderFormat:
    schema = (SCHEMAS / "order.avsc").read_text(encoding="utf-8")
    return OrderFormat(
        read=AvroDeserializer(registry, schema, lambda fields, _: Order(**fields)),
        write=AvroSerializer(registry, schema, lambda order, _: asdict(order)),
    )


def protobuf_format(registry: SchemaRegistryClient) -> OrderFormat:
    deserialize = ProtobufDeserializer(order_pb2.Order, schema_registry_client=registry)
    serialize = ProtobufSerializer(order_pb2.Order, registry)

    def read(data: bytes, context: SerializationContext) -> Order:
        message = deserialize(data, context)
        return Order(
            id=message.id,
            status=order_pb2.Status.Name(message.status),
            price=Decimal(message.price.cents).scaleb(-2),
            placed_at=message.placed_at.ToDatetime(timezone.utc),
            items=dict(message.items),
            note=message.note if message.HasField("note") else None,
        )

    def write(order: Order, context: SerializationContext) -> bytes:
        message = order_pb2.Order(id=order.id, status=order.status, items=order.items, note=order.note)
        message.price.cents = int(order.price * 100)
        message.placed_at.FromDatetime(order.placed_at)
        return serialize(message, context)

    return OrderFormat(read, write)


def json_format(registry: SchemaRegistryClient) -> OrderFormat:
    def read(fields: dict[str, Any], _: SerializationContext) -> Order:
        return Order(
            id=fields["id"],
            status=fields["status"],
            price=Decimal(fields["cents"]).scaleb(-2),
            placed_at=datetime.fromisoformat(fields["placedAt"]),
            items=fields["items"],
            note=fields.get("note"),
        )

    def write(order: Order, _: SerializationContext) -> dict[str, Any]:
        return {
            "id": order.id,
            "status": order.status,
            "cents": int(order.price * 100),
            "placedAt": order.placed_at.isoformat(timespec="milliseconds").replace("+00:00", "Z"),
            "items": order.items,
            **({} if order.note is None else {"note": order.note}),
        }

    schema = (SCHEMAS / "order.schema.json").read_text(encoding="utf-8")
    return OrderFormat(JSONDeserializer(schema, read, registry), JSONSerializer(schema, registry, write))


def order_formats(registry: SchemaRegistryClient) -> dict[str, OrderFormat]:
    return {"avro": avro_format(registry), "protobuf": protobuf_format(registry), "json": json_format(registry)}

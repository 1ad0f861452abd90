"""Between protobuf's messages and Python's values."""

import dataclasses
import math
import re
from collections.abc import Mapping
from datetime import timedelta, timezone
from fractions import Fraction
from functools import cache
from typing import Any, TypeVar, cast

from google.protobuf.duration_pb2 import Duration
from google.protobuf.message import Message
from google.protobuf.timestamp_pb2 import Timestamp

from . import _analysis, _results
from .v1.exact_pb2 import Exact

T = TypeVar("T")

_KINDS: dict[str, Any] = vars(_results) | vars(_analysis)


def from_message(kind: type[T], message: Message) -> T:
    """Fills each field of a dataclass from the message's field of that name."""
    return kind(*(_field(message, name) for name in _field_names(cast(type, kind))))


def enum_name(enum: Any, number: int) -> Any:
    """Spells a value as the command does, such as "open-bins". The unspecified value is None."""
    return _enum_names(enum).get(number, "unknown")


def enum_number(enum: Any, name: str | None) -> Any:
    numbers = {text: number for number, text in _enum_names(enum).items()}
    if name not in numbers:
        known = ", ".join(filter(None, numbers))
        raise ValueError(f"{name!r} is no {_words(enum.name, ' ')}; use one of {known}")
    return numbers[name]


def to_duration(name: str, seconds: float | timedelta | None) -> Duration | None:
    if seconds is None:
        return None
    if isinstance(seconds, timedelta):
        seconds = seconds.total_seconds()
    if not (math.isfinite(seconds) and seconds >= 0):
        raise ValueError(f"{name} is {seconds}, and must be a number of seconds, or None")
    whole, nanos = divmod(math.ceil(Fraction(str(seconds)) * 10**9), 10**9)
    return Duration(seconds=whole, nanos=nanos)


def to_number_text(number: Fraction | float | str | None) -> str:
    return "" if number is None else str(number)


@cache
def _field_names(kind: type) -> list[str]:
    return [field.name for field in dataclasses.fields(kind)]


@cache
def _enum_names(enum: Any) -> dict[int, str | None]:
    prefix = len(_words(enum.name, "_")) + 1
    return {
        value.number: value.name[prefix:].lower().replace("_", "-") if value.number else None
        for value in enum.values
    }


def _words(camel_case: str, separator: str) -> str:
    return re.sub(r"\B(?=[A-Z])", separator, camel_case).lower()


def _field(message: Message, name: str) -> object:
    value = getattr(message, name)
    if isinstance(value, int | float | str):
        enum = message.DESCRIPTOR.fields_by_name[name].enum_type
        return enum_name(enum, int(value)) if enum else value
    if isinstance(value, Message):
        return _value(value) if message.HasField(name) else None
    if isinstance(value, Mapping):
        return dict(value)
    return [_value(entry) for entry in value]


def _value(message: Message) -> object:
    if isinstance(message, Exact):
        return Fraction(message.exact)
    if isinstance(message, Duration):
        return message.ToNanoseconds() / 10**9
    if isinstance(message, Timestamp):
        return message.ToDatetime(timezone.utc)
    return from_message(_KINDS[message.DESCRIPTOR.name], message)
